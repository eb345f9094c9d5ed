import { expect } from "@playwright/test";

import { Chat } from "../support/chat";
import { drawn, onDisk } from "../support/files";
import { axe, goTo, open, press, test } from "../support/fixtures";

test.use({ viewport: { width: 1440, height: 900 } });

test("a campaign is approved with one key, stands on one card, and falls back after two rejections", async ({ master: page, server }) => {
  const chat = await Chat.beside(page);
  await chat.post("Member", "The first advert, with another name");
  await chat.post("Spammer", "Advert 1");
  await chat.replyToLastPicture("Admin", "/md5add -d doubler -l scam -a ban");
  await expect(chat.log).toContainText("Saved as pending");

  await open(page, "/review");
  await expect(page.locator(".decision")).toContainText("would remove 1 post in 1 group");
  await expect(page.locator(".decision")).toContainText("also remove 1 reworking in 1 group");
  await expect(page.locator(".decision")).toContainText("meme, receipt or screenshot");
  await page.keyboard.press("m");
  await expect(page.getByRole("status")).toHaveText("Approved picture 1, with reworkings.");
  await expect(page.getByText("delete 1 post in 1 group and 1 reworking in 1 group")).toBeVisible();
  await server.skip(15);
  await expect(chat.pictures).toHaveCount(0);

  await chat.post("Member", "The first advert, with a third name");
  const card = page.getByRole("region", { name: "Picture 1 and its variants" });
  await expect(card.getByText("being removed")).toHaveCount(2);
  await expect(chat.pictures).toHaveCount(0);
  await expect(chat.person("Member")).not.toContainText(/removed|banned/);
  await expect(card.locator("li .differs").first()).toBeVisible();
  await expect(page.getByText("0 waiting, 2 being removed")).toBeVisible();
  await expect(page.getByRole("link", { name: "Review", exact: true })).toBeVisible();
  expect((await axe(page).analyze()).violations).toEqual([]);

  await press(page, "Reject all 2");
  await expect(page.getByRole("status")).toHaveText("Rejected 2 pictures.");
  await page.keyboard.press("u");
  await expect(card.getByText("being removed")).toHaveCount(2);

  await open(page, "/pictures/1");
  await expect(page.getByRole("radio", { name: /^Remove them/ })).toBeChecked();
  expect((await axe(page).analyze()).violations).toEqual([]);
  await press(page, "Reject the ticked");
  await expect(card.getByText("rejected", { exact: true })).toHaveCount(2);
  await expect(page.getByRole("radio", { name: "Review them" })).toBeChecked();
  await goTo(page, "Dashboard");
  await expect(page.getByRole("link", { name: "Picture 1 no longer removes its reworkings" })).toBeVisible();
});

test("a picture is added with its reworkings by a key, and that is changed in bulk", async ({ master: page }) => {
  await open(page, "/add");
  await page.locator("input[type=file]").setInputFiles(onDisk("advert.png", await drawn(page, 0)));
  await expect(page.getByText("Not listed yet")).toBeVisible();
  await page.keyboard.press("ControlOrMeta+Shift+Enter");
  await expect(page.getByRole("link", { name: "Saved" })).toBeVisible();

  await goTo(page, "Pictures");
  await expect(page.locator(".tile")).toContainText("KICK, with reworkings");
  await page.getByLabel("Select picture 1").check();
  await page.getByLabel("Set the reworkings").selectOption("remove");
  await expect(page.getByText("meme, receipt or screenshot")).toBeVisible();
  await page.getByLabel("Set the reworkings").selectOption("review");
  await press(page, "Save");
  await expect(page.locator(".tile")).not.toContainText("with reworkings");
});
