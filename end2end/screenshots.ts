// `make screenshots`: takes the README's pictures from `ethos demo --busy`.

import { expect, type Page } from "@playwright/test";

import { open, test } from "./support/fixtures";

test.use({ demo: "busy", viewport: { width: 1440, height: 860 } });

async function shoot(page: Page, path: string, name: string): Promise<void> {
  await open(page, path);
  const areLoaded = (): boolean => [...document.images].every((image) => image.complete || image.loading === "lazy");
  await expect.poll(() => page.evaluate(areLoaded)).toBe(true);
  await page.screenshot({ path: `../docs/screenshots/${name}.jpg`, quality: 85 });
}

test("the README's screenshots", async ({ master: page }) => {
  await shoot(page, "/", "dashboard");
  await shoot(page, "/activity?kind=removal", "activity");
  await page.emulateMedia({ colorScheme: "dark" });
  await shoot(page, "/review/16", "review");
  await shoot(page, "/pictures", "pictures");
  await expect(page.locator(".tile")).toHaveCount(16);
});
