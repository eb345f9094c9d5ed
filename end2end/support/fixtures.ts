// Each test gets a server of its own: `ethos demo`, which is the real server beside the sandbox.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { test as base, expect, type Locator, type Page } from "@playwright/test";

export const PASSWORD = "correct horse";

export interface Server {
  url: string;
  /** The rest of the line that starts so in what the server printed. */
  printed(start: string): string;
}

interface Fixtures {
  /** `bare` has no bot and no API id, as a new installation does. `busy` has something on every page. */
  demo: "plain" | "bare" | "busy";
  server: Server;
  /** A page on which the master has just created their account. */
  master: Page;
  noBrowserErrors: void;
}

export const test = base.extend<Fixtures>({
  demo: ["plain", { option: true }],

  server: async ({ demo }, use) => {
    const program = process.env.ETHOS ?? "../target/debug/ethos";
    const child = spawn(program, demo === "plain" ? ["demo"] : ["demo", `--${demo}`], { env: { ETHOS_LISTEN: "127.0.0.1:0" } });
    let output = "";
    child.stderr.on("data", (chunk) => (output += String(chunk)));
    const printed = (start: string): string => output.split(start)[1].split("\n")[0];
    try {
      await expect.poll(() => output).toMatch(/The console is at .*\n/);
      if (demo === "busy") await expect.poll(() => output, { timeout: 60_000 }).toContain("have had their say");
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
    await expect(page.getByRole("heading", { name: "Dashboard" })).toBeVisible();
    await use(page);
  },

  noBrowserErrors: [
    async ({ context, server }, use) => {
      const errors: string[] = [];
      context.on("weberror", (error) => errors.push(error.error().message));
      context.on("dialog", (dialog) => errors.push(`a script opened a dialog: ${dialog.message()}`));
      context.on("request", (request) => {
        if (!request.url().replace(/^blob:/, "").startsWith(`${server.url}/`)) errors.push(`it loaded ${request.url()}`);
      });
      context.on("console", (message) => {
        // The browser reports each refused request, and tests provoke those on purpose.
        const isRefusal = /^Failed to load resource: .* status of (400|401|403|409)/.test(message.text());
        if (["error", "warning"].includes(message.type()) && !isRefusal) errors.push(message.text().split("\n")[0]);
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
  const menu = page.getByRole("button", { name: "Menu" });
  if (await menu.isVisible()) await menu.click();
  await page.getByRole("navigation", { name: "Console" }).getByRole("link", { name }).click();
  await expect(page.getByRole("heading", { level: 1, name, exact: true })).toBeVisible();
}

export async function press(page: Page, name: string): Promise<void> {
  await page.getByRole("button", { name, exact: true }).click();
}

/** Opens what asks again, and presses the button inside it. */
export async function confirm(within: Page | Locator, summary: string, button: string): Promise<void> {
  await within.locator("summary").getByText(summary, { exact: true }).click();
  await within.getByRole("button", { name: button, exact: true }).click();
}

/** Calls a server function as whoever is logged in on the page. */
export async function call(page: Page, name: string, form: Record<string, string | number> = {}): Promise<unknown> {
  const response = await page.request.post(`/api/${name}`, { form });
  await expect(response).toBeOK();
  return response.json();
}

/** The master adds someone with this role, who takes the master's place on the page. */
export async function become(page: Page, role: string): Promise<void> {
  await call(page, "add_operator", { name: role, password: PASSWORD, role });
  await call(page, "log_in", { name: role, password: PASSWORD });
}

export const PHONE = { viewport: { width: 375, height: 740 }, isMobile: true, hasTouch: true };

/** From the next load on, the page stays as it is before its wasm has arrived. */
export async function withoutWasm(page: Page): Promise<void> {
  const body = "export default () => new Promise(() => {});";
  await page.route("**/ethos.js", (route) => route.fulfill({ contentType: "text/javascript", body }));
}
