import { expect } from "@playwright/test";

import { Chat } from "../support/chat";
import { drawn, onDisk } from "../support/files";
import { confirm, goTo, open, press, test } from "../support/fixtures";

test("the dashboard follows by itself, and a ban is undone from Activity", async ({ master: page }) => {
  const chat = await Chat.beside(page);
  await chat.post("Spammer", "Advert 2");
  await chat.replyToLastPicture("Admin", "/md5add -d two -l scam");
  await page.bringToFront();
  await expect(page.getByRole("link", { name: "1 picture to review" })).toBeVisible();
  await expect(page.getByRole("link", { name: "Review 1" })).toBeVisible();

  await goTo(page, "Add a picture");
  await page.getByLabel("Choose files").setInputFiles(onDisk("a.png", await drawn(page, 0)));
  await page.getByRole("radio", { name: /^Ban/ }).check();
  await press(page, "Save as live");
  await expect(page.getByRole("link", { name: "Saved" })).toBeVisible();
  await goTo(page, "Dashboard");
  await expect(page.getByText("1 step left to the first removal")).toBeVisible();
  await chat.post("Spammer", "Advert 1");
  await chat.post("Member", "Advert 1");
  await page.bringToFront();
  await expect(page.getByRole("listitem").filter({ hasText: "Removals today" })).toHaveText(/2$/);
  await expect(page.getByText("left to the first removal")).toBeHidden();

  await goTo(page, "Activity");
  const entry = page.locator(".entries li", { hasText: /Member.*Posted picture/ });
  await confirm(entry, "Undo", "Lift the ban");
  await expect(page.getByRole("status")).toHaveText("Lifting 1 ban. A deleted post cannot come back.");
  await expect(entry).toContainText("The ban was lifted");
  await expect(chat.person("Member")).not.toContainText("banned");
  await expect(chat.person("Spammer")).toContainText("banned");

  await entry.getByRole("link", { name: "Picture 2" }).click();
  await confirm(page, "Undo all", "Undo all that it did");
  await expect(page.getByRole("heading", { name: "Picture 2 disabled" })).toBeVisible();
  await expect(chat.person("Spammer")).not.toContainText("banned");
});

test.describe("in a busy installation", () => {
  test.use({ demo: "busy" });

  test("the log is filtered by who, where, when and why", async ({ master: page }) => {
    const entries = page.locator(".entries li");
    const clear = async (): Promise<void> => page.getByRole("link", { name: "Clear" }).click();
    await page.getByRole("link", { name: "1 action failed" }).click();
    await expect(entries).toHaveText([/ban: failed.*lacks a right.*Flat share/]);
    await entries.getByRole("button", { name: "Retry" }).click();
    await expect(page.getByRole("status")).toHaveText("Trying 1 step again.");
    await press(page, "Retry every failure of the last 48 hours");
    await expect(entries).toHaveText([/ban: failed/]);
    await clear();
    await page.getByLabel("By", { exact: true }).selectOption("Ann");
    await expect(entries).toHaveText([/Tried again/, /Tried again/, /Added Ann/]);
    await clear();
    await page.getByLabel("Group").selectOption("Sourdough bakers");
    await page.getByLabel("Kind").selectOption("removal");
    await expect(entries).toHaveCount(3);
    await page.getByLabel("Reason").fill("picture 2");
    await press(page, "Filter");
    await expect(entries).toHaveCount(1);
    const theirPage = await entries.getByRole("link", { name: /^Spammer/ }).getAttribute("href");
    expect(theirPage).toMatch(/^\/people\/\d+$/);
    await clear();
    await page.getByLabel("Person").fill(String(theirPage).replace("/people/", ""));
    await press(page, "Filter");
    await expect(entries).toHaveCount(1);
    await page.getByLabel("To", { exact: true }).fill("2020-01-01");
    await expect(page.getByText("No entry matches")).toBeVisible();
  });
});

test("a log_only group shows what would have happened", async ({ master: page }) => {
  await goTo(page, "Groups");
  await page.getByRole("link", { name: "Allotment gardeners" }).click();
  await page.getByLabel("log_only").selectOption("true");
  await press(page, "Save settings");
  await expect(page.getByRole("status")).toHaveText("Saved.");
  await goTo(page, "Add a picture");
  await page.getByLabel("Choose files").setInputFiles(onDisk("a.png", await drawn(page, 0)));
  await press(page, "Save as live");
  await expect(page.getByRole("link", { name: "Saved" })).toBeVisible();
  const chat = await Chat.beside(page);
  await chat.post("Spammer", "Advert 1");
  await open(page, "/activity?kind=log+only");
  await page.bringToFront();
  await expect(page.locator(".entries li")).toHaveText([/Would delete and kick/]);
  await expect(chat.pictures).toHaveCount(1);
});
