// A list goes from the busy demo to a new one, as a bundle and by subscription.

import { expect, request, type APIRequestContext } from "@playwright/test";

import { Demo } from "../support/demo";
import { axe, call, confirm, goTo, press, setUp, test as base } from "../support/fixtures";

const test = base.extend<{ publisher: { url: string; request: APIRequestContext } }>({
  publisher: async ({}, use) => {
    const demo = await Demo.start("busy");
    const publisher = { url: demo.url, request: await request.newContext({ baseURL: demo.url }) };
    try {
      await setUp(publisher, demo);
      await use(publisher);
    } finally {
      await demo.stop();
    }
  },
});

test("a bundle is previewed and imported with its pictures", async ({ master: page, publisher }) => {
  const buffer = await (await publisher.request.get("/export?format=bundle")).body();
  await goTo(page, "Import and export");
  await page.getByLabel("File to import").setInputFiles({ name: "theirs.zip", mimeType: "application/zip", buffer });
  await press(page, "Preview");
  await page.getByRole("button", { name: /Import, and make \d+ live/ }).click();
  await expect(page.getByRole("status")).toContainText(/Imported \d+ records \(\d+ live, 0 pending\).* 0 bad rows/, { timeout: 60_000 });
  await goTo(page, "Pictures");
  await expect(page.locator("main img[src$='/thumbnail']").first()).toBeVisible();
});

test("the master subscribes, sees where a picture came from, undoes the feed and removes it", async ({ master: page, publisher }) => {
  const grant = { name: "Partner", "grant[rights][0]": "mirror", "grant[rate_limit]": 6000 };
  const { secret } = (await call(publisher, "add_client", grant)) as { secret: string };
  await goTo(page, "Subscriptions");
  await page.getByLabel("Name").fill("Friends & co");
  await page.getByLabel("Address").fill("http://ethos.invalid");
  await page.getByLabel("Secret").fill("wrong");
  await page.getByRole("radio", { name: "Live" }).check();
  await press(page, "Subscribe");
  await expect(page.getByRole("alert")).toContainText("https://");
  await page.getByLabel("Address").fill(publisher.url);
  await press(page, "Subscribe");

  const card = page.getByRole("region", { name: "Friends & co" });
  await expect(card).toContainText("refused the secret");
  await card.getByText("Change", { exact: true }).click();
  await card.getByLabel("New secret").fill(secret);
  expect((await axe(page).withTags(["wcag2a", "wcag2aa"]).analyze()).violations).toEqual([]);
  await press(page, "Save");
  await expect(card).toContainText("up to date", { timeout: 60_000 });

  await card.getByRole("link", { name: /\d+ pictures/ }).click();
  await expect(page.getByText("Only those from the subscription Friends & co")).toBeVisible();
  await page.locator("main a[href^='/pictures/']").first().click();
  await expect(page.getByText("It follows the publisher")).toBeVisible();
  await press(page, "Approve");
  await expect(page.getByText("is now this list's own")).toBeVisible();

  await goTo(page, "Subscriptions");
  await confirm(card, "Undo all", "Undo all that it did");
  await expect(card.getByRole("button", { name: "Resume" })).toBeVisible();
  await confirm(card, "Remove", "Remove, and disable them");
  await expect(page.getByText("follows no other list yet")).toBeVisible();
});
