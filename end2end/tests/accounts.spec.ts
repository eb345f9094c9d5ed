import { expect } from "@playwright/test";
import { goTo, open, PASSWORD, press, test } from "../support/fixtures";

test("the master adds a viewer, who can look but not change", async ({ master: page, server }) => {
  await goTo(page, "Operators");
  await page.getByLabel("Name").fill("Vic");
  await page.getByLabel("Password").fill("short");
  await page.getByLabel("Viewer").check();
  await press(page, "Add operator");
  await expect(page.getByRole("alert")).toContainText("at least 8 characters");
  await page.getByLabel("Password").fill(PASSWORD);
  await press(page, "Add operator");
  await expect(page.getByRole("row", { name: "Vic viewer" })).toBeVisible();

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
