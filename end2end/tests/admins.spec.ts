// What admins and operators do from inside the chat, and how the console shows it.

import { expect } from "@playwright/test";

import { Chat } from "../support/chat";
import { axe, goTo, open, press, test } from "../support/fixtures";

test("an admin's /spam shows in the log channel and in Activity, and is taken back", async ({ master: page }) => {
  const chat = await Chat.beside(page);
  await chat.turnOn("log_channel");
  await chat.say("Spammer", "Double your coins");
  await chat.post("Spammer", "Advert 2");
  await chat.replyToLastPicture("Admin", "/spam");
  await expect(chat.person("Spammer")).toContainText("banned");
  await expect(chat.log).not.toContainText("Double your coins");

  await page.bringToFront();
  await expect(page).toHaveTitle("(1) Dashboard · Ethos");
  await goTo(page, "Activity");
  await expect(page).toHaveTitle("(1) Activity · Ethos");
  const picture = page.locator(".exhibit img");
  await expect(picture).toHaveCSS("filter", /blur/);
  await page.getByTitle("Show the picture").click();
  await expect(picture).toHaveCSS("filter", "none");
  await expect(picture).toHaveJSProperty("naturalWidth", 320);

  await chat.page.bringToFront();
  await chat.open("Admins' log");
  await expect(chat.pictures).toHaveCSS("filter", /blur/);
  await press(chat.page, "Not spam");
  await expect(chat.log).toContainText("has said that this was not spam");
  await chat.open("Allotment gardeners");
  await expect(chat.person("Spammer")).not.toContainText("banned");
  await page.bringToFront();
  await expect(page).toHaveTitle("Activity · Ethos");
});

test("an admin changes a setting in private, until an operator locks it", async ({ master: page }) => {
  const chat = await Chat.beside(page);
  await chat.play("Admin");
  await press(chat.page, "Press Start in private");
  await chat.say("Admin", "/allow @member");
  await chat.say("Admin", "/settings");
  await press(chat.page, "Join challenge");
  await press(chat.page, "⬜ Join challenge");
  await expect(chat.page.getByRole("button", { name: "captcha: on" })).toBeVisible();

  await page.bringToFront();
  await goTo(page, "Groups");
  await page.getByRole("link", { name: "Allotment gardeners" }).click();
  const setting = page.locator(".settings li", { has: page.getByLabel("captcha", { exact: true }) });
  await expect(setting).toContainText("set by an admin");
  await setting.getByLabel("Lock it").check();
  await press(page, "Save settings");
  await expect(page.getByRole("status")).toHaveText("Saved.");
  await expect(setting.getByLabel("Lock it")).toBeChecked();
  await press(page, "End the exemption");
  await expect(page.getByRole("heading", { name: "Exempted members" })).toBeHidden();

  await chat.page.bringToFront();
  await press(chat.page, "✅ Join challenge");
  await expect(chat.page.getByRole("status")).toContainText("An operator has locked this setting.");
});

test("an operator links an account, and approves a report in the chat", async ({ master: page }) => {
  await open(page, "/account");
  await press(page, "Make a one-time link");
  const command = await page.getByRole("status").locator("code").innerText();
  await expect(page.getByRole("link", { name: "Open the bot" })).toHaveCount(0);
  const chat = await Chat.beside(page);
  await chat.sayInPrivate("Neighbour", command);
  await chat.post("Spammer", "Advert 2");
  await chat.replyToLastPicture("Admin", "/md5add -d two -l scam");
  await chat.play("Neighbour");
  await expect(chat.private.getByRole("img")).toBeVisible();
  await press(chat.page, "Approve");
  await expect(chat.private).toContainText("is approved");

  await page.bringToFront();
  await page.getByLabel("Each picture that a trusted group reports").uncheck();
  await press(page, "Save what you hear");
  await expect(page.getByRole("status").filter({ hasText: "Saved." })).toBeVisible();
  await open(page, "/account");
  await expect(page.getByLabel("Each picture that a trusted group reports")).not.toBeChecked();
  expect((await axe(page).withTags(["wcag2a", "wcag2aa"]).analyze()).violations).toEqual([]);
  await press(page, "Unlink the account");
  await expect(page.getByRole("button", { name: "Make a one-time link" })).toBeVisible();
});
