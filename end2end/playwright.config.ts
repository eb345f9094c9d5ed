import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig } from "@playwright/test";

// Playwright cannot always download a browser of its own, so the system's is used.
const chromium = fileURLToPath(new URL("support/chromium", import.meta.url));

export default defineConfig({
  projects: [
    { name: "tests", testDir: "tests" },
    { name: "screenshots", testMatch: "screenshots.ts" },
  ],
  forbidOnly: true,
  fullyParallel: true,
  // Each worker fills a shared demo of its own, so many of them would gain little.
  workers: Math.min(availableParallelism(), 4),
  timeout: 120_000,
  expect: { timeout: 20_000 },
  reporter: "list",
  use: {
    actionTimeout: 20_000,
    launchOptions: { executablePath: chromium, args: ["--disable-quic"] },
    permissions: ["clipboard-read", "clipboard-write"],
    screenshot: "only-on-failure",
  },
});
