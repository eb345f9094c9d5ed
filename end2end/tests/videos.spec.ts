import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, type Page } from "@playwright/test";
import { drawn, drop, md5, onDisk } from "../support/files";
import { axe, goTo, open, press, test } from "../support/fixtures";

const [ADVERT, LANDSCAPE, RENAMED] = [0, 3, 7];

/** A second of a landscape, and then a second of this picture. Returns its path. */
async function clip(page: Page, picture: number): Promise<string> {
  const inputs = [];
  for (const index of [LANDSCAPE, picture]) {
    inputs.push("-loop", "1", "-r", "5", "-t", "1", "-i", onDisk(`${index}.png`, await drawn(page, index)));
  }
  const path = test.info().outputPath(`clip${picture}.mp4`);
  const filter = "[0]scale=640:480,setsar=1[a];[1]scale=640:480,setsar=1[b];[a][b]concat,format=yuv420p";
  execFileSync("ffmpeg", ["-v", "error", ...inputs, "-filter_complex", filter, "-preset", "ultrafast", path]);
  return path;
}

test("a dropped video is hashed, plays silently in Review, and is compared frame by frame", async ({ master: page }) => {
  const listed = await clip(page, ADVERT);
  await goTo(page, "Add a picture");
  await drop(page, [listed]);
  await expect(page.locator(".candidates li")).toContainText(md5(readFileSync(listed)));
  await expect(page.getByLabel("Preview")).toHaveJSProperty("videoWidth", 640);
  await press(page, "Save as pending");
  await expect(page.getByRole("link", { name: "Saved" })).toBeVisible();

  const played = page.waitForResponse("**/pictures/1/original");
  await goTo(page, "Review");
  const video = page.getByLabel("The video");
  expect((await played).status()).toBe(206);
  await expect(video).toHaveJSProperty("muted", true);
  await expect.poll(() => video.evaluate((player: HTMLVideoElement) => player.currentTime)).toBeGreaterThan(0);
  await expect(page.getByText("Video 0:02")).toBeVisible();
  expect((await axe(page).analyze()).violations).toEqual([]);
  await press(page, "Approve");
  await expect(page.getByText("Nothing is waiting")).toBeVisible();

  await goTo(page, "Check a picture");
  await page.getByLabel("Choose a file").setInputFiles(await clip(page, RENAMED));
  await expect(page.getByRole("heading", { name: "variant of picture 1" })).toBeVisible({ timeout: 30_000 });
  await expect(page.getByText(/The listed video, at 0:0[12]/)).toBeVisible();
  await expect(page.getByRole("img", { name: "The post, lined up with it" }).locator(".differs").first()).toBeVisible();
});

test("a disturbing video is blurred and stands still until asked for", async ({ master: page }) => {
  await goTo(page, "Add a picture");
  await page.getByLabel("PORN").check();
  await page.getByLabel("Choose files").setInputFiles(await clip(page, ADVERT));
  await press(page, "Save as pending");
  await expect(page.getByRole("link", { name: "Saved" })).toBeVisible();

  await open(page, "/review/1");
  const video = page.getByLabel("The video");
  await expect(video).toHaveJSProperty("videoWidth", 640);
  await expect(video).toHaveCSS("filter", /blur/);
  await expect(video).toHaveJSProperty("autoplay", false);
  await page.keyboard.press("v");
  await expect(video).toHaveCSS("filter", "none");
});
