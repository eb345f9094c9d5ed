import { readFileSync, truncateSync } from "node:fs";

import { expect } from "@playwright/test";

import { md5, onDisk } from "../support/files";
import { goTo, press, test } from "../support/fixtures";

const hash = (number: number): string => md5(Buffer.from(String(number)));

test("an import is previewed before it is written, and exports again", async ({ master: page }) => {
  const rows = Array.from({ length: 10_000 }, (_, number) => `${hash(number)};=Café ${number};ban`);
  const file = ["Our list", "MD5;Description;Action", "1.2E+31;spoilt;ban", ...rows].join("\r\n");
  const exported = async (): Promise<string> => (await page.request.get("/export?format=jsonl&status=live&status=pending")).text();
  await goTo(page, "Import and export");
  await page.getByLabel("File to import").setInputFiles(onDisk("list.csv", Buffer.from(file, "latin1")));
  await press(page, "Preview");
  await expect(page.getByText("Nothing has been written yet")).toBeVisible();
  await expect(page.getByText("Line 3:")).toContainText("a spreadsheet has turned it into a number");
  await expect(page.getByText("read as windows-1252")).toBeVisible();
  await expect(page.locator("form.import").getByText("remove only identical files")).toBeVisible();
  await expect(page.getByRole("list", { name: "The first new records" })).toContainText("=Café 0");
  expect(await exported()).toBe("");

  await press(page, "Import, and make 10,000 live");
  await expect(page.getByRole("progressbar", { name: "Importing" })).toBeVisible();
  await expect(page.getByRole("status")).toContainText("Imported 10,000 records (10,000 live, 0 pending)");

  const download = page.waitForEvent("download");
  await page.getByRole("radio", { name: "CSV" }).check();
  await press(page, "Download");
  const lines = readFileSync(await (await download).path(), "utf8").trim().split("\r\n");
  expect([lines.length, lines[1].split(",").slice(0, 6).join()]).toEqual([10_001, `${hash(0)},,'=Café 0,NEEDSLABEL,BAN,live`]);

  await goTo(page, "Pictures");
  await page.getByLabel("Select this page").check();
  await page.getByLabel("Change all 10,000 that match").check();
  await press(page, "Disable");
  await expect(page.getByRole("link", { name: "disabled 10,000" })).toBeVisible({ timeout: 60_000 });
});

test("a file that is too large or no list is refused, the first without an upload", async ({ master: page }) => {
  const [huge, uploads] = [onDisk("huge.csv", Buffer.alloc(0)), [] as string[]];
  truncateSync(huge, 100_000_001);
  page.on("request", (request) => request.url().endsWith("upload_list") && uploads.push(request.url()));
  await goTo(page, "Import and export");
  for (const [file, cause] of [[huge, "100 MB"], [onDisk("letter.txt", Buffer.from("Dear all,\nhere it is.")), "not a list"]]) {
    await page.getByLabel("File to import").setInputFiles(file);
    await press(page, "Preview");
    await expect(page.getByRole("alert")).toContainText(cause);
  }
  expect(uploads).toHaveLength(1);
});
