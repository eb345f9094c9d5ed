// Each test gets a server of its own, unless it asks for the shared one.

import { AxeBuilder } from "@axe-core/playwright";
import { test as base, expect, request, type APIRequestContext, type Locator, type Page } from "@playwright/test";

import { Demo, type Kind } from "./demo";

export const PASSWORD = "correct horse";

interface Fixtures {
  /** `shared` is a busy demo with an account for each role. It is filled once, so its tests must change nothing. */
  demo: Kind | "shared";
  server: Demo;
  /** The dashboard, on which the master is logged in. */
  master: Page;
  noBrowserErrors: void;
}

export const test = base.extend<Fixtures, { sharedDemo: () => Promise<Demo> }>({
  demo: ["plain", { option: true }],

  sharedDemo: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      let demo: Demo | undefined;
      await use(async () => demo ?? addAccounts((demo = await Demo.start("busy"))));
      await demo?.stop();
    },
    { scope: "worker" },
  ],

  server: async ({ demo, sharedDemo }, use) => {
    const server = await (demo === "shared" ? sharedDemo() : Demo.start(demo));
    try {
      await use(server);
      expect(server.output).not.toMatch(/panicked|ERROR/);
    } finally {
      if (demo !== "shared") await server.stop();
    }
  },

  baseURL: async ({ server }, use) => use(server.url),

  master: async ({ page, server, demo }, use) => {
    // The form costs a page load, so it is filled in only where a new installation is the subject.
    if (demo === "bare") {
      await open(page, server.printed("one-time link: "));
      await page.getByLabel("Name").fill("Ann");
      await page.getByLabel("Password", { exact: true }).fill(PASSWORD);
      await page.getByLabel("Repeat the password").fill(PASSWORD);
      await page.getByRole("button", { name: "Create the account" }).click();
    } else {
      await (demo === "shared" ? logIn(page, "Ann") : setUp(page, server));
      await open(page, "/");
    }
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

/** A page, or a client without one. */
interface Caller {
  request: APIRequestContext;
}

/** Calls a server function as whoever is logged in on the page. */
export async function call(page: Caller, name: string, form: Record<string, string | number> = {}): Promise<unknown> {
  const response = await page.request.post(`/api/${name}`, { form });
  await expect(response).toBeOK();
  return response.json();
}

export async function setUp(caller: Caller, server: Demo): Promise<void> {
  const token = new URL(server.printed("one-time link: ")).searchParams.get("token") ?? "";
  await call(caller, "set_up", { token, name: "Ann", password: PASSWORD, password_again: PASSWORD });
}

async function addAccounts(server: Demo): Promise<Demo> {
  const caller = { request: await request.newContext({ baseURL: server.url }) };
  await setUp(caller, server);
  for (const role of ["viewer", "operator"]) await call(caller, "add_operator", { name: role, password: PASSWORD, role });
  await caller.request.dispose();
  return server;
}

export async function logIn(page: Page, name: string): Promise<void> {
  await call(page, "log_in", { name, password: PASSWORD });
}

/** The master adds someone with this role, who takes the master's place on the page. */
export async function become(page: Page, role: string): Promise<void> {
  await call(page, "add_operator", { name: role, password: PASSWORD, role });
  await logIn(page, role);
}

/** The legacy mode opens no second page to gather the results of frames, of which the console has none. */
export function axe(page: Page): AxeBuilder {
  return new AxeBuilder({ page }).setLegacyMode().options({ preload: false, resultTypes: ["violations"] });
}

export const PHONE = { viewport: { width: 375, height: 740 }, isMobile: true, hasTouch: true };

/** From the next load on, the page stays as it is before its wasm has arrived. */
export async function withoutWasm(page: Page): Promise<void> {
  const body = "export default () => new Promise(() => {});";
  await page.route("**/ethos.js", (route) => route.fulfill({ contentType: "text/javascript", body }));
}
