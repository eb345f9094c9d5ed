// Runs `ethos demo`, which is the real server beside the sandbox.

import { spawn, type ChildProcessWithoutNullStreams } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "@playwright/test";

/** `bare` has no bot and no API id, as a new installation does. `busy` has something on every page.
 * Only `reading` has tesseract, which takes a second for each picture. */
export type Kind = "plain" | "reading" | "bare" | "busy";

export class Demo {
  output = "";
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly folder = mkdtempSync(join(tmpdir(), "ethos-clock-"));
  private readonly clock = join(this.folder, "ahead");
  private ahead = 0;

  private constructor(kind: Kind) {
    const env = { ETHOS_LISTEN: "127.0.0.1:0", ETHOS_TEST_CLOCK: this.clock, ETHOS_TESSERACT: kind === "reading" ? "tesseract" : "" };
    this.child = spawn(process.env.ETHOS ?? "../target/debug/ethos", kind === "bare" || kind === "busy" ? ["demo", `--${kind}`] : ["demo"], { env });
    this.child.stderr.on("data", (chunk) => (this.output += String(chunk)));
  }

  static async start(kind: Kind): Promise<Demo> {
    const demo = new Demo(kind);
    try {
      await demo.prints(/The console is at .*\n/);
      await demo.prints(/one-time link: .*\n/);
      if (kind === "busy") await demo.prints(/have had their say/);
      return demo;
    } catch (error) {
      await demo.stop();
      throw error;
    }
  }

  get url(): string {
    return this.printed("The console is at ");
  }

  /** The rest of the line that starts so in what the server printed. */
  printed(start: string): string {
    return this.output.split(start)[1].split("\n")[0];
  }

  /** Puts the server's clock forward. */
  async skip(seconds: number): Promise<void> {
    this.ahead += seconds;
    writeFileSync(this.clock, String(this.ahead));
    await this.prints(new RegExp(`The clock is ${this.ahead} s ahead`));
  }

  async stop(): Promise<void> {
    if (this.child.kill()) await once(this.child, "exit");
    rmSync(this.folder, { recursive: true });
  }

  private async prints(text: RegExp): Promise<void> {
    await expect.poll(() => this.output, { intervals: [50], timeout: 90_000 }).toMatch(text);
  }
}
