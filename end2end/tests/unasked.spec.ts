// The classifier, the words in pictures, and one picture in many groups.

import { expect } from "@playwright/test";
import { Chat } from "../support/chat";
import { drawn, onDisk } from "../support/files";
import { axe, confirm, goTo, open, press, test } from "../support/fixtures";

const NOTICE = 10;

test("the classifier is taught from files, shows how far along it is, and loses a lesson", async ({ master: page }) => {
  const lines = (count: number, write: (number: number) => string) => Buffer.from(Array.from({ length: count }, (_, number) => write(number)).join("\n"));
  await goTo(page, "Classifier");
  await page.getByLabel("Spam", { exact: true }).setInputFiles(onDisk("spam.docx", Buffer.from("PK\x03\x04")));
  await press(page, "Teach");
  await expect(page.getByRole("alert")).toContainText("spam.docx was refused");
  await page.getByLabel("Spam", { exact: true }).setInputFiles(onDisk("spam.txt", lines(20, (number) => `<b>Lucky amulets</b>, lot ${number}`)));
  await press(page, "Teach");
  await expect(page.getByText("Spam: 20 of 20")).toBeVisible();
  await expect(page.getByText("Innocent messages: 0 of 500")).toBeVisible();
  await expect(page.getByRole("list", { name: "Lessons" })).toContainText("<b>Lucky amulets</b>, lot 19");

  const messages = Array.from({ length: 500 }, (_, number) => ({ type: "message", text: ["The beans on plot ", { type: "bold", text: String(number) }] }));
  await page.getByLabel("Innocent messages", { exact: true }).setInputFiles(onDisk("result.json", Buffer.from(JSON.stringify({ messages }))));
  await press(page, "Teach");
  await expect(page.getByText("it flagged 100.0% of the spam")).toBeVisible({ timeout: 30_000 });
  expect((await axe(page).analyze()).violations).toEqual([]);

  await page.getByRole("list", { name: "Lessons" }).getByRole("button", { name: "Remove" }).first().click();
  await expect(page.getByText("Innocent messages: 499 of 500")).toBeVisible({ timeout: 30_000 });
  await confirm(page.getByRole("list", { name: "Who has taught it" }), "Remove", "Remove 519 lessons for good");
  await expect(page.getByText("There is no such lesson.")).toBeVisible();
});

test("in the demo the classifier flags what the rules miss, and a picture in three groups is proposed", async ({ master: page }) => {
  const chat = await Chat.beside(page);
  await chat.turnOn("learn");
  await goTo(page, "Trust score");
  await page.getByLabel("Message").fill("Rare lucky amulets from Madam Zora");
  await press(page, "Score it");
  await expect(page.locator(".score")).toHaveText(/of 100 flagged/);

  for (const group of ["Allotment gardeners", "Seed swap", "Beekeepers"]) {
    await chat.open(group);
    await chat.turnOn("propose");
    await chat.act("Newcomer", "Join");
    await chat.post("Newcomer", "Advert 2");
  }
  await goTo(page, "Review");
  await expect(page.getByText("Newcomers posted it in 3 groups within an hour.")).toBeVisible();
  await press(page, "Approve");
  await expect(page.getByText("Nothing is waiting")).toBeVisible();
  await open(page, "/");
  await expect(page.getByRole("heading", { name: "1 of 1 proposal approved" })).toBeVisible();
});

test.describe("with tesseract", () => {
  test.use({ demo: "reading" });

  test("Check a picture shows its words, and a newcomer's is proposed under them", async ({ master: page }) => {
    const slowly = expect.configure({ timeout: 60_000 });
    await goTo(page, "Check a picture");
    await page.getByLabel("Choose a file").setInputFiles(onDisk("notice.png", await drawn(page, NOTICE)));
    await slowly(page.getByRole("heading", { name: "Read in the picture suspect" })).toBeVisible();
    await expect(page.getByText("https://win.example/join")).toBeVisible();
    await expect(page.getByText("Its words have a trust score of")).toBeVisible();

    const chat = await Chat.beside(page);
    await chat.turnOn("read_pictures");
    await chat.act("Newcomer", "Join");
    await chat.post("Newcomer", "A notice with a QR code");
    await goTo(page, "Review");
    await slowly(page.getByText("Ethos proposed this picture by itself.")).toBeVisible();
    await slowly(page.getByRole("link", { name: /Earn \$500 a day from home.*Proposed by Ethos/ })).toBeVisible();
  });
});
