// Each test gets a server of its own: `ethos demo`, which is the real server beside the sandbox.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { test as base, expect, type Page } from "@playwright/test";

export const PASSWORD = "correct horse";

export interface Server {
  url: string;
  /** The rest of the line that starts so in what the server printed. */
  printed(start: string): string;
}

interface Fixtures {
  /** Whether the demo starts with no bot and no API id, as a new installation does. */
  bare: boolean;
  server: Server;
  /** A page on which the master has just created their account. */
  master: Page;
  noBrowserErrors: void;
}

export const test = base.extend<Fixtures>({
  bare: [false, { option: true }],

  server: async ({ bare }, use) => {
    const program = process.env.ETHOS ?? "../target/debug/ethos";
    const child = spawn(program, bare ? ["demo", "--bare"] : ["demo"], { env: { ETHOS_LISTEN: "127.0.0.1:0" } });
    let output = "";
    child.stderr.on("data", (chunk) => (output += String(chunk)));
    const printed = (start: string): string => output.split(start)[1].split("\n")[0];
    try {
      await expect.poll(() => output).toMatch(/The console is at .*\n/);
      await use({ url: printed("The console is at "), printed });
      expect(output).not.toMatch(/panicked|ERROR/);
    } finally {
      if (child.kill()) await once(child, "exit");
    }
  },

  baseURL: async ({ server }, use) => use(server.url),

  master: async ({ page, server }, use) => {
    await open(page, server.printed("one-time link: "));
    await page.getByLabel("Name").fill("Ann");
    await page.getByLabel("Password", { exact: true }).fill(PASSWORD);
    await page.getByLabel("Repeat the password").fill(PASSWORD);
    await page.getByRole("button", { name: "Create the account" }).click();
    await expect(page.getByRole("heading", { name: "Overview" })).toBeVisible();
    await use(page);
  },

  noBrowserErrors: [
    async ({ context }, use) => {
      const errors: string[] = [];
      context.on("weberror", (error) => errors.push(error.error().message));
      context.on("dialog", (dialog) => errors.push(`a script opened a dialog: ${dialog.message()}`));
      context.on("console", (message) => {
        // The browser reports each refused request, and tests provoke those on purpose.
        const isRefusal = message.text().startsWith("Failed to load resource");
        if (["error", "warning"].includes(message.type()) && !isRefusal) errors.push(message.text());
      });
      await use();
      expect(errors).toEqual([]);
    },
    { auto: true },
  ],
});

/** Opens a page, and waits until the wasm has taken it over. */
export async function open(page: Page, url: string): Promise<void> {
  await page.goto(url);
  await expect(page.locator("body[data-hydrated]")).toBeAttached();
}

/** Goes to a page of the console by its link in the menu. */
export async function goTo(page: Page, name: string): Promise<void> {
  await page.getByRole("navigation", { name: "Console" }).getByRole("link", { name }).click();
  await expect(page.getByRole("heading", { level: 1, name, exact: true })).toBeVisible();
}

export async function press(page: Page, name: string): Promise<void> {
  await page.getByRole("button", { name, exact: true }).click();
}
