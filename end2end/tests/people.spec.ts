import { expect } from "@playwright/test";
import { Chat } from "../support/chat";
import { confirm, goTo, open, press, test } from "../support/fixtures";

test("three strikes ban a spammer in a fourth group, until they are pardoned", async ({ master: page }) => {
  const chat = await Chat.beside(page);
  for (const group of ["Allotment gardeners", "Seed swap", "Beekeepers"]) {
    await chat.open(group);
    await chat.say("Admin", `/flaguser @spammer adverts in ${group}`);
    await expect(chat.log).toContainText("A message from Admin was deleted.");
  }
  await expect(chat.person("Spammer")).toContainText("banned");
  await press(chat.page, "Press Start in private");
  await expect(chat.private).toContainText("has led to a ban");
  await chat.open("Tool library");
  await chat.act("Spammer", "Join");
  await expect(chat.person("Spammer")).toContainText("banned");

  await goTo(page, "People");
  await page.getByLabel("Search").fill("spam");
  await page.keyboard.press("Enter");
  await page.getByRole("link", { name: "Spammer" }).click();
  await expect(page.getByText("flagged in 3 groups")).toBeVisible();
  await confirm(page, "Pardon", "Pardon them");
  await expect(page.getByRole("status")).toContainText("Lifting 4 bans");
  await expect(chat.person("Spammer")).not.toContainText("banned");

  await page.locator("summary").getByText("Blacklist").click();
  await page.getByLabel("Reason").fill("on second thoughts");
  await page.waitForResponse("**/api/person");
  await press(page, "Blacklist them");
  await expect(page.getByText("by hand: on second thoughts").first()).toBeVisible();
  await expect(chat.person("Spammer")).toContainText("banned");
});

test("a bot leaves a small group, and stays once it is allowed", async ({ master: page }) => {
  const chat = await Chat.beside(page);
  await chat.open("Window boxes");
  await chat.play("Admin");
  await press(chat.page, "Add the bot");
  await expect(chat.log).toContainText("The group is too small");

  await goTo(page, "Groups");
  await page.getByRole("link", { name: "1 group" }).click();
  await press(page, "Allow");
  await expect(page.getByRole("status")).toContainText("Allowed");
  await press(chat.page, "Add the bot");
  await chat.say("Admin", "/flaguser @member a grudge");
  await expect(chat.log).toContainText("A message from Admin was deleted.");

  await open(page, "/people?show=waiting");
  await press(page, "Accept");
  await expect(page.getByText("Nobody matches these filters")).toBeVisible();
});

test("a message is scored, and a phrase is added to the lists", async ({ master: page }) => {
  await goTo(page, "Trust score");
  await page.getByLabel("Message").fill("Fresh zorblats, write to me in private");
  await press(page, "Score it");
  await expect(page.getByText("not flagged")).toBeVisible();
  await page.getByLabel("Signal").selectOption("shady goods and services");
  await page.getByLabel("Phrases").fill("zorblat*");
  await press(page, "Add");
  await expect(page.getByRole("button", { name: "Remove" })).toBeVisible();
  await press(page, "Score it");
  await expect(page.getByText("flagged", { exact: true })).toBeVisible();

  const chat = await Chat.beside(page);
  await chat.turnOn("trust_score");
  await chat.turnOn("voting");
  await chat.act("Newcomer", "Join");
  await chat.say("Newcomer", "Earn $500 a day, write to me in private.");
  await expect(chat.log).toContainText("Is this message spam?");
});
