// Gets files into the page the way that a person does, with events that the browser itself makes.

import { createHash } from "node:crypto";
import { writeFileSync } from "node:fs";
import { test, type Page } from "@playwright/test";

export function md5(bytes: Buffer): string {
  return createHash("md5").update(bytes).digest("hex");
}

/** One of the pictures that the demo draws, as a PNG. */
export async function drawn(page: Page, index: number): Promise<Buffer> {
  return (await page.request.get(`/demo/gallery/${index}`)).body();
}

export function onDisk(name: string, bytes: Buffer): string {
  const path = test.info().outputPath(name);
  writeFileSync(path, bytes);
  return path;
}

/** Puts the picture on the browser's clipboard, and presses the keys for paste. */
export async function paste(page: Page, png: Buffer): Promise<void> {
  await page.bringToFront();
  await page.evaluate(async (base64) => {
    const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
    await navigator.clipboard.write([new ClipboardItem({ "image/png": new Blob([bytes], { type: "image/png" }) })]);
  }, png.toString("base64"));
  await page.keyboard.press("ControlOrMeta+V");
}

/** Drags files in from outside the browser. */
export async function drop(page: Page, files: string[]): Promise<void> {
  const browser = await page.context().newCDPSession(page);
  const data = { items: [], files, dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"] as const) {
    await browser.send("Input.dispatchDragEvent", { type, x: 400, y: 160, data });
  }
}
