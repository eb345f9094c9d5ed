import { expect } from "@playwright/test";
import { Chat } from "../support/chat";
import { drawn, drop, onDisk, paste } from "../support/files";
import { goTo, open, press, test } from "../support/fixtures";

const [ADVERT, LANDSCAPE, MIRRORED, RENAMED] = [0, 3, 5, 7];
const SECONDS_BEFORE_CLEANUP = 15;

test("Check a picture shows the verdict and the differences, and records nothing", async ({ master: page }) => {
  await goTo(page, "Add a picture");
  await page.getByLabel("Choose files").setInputFiles(onDisk("a.png", await drawn(page, ADVERT)));
  await press(page, "Save as live");
  await expect(page.getByRole("link", { name: "Saved" })).toBeVisible();

  await goTo(page, "Check a picture");
  await paste(page, await drawn(page, MIRRORED));
  await expect(page.getByRole("heading", { name: "copy of picture 1" })).toBeVisible();
  await expect(page.getByText("It is mirrored.")).toBeVisible();
  await expect(page.locator(".differs")).toHaveCount(0);

  await drop(page, [onDisk("b.png", await drawn(page, RENAMED))]);
  await expect(page.getByRole("heading", { name: "variant of picture 1" })).toBeVisible();
  await expect(page.getByRole("img", { name: "The post, lined up with it" }).locator(".differs").first()).toBeVisible();

  await page.getByLabel("Choose a file").setInputFiles(onDisk("c.png", await drawn(page, LANDSCAPE)));
  await expect(page.getByText("It matches no live picture")).toBeVisible();
  await page.getByLabel("Choose a file").setInputFiles(onDisk("d.png", Buffer.from("words")));
  await expect(page.getByRole("alert")).toContainText("not a picture");

  await goTo(page, "Pictures");
  await expect(page.locator(".tile")).toHaveText([/seen 0 times/]);
});

test("adding a copy or a plain picture brings a warning", async ({ master: page }) => {
  const blank = await page.evaluate(() => document.createElement("canvas").toDataURL().split(",")[1]);
  await goTo(page, "Add a picture");
  await page.getByLabel("Choose files").setInputFiles([
    onDisk("first.png", await drawn(page, ADVERT)),
    onDisk("mirrored.png", await drawn(page, MIRRORED)),
    onDisk("blank.png", Buffer.from(blank, "base64")),
  ]);
  await expect(page.getByText("Not listed yet")).toHaveCount(3);
  await press(page, "Save as pending");
  await expect(page.locator(".candidates li")).toHaveText([/pending\s*✕/, /It is a copy of picture 1/, /by MD5 only/]);
  await open(page, "/pictures/3");
  await expect(page.getByText("too plain to tell from others like it")).toBeVisible();
});

test("an approval counts, can be taken back, and cleans up; a variant waits beside its original", async ({ master: page, server }) => {
  const chat = await Chat.beside(page);
  await chat.post("Member", "The first advert, mirrored");
  await chat.post("Spammer", "Advert 1");
  await chat.replyToLastPicture("Admin", "/md5add -a ban");

  await goTo(page, "Review");
  await expect(page.getByText("would remove 2 posts in 1 group, from the last 48 hours")).toBeVisible();
  await press(page, "Approve");
  await press(page, "Take the approval back");
  await expect(page).toHaveURL("/review/1");
  await expect(page.getByRole("heading", { name: "Picture 1" })).toBeVisible();
  await expect(chat.pictures).toHaveCount(2);

  await page.getByLabel("Also ban or kick").check();
  await press(page, "Approve");
  await expect(page.getByText("will delete 2 posts in 1 group, and punish the senders")).toBeVisible();
  await server.skip(SECONDS_BEFORE_CLEANUP);
  await expect(chat.pictures).toHaveCount(0);
  await expect(chat.person("Member")).toContainText("banned");

  await chat.person("Spammer").getByRole("button", { name: "Let back in" }).click();
  await expect(chat.person("Spammer")).not.toContainText("banned");
  await chat.post("Spammer", "The first advert, with another name");
  await expect(page.getByRole("heading", { name: "variant of picture 1" })).toBeVisible();
  await expect(page.getByRole("img", { name: "The listed picture" }).locator(".differs").first()).toBeVisible();
  await open(page, page.url());
  await expect(page.getByText("some parts differ")).toBeVisible();
  await expect(chat.pictures).toHaveCount(1);
});
