import { expect, type Page } from "@playwright/test";

import { become, confirm, goTo, open, press, test } from "../support/fixtures";

const setting = (page: Page, key: string) => page.locator(".settings li", { has: page.getByLabel(key, { exact: true }) });

async function openTheGroup(page: Page): Promise<void> {
  await goTo(page, "Groups");
  await page.getByRole("link", { name: "Allotment gardeners" }).click();
}

test("a group inherits the defaults until it has values of its own", async ({ master: page }) => {
  await open(page, "/groups/default");
  await page.getByLabel("verbose").selectOption("true");
  await page.getByLabel("variants", { exact: true }).selectOption("act");
  await press(page, "Save settings");
  await expect(page.getByRole("alert")).toContainText("will punish look-alikes");
  await page.getByLabel("I understand").check();
  await press(page, "Save settings");
  await expect(setting(page, "verbose")).toContainText("set here");

  await openTheGroup(page);
  await expect(setting(page, "verbose").locator("option:checked")).toHaveText("true (inherited)");
  await page.getByLabel("verbose").selectOption("false");
  await page.getByLabel("log_channel").fill("@ours");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("alert")).toContainText("log_channel takes a chat's id");
  await page.getByLabel("log_channel").fill("");
  await press(page, "Save settings");
  await expect(setting(page, "verbose")).toContainText("set here");

  await expect(page.getByRole("button", { pressed: true })).toContainText("Pictures only");
  await page.getByRole("button", { name: "Full protection" }).click();
  await expect(page.getByRole("button", { pressed: true })).toContainText("Full protection");
  await expect(page.getByLabel("captcha", { exact: true })).toHaveValue("true");
});

test("settings that the run level leaves idle are marked, and a bot is made to leave", async ({ master: page }) => {
  await goTo(page, "Bots");
  await page.getByLabel("Select all").check();
  await press(page, "Set run level 1");
  await become(page, "operator");
  await open(page, "/groups/default");
  await expect(page.getByLabel("verbose")).toBeDisabled();

  await openTheGroup(page);
  await expect(page.getByText("5 members")).toBeVisible();
  await expect(setting(page, "verbose")).toContainText("idle: needs a bot at run level 2");
  await expect(setting(page, "log_only")).not.toContainText("idle");
  await confirm(page, "Leave the group", "Make it leave");
  await expect(page.getByText("None of your bots is in this group")).toBeVisible();
  await goTo(page, "Groups");
  await page.getByLabel("Show", { exact: true }).selectOption("Without a bot");
  await expect(page.getByRole("link", { name: "Allotment gardeners" })).toBeVisible();
});
