// Every page, as every role, on a desktop and on a phone.

import { readFileSync } from "node:fs";

import { expect, type Page } from "@playwright/test";

import { axe, goTo, logIn, open, PHONE, test } from "../support/fixtures";

const ROLES = ["viewer", "operator", "master"];
const FILES = /^\/(api|pkg|demo\/|export|healthz|favicon)|thumbnail|original|frame|\.csv/;

/** The pages in PERMISSIONS.md, each with whether this role may open it. */
function pagesFor(role: string): [string, boolean][] {
  const rows = readFileSync("../PERMISSIONS.md", "utf8").split("\n").filter((line) => line.startsWith("| `/"));
  const cells = rows.map((row) => row.split("|").map((cell) => cell.trim().replaceAll("`", "")));
  return cells.filter((row) => !FILES.test(row[1])).map((row) => [row[1], row[4 + ROLES.indexOf(role)] === "yes"]);
}

/** A page with an id is that of the first record in its list. */
async function address(page: Page, pattern: string): Promise<string> {
  const list = pattern.replace("/{id}", "");
  if (list === pattern) return pattern;
  return new RegExp(`${list}/-?\\d+`).exec((await (await page.request.get(list)).text()).split("<main")[1])?.[0] ?? list;
}

async function faults(page: Page): Promise<string[]> {
  await page.locator("details").evaluateAll((all) => all.forEach((details) => details.setAttribute("open", "")));
  const { violations } = await axe(page).analyze();
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  const isTooWide = await page.evaluate((width) => document.documentElement.scrollWidth > width, page.viewportSize()?.width ?? 0);
  return [
    ...serious.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html.slice(0, 160)}`)),
    ...(isTooWide ? ["it scrolls sideways"] : []),
  ];
}

async function visitEveryPage(page: Page, role: string): Promise<string[]> {
  const found = [];
  if (role !== "master") await logIn(page, role);
  for (const [pattern, isAllowed] of pagesFor(role)) {
    const path = await address(page, pattern);
    if (isAllowed) await open(page, path);
    else await page.goto(path);
    await expect(isAllowed ? page.locator("h1") : page.getByText("Your role does not allow this")).toBeVisible();
    found.push(...(await faults(page)).map((fault) => `${path}: ${fault}`));
  }
  return found;
}

for (const [device, screen] of Object.entries({ desktop: { viewport: { width: 1440, height: 900 } }, phone: PHONE })) {
  // Each device gets both colour schemes, by turns.
  const cases = [...ROLES.map((role) => ({ role, demo: "shared" as const })), { role: "master", demo: "bare" as const }];
  for (const [index, { role, demo }] of cases.entries()) {
    const colorScheme = (index % 2 === 0) === (device === "desktop") ? "light" : "dark";

    test.describe(`${role}, ${device}, ${colorScheme}, ${demo}`, () => {
      test.use({ ...screen, demo, colorScheme });

      test("every page hydrates, fits the screen and has no serious axe finding", async ({ master: page }) => {
        test.setTimeout(300_000);
        expect(await visitEveryPage(page, role)).toEqual([]);
      });
    });
  }
}

test.describe("with groups and people that have markup in their names", () => {
  test.use({ demo: "shared" });

  test("it stays text, whether the server or the browser renders it", async ({ master: page }) => {
    const [title, name] = ["<i>Bargain</i> hunters", "</script><img src=x onerror=alert(1)>"];
    for (const [heading, path, text] of [["Groups", "/groups", title], ["Activity", "/activity?kind=report", title]]) {
      await goTo(page, heading);
      await expect(page.getByRole("link", { name: text }).first()).toBeVisible();
      await open(page, path);
      await expect(page.getByRole("link", { name: text }).first()).toBeVisible();
    }
    await expect(page.getByRole("link", { name })).toBeVisible();
    await page.getByRole("link", { name: "Picture 15" }).click();
    await expect(page.getByRole("definition").getByText(name).first()).toBeVisible();
    await open(page, "/review/15");
    await expect(page.getByRole("definition").getByText(name).first()).toBeVisible();
    await expect(page.locator("main i, img[src=x]")).toHaveCount(0);
  });
});

test("the policy stops a script that is put into a page", async ({ master: page, browser, server }) => {
  // In a context of its own, since the browser reports the refusal as an error.
  const other = await (await browser.newContext({ storageState: await page.context().storageState() })).newPage();
  await open(other, server.url);
  const refused = other.waitForEvent("console", (message) => message.text().includes("Content Security Policy"));
  await other.evaluate(() => document.body.insertAdjacentHTML("beforeend", "<img src=x onerror=\"document.title='ran'\">"));
  await refused;
  await expect(other).toHaveTitle("Dashboard · Ethos");
  await other.context().close();
});
