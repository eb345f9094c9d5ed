import { expect } from "@playwright/test";
import { call, confirm, goTo, open, PASSWORD, press, test } from "../support/fixtures";

test("the master adds a viewer, who can look but not change", async ({ master: page, server }) => {
  await goTo(page, "Operators");
  await page.getByLabel("Name").fill("Vic");
  await page.getByLabel("Password", { exact: true }).fill("short");
  await page.getByLabel("Viewer").check();
  await press(page, "Add operator");
  await expect(page.getByRole("alert")).toContainText("at least 8 characters");
  await page.getByLabel("Password", { exact: true }).fill(PASSWORD);
  await press(page, "Add operator");
  await expect(page.getByRole("listitem").filter({ hasText: /^Vicviewer/ })).toBeVisible();

  await press(page, "Log out");
  await expect(page.getByRole("heading", { name: "Log in" })).toBeVisible();
  await open(page, server.printed("one-time link: "));
  await expect(page.getByText("has been created already")).toBeVisible();

  await open(page, "/bots");
  await page.getByLabel("Name").fill("Vic");
  await page.getByLabel("Password").fill("wrong password");
  await press(page, "Log in");
  await expect(page.getByRole("alert")).toContainText("The name or the password is wrong");
  await page.getByLabel("Password").fill(PASSWORD);
  await press(page, "Log in");

  await goTo(page, "Bots");
  await expect(page.getByRole("row", { name: "Demo bot" })).toBeVisible();
  await expect(page.getByRole("main").getByRole("button")).toHaveCount(0);
  await expect(page.getByRole("link", { name: /Add Bot|Add a picture|Operators|Settings/ })).toHaveCount(0);
  await page.goto("/operators");
  await expect(page.getByRole("alert")).toContainText("Your role does not allow this");
});

test("the master changes an account, and cannot remove the last master", async ({ master: page }) => {
  await call(page, "add_operator", { name: "Vic", password: PASSWORD, role: "viewer" });
  await goTo(page, "Operators");
  const [ann, vic] = [/^Ann/, /^Vic/].map((hasText) => page.getByRole("listitem").filter({ hasText }));
  await confirm(ann, "Change", "Disable the account");
  await expect(page.getByRole("alert")).toContainText("Ann is the last master");

  await vic.getByText("Change", { exact: true }).click();
  await page.getByLabel("Role of Vic").selectOption("operator");
  await vic.getByRole("button", { name: "Change the role" }).click();
  await expect(vic.locator(".badge")).toHaveText(["operator"]);
  await vic.getByText("Change", { exact: true }).click();
  await page.getByLabel("New password for Vic").fill("another one");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("status")).toHaveText("Vic has a new password.");
  await open(page, "/operators");
  await confirm(vic, "Change", "Disable the account");
  await expect(vic.locator(".badge")).toHaveText(["operator", "disabled"]);
});

test("everyone can change their own password, and stays logged in", async ({ master: page }) => {
  await page.getByRole("link", { name: "Ann master" }).click();
  await page.getByLabel("Current password").fill(PASSWORD);
  await page.getByLabel("New password", { exact: true }).fill("another one");
  await page.getByLabel("Repeat the new password").fill("another one");
  await press(page, "Change password");
  await expect(page.getByRole("status")).toContainText("Your password is changed");
  await open(page, "/operators");
  await expect(page.getByRole("heading", { name: "Operators" })).toBeVisible();
});
