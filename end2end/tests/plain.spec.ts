// Login and the plain forms, in a browser whose wasm never arrives.

import { expect } from "@playwright/test";

import { md5, onDisk } from "../support/files";
import { confirm, goTo, PASSWORD, press, test, withoutWasm } from "../support/fixtures";

test.use({ demo: "busy" });

test("an operator's day goes by without the wasm", async ({ master: page }) => {
  await withoutWasm(page);
  await page.goto("/");
  await press(page, "Log out");
  await page.getByLabel("Name").fill("Ann");
  await page.getByLabel("Password").fill(PASSWORD);
  await press(page, "Log in");

  await goTo(page, "Review");
  await page.getByRole("link", { name: "work from home" }).click();
  await page.getByLabel("Description").fill("Decided plainly");
  await press(page, "Approve");
  await expect(page.getByRole("link", { name: "Review 5" })).toBeVisible();

  await goTo(page, "Pictures");
  await page.getByRole("searchbox").fill("plainly");
  await press(page, "Filter");
  await page.getByLabel("Select picture 12").check();
  await press(page, "Disable");
  await expect(page.locator(".tile")).toHaveText([/Decided plainly.*disabled/]);

  await goTo(page, "Needs attention");
  await page.getByLabel("Description").fill("Mended plainly");
  await press(page, "Save and go on");
  await expect(page.getByRole("heading", { name: "Picture 9" })).toBeVisible();

  await goTo(page, "Activity");
  await confirm(page.locator(".entries li", { hasText: "The ban stands" }).first(), "Undo", "Lift the ban");
  await expect(page.getByText("Undid the ban")).toBeVisible();

  await page.goto("/groups/default");
  await page.getByLabel("verbose").selectOption("true");
  await page.getByLabel("log_channel").fill("nowhere");
  await press(page, "Save settings");
  await expect(page.getByRole("alert")).toContainText("log_channel takes");
  await page.getByLabel("log_channel").fill("");
  await press(page, "Save settings");
  await expect(page.locator(".settings li", { hasText: "set here" })).toHaveText([/verbose/]);

  await goTo(page, "Import and export");
  await page.getByLabel("File to import").setInputFiles(onDisk("book.xlsx", Buffer.from("PK\x03\x04")));
  await press(page, "Preview");
  await expect(page.getByRole("alert")).toContainText("Save the sheet as CSV");
  await page.getByLabel("File to import").setInputFiles(onDisk("list.txt", Buffer.from(md5(Buffer.from("a")))));
  await press(page, "Preview");
  await expect.poll(async () => (await page.request.get("/exchange")).text()).toContain("Import as pending");
  await page.reload();
  await press(page, "Import as pending");
  await expect.poll(async () => (await page.request.get("/pictures/17")).status()).toBe(200);
  await expect(page.locator("body[data-hydrated]")).toHaveCount(0);
});
