import { expect } from "@playwright/test";
import { axe, confirm, goTo, open, PHONE, press, test } from "../support/fixtures";

test("a client's secret is shown once, its use is counted, and revoking shuts it out", async ({ master: page }) => {
  await goTo(page, "API clients");
  await page.getByLabel("Name").fill("Partner");
  await page.getByRole("checkbox", { name: "write" }).check();
  await press(page, "Add client");
  const secret = await page.getByRole("status").getByRole("definition").last().innerText();
  const status = async (): Promise<number> =>
    (await page.request.post("/api/v1/pictures", { headers: { Authorization: `Bearer ${secret}` }, data: { md5: "a".repeat(32) } })).status();
  expect(await status()).toBe(201);

  const row = page.getByRole("listitem").filter({ hasText: "Partner" });
  await expect.poll(async () => (await page.request.get("/clients")).text()).toContain("1 request");
  await open(page, "/clients");
  await expect(row).toContainText("1 request in 30 days");
  expect(await page.content()).not.toContain(secret);
  await row.getByText("Change", { exact: true }).click();
  await row.getByRole("checkbox", { name: "write" }).uncheck();
  await press(page, "Save");
  await expect.poll(status).toBe(403);
  await confirm(row, "Change", "Revoke");
  await expect(row).toContainText("revoked");
  expect(await status()).toBe(401);

  await press(page, "Turn it on");
  await expect(page.getByRole("heading", { name: "Public access on" })).toBeVisible();
});

test.describe("on a phone", () => {
  test.use(PHONE);

  test("the reference page needs no login, fits the screen, and links to its schemas", async ({ page }) => {
    await page.goto("/api/docs");
    await page.getByRole("link", { name: "POST /api/ifds/v1/query" }).click();
    await page.getByRole("link", { name: "QueryDocument" }).click();
    await expect(page.locator("#QueryDocument")).toContainText("The real sender");
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(PHONE.viewport.width);
    expect((await axe(page).withTags(["wcag2a", "wcag2aa"]).analyze()).violations).toEqual([]);
  });
});
