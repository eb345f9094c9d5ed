import { expect, type Page } from "@playwright/test";
import { goTo, open, press, test, withoutWasm } from "../support/fixtures";

async function addBotWithWrongId(page: Page): Promise<void> {
  await page.getByLabel("Bot id").fill("999");
  await page.getByLabel("Token").fill("123:made-up");
  await page.getByLabel("Name").fill("Second");
  await page.getByLabel("Groups to watch").fill("-55");
  await page.getByLabel("Run level 2").check();
  await press(page, "Add Bot");
}

test("a token is checked against the id, and bots take orders one by one or together", async ({ master: page }) => {
  await open(page, "/bots/add");
  await addBotWithWrongId(page);
  await expect(page.getByRole("alert")).toContainText("belongs to bot 123, not to bot 999");
  await expect(page.getByLabel("Token")).toHaveValue("123:made-up");
  await page.getByLabel("Bot id").fill("123");
  await press(page, "Add Bot");

  const cells = (name: string) => page.getByRole("row", { name }).getByRole("cell");
  await press(page, "ACTIVATE");
  await expect(page.getByRole("alert")).toContainText("Select at least one bot");
  await page.getByLabel("Select Second").check();
  await press(page, "Set run level 1");
  await expect(cells("Second")).toHaveText(["", /Second/, "disabled", "offline", "1", "1"]);
  await expect(cells("Demo bot")).toHaveText(["", /Demo bot/, "active", "online", "2", "4"]);

  await page.getByLabel("Select all").check();
  await press(page, "Deactivate");
  await expect(cells("Demo bot")).toHaveText(["", /Demo bot/, "disabled", "offline", "2", "4"]);
});

test("a bot's page names a bad token, and keeps what is being typed while it updates", async ({ master: page }) => {
  await goTo(page, "Bots");
  await page.getByRole("link", { name: "Demo bot" }).click();
  await page.getByLabel("Name").fill("Half-typed");
  await page.getByLabel("New token").fill(`${page.url().split("/").pop()}:made-up`);
  await press(page, "Replace token");
  await expect(page.getByText("Telegram rejected the token")).toContainText("BotFather");
  await expect(page.getByLabel("Name")).toHaveValue("Half-typed");

  const group = page.getByRole("row", { name: "Allotment gardeners" });
  await group.getByRole("button", { name: "Unassign" }).click();
  await group.getByRole("button", { name: "Assign", exact: true }).click();
  await expect(group.getByRole("button", { name: "Unassign" })).toBeVisible();
});

test.describe("before the wasm has loaded", () => {
  test("a refused form comes back with its error and all but its secret", async ({ master: page }) => {
    await withoutWasm(page);
    await page.goto("/bots/add");
    await addBotWithWrongId(page);
    await expect(page.getByRole("alert")).toContainText("belongs to bot 123");
    await expect(page.getByLabel("Name")).toHaveValue("Second");
    await expect(page.getByLabel("Run level 2")).toBeChecked();
    await expect(page).toHaveURL(/typed\.name=Second/);
    await expect(page).not.toHaveURL(/made-up/);
  });
});
