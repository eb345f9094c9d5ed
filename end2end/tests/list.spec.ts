import { readFileSync } from "node:fs";

import { expect } from "@playwright/test";

import { become, confirm, goTo, open, press, test } from "../support/fixtures";

test.use({ demo: "busy" });

test.describe("without a change", () => {
  test.use({ demo: "shared" });

  test("pictures are searched, filtered and sorted, and the URL holds it all", async ({ master: page }) => {
    const titles = page.locator(".tile b");
    await goTo(page, "Pictures");
    await page.getByRole("searchbox", { name: "Search" }).fill("COIN");
    await page.keyboard.press("Enter");
    await page.getByRole("link", { name: "live 10" }).click();
    await page.getByLabel("Label", { exact: true }).selectOption("CRYPTO");
    await page.getByLabel("Sort").selectOption("Most seen");
    await expect(titles).toHaveText(["Free coins giveaway", "Coin doubler"]);
    await expect(page).toHaveURL("/pictures?status=live&q=COIN&label=CRYPTO&sort=most-seen");

    await page.getByRole("link", { name: "table" }).click();
    await open(page, page.url());
    await expect(page.getByLabel("Label", { exact: true })).toHaveValue("CRYPTO");
    const md5 = await page.getByRole("row", { name: "Coin doubler" }).locator("code").innerText();
    await page.getByRole("link", { name: "Clear" }).click();
    await expect(page.getByRole("searchbox")).toHaveValue("");
    await page.goBack();
    await expect(page.getByRole("searchbox")).toHaveValue("COIN");
    await expect(page.getByLabel("Sort")).toHaveValue("most-seen");

    await open(page, `/pictures?q=${md5.slice(0, 6)}`);
    await expect(titles).toHaveText(["Coin doubler"]);
    await page.getByRole("searchbox").fill("100% & more+");
    await page.keyboard.press("Enter");
    await expect(page.getByText("No picture matches")).toBeVisible();
    await open(page, page.url());
    await expect(page.getByRole("searchbox")).toHaveValue("100% & more+");

    await open(page, "/pictures?action=BAN");
    await page.getByLabel("Group").selectOption({ label: "<i>Bargain</i> hunters" });
    await expect(titles).toHaveText(["lottery win"]);
  });
});

test("many pictures are edited, disabled and enabled at once", async ({ master: page }) => {
  await open(page, "/pictures?status=live&action=KICK");
  await page.getByLabel("Select this page").check();
  await page.getByLabel("Select picture 3", { exact: true }).uncheck();
  await page.getByLabel("Add a label").selectOption("DRUGS");
  await page.getByLabel("Remove a label").selectOption("SPAM");
  await press(page, "Disable");
  await expect(page.getByRole("status")).toHaveText("Changed 3 pictures.");
  await expect(page.locator(".tile b")).toHaveText(["Easy money job offer"]);
  await expect(page.getByLabel("Select picture 3", { exact: true })).not.toBeChecked();

  await page.getByRole("link", { name: "disabled 3" }).click();
  await expect(page.locator(".tile .tags")).toHaveText(["DRUGS", "DRUGS", "CRYPTODRUGS"]);
  await page.getByLabel("Select picture 4").check();
  await press(page, "Enable");
  await expect(page.getByRole("link", { name: "live 8" })).toBeVisible();
});

test("a picture's page shows where it was seen, and only the master forgets it", async ({ master: page }) => {
  await page.getByRole("link", { name: "Free coins giveaway" }).click();
  await expect(page.getByRole("img", { name: /sightings since/ })).toBeVisible();
  await expect(page.getByRole("listitem").filter({ hasText: /Sourdough bakers -100\d+\d+ times/ })).toBeVisible();
  await page.getByRole("link", { name: "Picture 16" }).click();
  await expect(page.getByRole("heading", { name: "variant of picture 1" })).toBeVisible();

  await confirm(page, "Forget the picture", "Erase it for good");
  await expect(page.getByRole("status")).toContainText("Backups made before now still hold it");
  await expect(page.getByRole("main").getByRole("img")).toHaveCount(0);
  await become(page, "operator");
  await open(page, "/pictures/1");
  await expect(page.locator(".remedies summary")).toHaveText(["Undo all"]);
});

test("incomplete records are mended one after another, and download as a report", async ({ master: page }) => {
  await page.getByRole("link", { name: "3 records to complete" }).click();
  await expect(page.getByLabel("Description")).toBeFocused();
  const download = page.waitForEvent("download");
  await page.getByRole("link", { name: "Download as a report" }).click();
  const rows = readFileSync(await (await download).path(), "utf8").trim().split("\r\n");
  expect(rows.map((row) => row.split(",").at(-2))).toEqual(["needs", "description", "labels", "description and labels"]);

  await open(page, "/attention");
  await expect(page.getByLabel("Description")).toBeFocused();
  await page.keyboard.type("Doubler with a contact");
  await page.getByLabel("SCAM").check();
  await page.keyboard.press("Control+Enter");
  await expect(page.getByLabel("Description")).toHaveValue("Easy money, night version");
  await expect(page.getByLabel("SCAM")).not.toBeChecked();
  await page.getByRole("link", { name: "Skip", exact: true }).click();
  await expect(page.getByRole("heading", { name: "Picture 8" })).toBeVisible();
  await page.getByLabel("Description").fill("Purple doubler");
  await press(page, "Save and go on");
  await expect(page.getByText("with 1 record left further up")).toBeVisible();
  await open(page, "/pictures/13");
  await expect(page.getByLabel("Description")).toHaveValue("Doubler with a contact");
});
