// In the busy demo 11 and 13 are alike, 14 is labelled PORN, 16 is a variant and 15 is from strangers.

import { expect, type Page } from "@playwright/test";

import { become, call, goTo, logIn, open, PHONE, press, test } from "../support/fixtures";

test.use({ demo: "busy", viewport: { width: 1440, height: 900 } });

const onStage = (page: Page) => page.locator(".decision h2");
const queue = (page: Page) => page.getByRole("region", { name: "Waiting pictures" });

async function record(page: Page, id: number): Promise<string> {
  const lines = await (await page.request.get("/export?format=jsonl&status=live&status=pending&status=rejected")).text();
  const { status, action, labels, description } = JSON.parse(lines.split("\n")[id - 1]) as Record<string, string>;
  return [status, action, labels, description].join(" ");
}

test("the queue is reviewed from the keyboard alone", async ({ master: page }) => {
  await open(page, "/review");
  await page.keyboard.press("?");
  await expect(page.getByRole("dialog", { name: "Keys" })).toContainText("Undo the last decision");
  await page.keyboard.press("a");
  await page.keyboard.press("Escape");
  await expect(queue(page).getByRole("listitem").first()).toContainText("2 alike");

  await page.keyboard.press("j");
  await expect(onStage(page)).toHaveText("Picture 13");
  await page.keyboard.type("sy1e");
  await page.keyboard.press("ControlOrMeta+A");
  await page.keyboard.type("a rare jar");
  await page.keyboard.press("Escape");
  await page.keyboard.type("kj3");
  await page.keyboard.press("Shift+A");
  await page.keyboard.type("1");
  await expect(page.getByLabel("Description")).toHaveValue("a rare jar");

  await test.step("the next picture is there before the server has answered", async () => {
    const next = page.locator(".stage img[src='/pictures/12/original']");
    await expect(next).toHaveJSProperty("naturalWidth", 800);
    let answer = (): void => undefined;
    const held = new Promise<void>((resolve) => (answer = resolve));
    await page.route("**/api/decide", (route) => held.then(() => route.continue()));
    await page.keyboard.press("a");
    await expect(next).toBeVisible();
    await page.keyboard.type("rua");
    answer();
  });

  await expect(page.getByRole("status")).toHaveText("Took back picture 12.");
  await expect(onStage(page)).toHaveText("Picture 12");
  expect([await record(page, 11), await record(page, 12), await record(page, 13)]).toEqual([
    "pending BAN SCAM,CRYPTO coin doubler, new design",
    "pending KICK SCAM work from home offer",
    "live BAN SPAM,CRYPTO a rare jar",
  ]);
  await expect(page.getByRole("link", { name: "Review 5" })).toBeVisible();

  await test.step("a key that is held down decides one picture", async () => {
    await page.keyboard.down("r");
    await page.keyboard.down("r");
    await page.keyboard.up("r");
    await expect(page.getByRole("status")).toHaveText("Rejected picture 12.");
    await expect(onStage(page)).toHaveText("Picture 14");
  });
});

test("several are decided at once, and undone at once", async ({ master: page }) => {
  await goTo(page, "Review");
  await page.keyboard.press("Shift+X");
  await page.getByLabel("Select picture 15").check();
  await expect(page.getByText("3 pictures selected")).toBeVisible();
  await page.keyboard.press("Shift+R");
  await expect(page.getByRole("status")).toHaveText("Rejected 3 pictures.");
  await expect(queue(page).getByRole("listitem")).toHaveCount(3);
  await press(page, "Undo");
  await expect(queue(page).getByRole("listitem")).toHaveCount(6);

  await page.getByLabel("Select all shown").check();
  await press(page, "Approve them");
  await expect(page.getByText("Nothing is waiting")).toBeVisible();
  await expect.poll(() => record(page, 15)).toBe("live BAN SCAM lottery win");
});

test("the second operator to decide a picture is told, and it stays on their screen until then", async ({ master: page }) => {
  await open(page, "/review/12");
  await become(page, "operator");
  await call(page, "edit_picture", { id: 12, action: "KICK", status: "rejected" });
  await expect(queue(page).getByRole("listitem")).toHaveCount(5);
  await expect(onStage(page)).toHaveText("Picture 12");
  await page.keyboard.press("a");
  await expect(page.getByRole("alert")).toContainText("Picture 12 was changed after you opened it, and is now rejected, by operator's");
  expect(await record(page, 12)).toMatch(/^rejected/);
});

test.describe("without a change", () => {
  test.use({ demo: "shared" });

  test("disturbing pictures and strangers' reports are blurred until asked for", async ({ master: page }) => {
    for (const [id, why] of [[14, "Labelled PORN"], [15, "From a group that is not trusted"]] as const) {
      await open(page, `/review/${id}`);
      const picture = page.locator(`.stage img[src='/pictures/${id}/original']`);
      await expect(page.getByRole("checkbox", { name: why })).toBeVisible();
      await expect(picture).toHaveCSS("filter", /blur/);
      await expect(page.locator(`img[src='/pictures/${id}/thumbnail']`)).toHaveCSS("filter", /blur/);
      await page.keyboard.press("v");
      await expect(picture).toHaveCSS("filter", "none");
    }
    await expect(page.locator("img[src='/pictures/12/thumbnail']")).toHaveCSS("filter", "none");
  });

  test("a decision that is refused comes back with what was typed", async ({ master: page }) => {
    await open(page, "/review/12");
    await page.getByLabel("Description").fill("x".repeat(5000));
    await press(page, "Approve");
    await expect(page.getByRole("alert")).toContainText("5000 characters");
    await queue(page).getByRole("link", { name: "work from home" }).click();
    await expect(page.getByLabel("Description")).toHaveValue("x".repeat(5000));
  });

  test("a viewer can look through the queue, and no key decides anything", async ({ master: page }) => {
    await logIn(page, "viewer");
    await open(page, "/review");
    await page.keyboard.type("arxj");
    await expect(onStage(page)).toHaveText("Picture 13");
    await expect(page.getByRole("main").getByRole("button")).toHaveText([/Keys/]);
    await expect(queue(page).getByRole("listitem")).toHaveCount(6);
  });
});

test.describe("on a phone", () => {
  test.use(PHONE);

  test("the picture and its buttons are on the screen together", async ({ master: page }) => {
    await goTo(page, "Review");
    await expect(page.getByRole("navigation", { name: "Console" })).toBeHidden();
    await expect(page.locator(".stage img").first()).toBeInViewport();
    await expect(page.getByRole("button", { name: "Reject", exact: true })).toBeInViewport();
    await page.getByRole("button", { name: "Reject", exact: true }).tap();
    await expect(page.getByRole("button", { name: "Menu 5" })).toBeVisible();
  });
});
