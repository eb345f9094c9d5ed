import { execSync } from "node:child_process";
import { defineConfig } from "@playwright/test";

// Playwright cannot always download a browser of its own, so the system's is used.
const chromium = process.env.CHROMIUM ?? execSync("command -v chromium", { encoding: "utf8" }).trim();

export default defineConfig({
  projects: [
    { name: "tests", testDir: "tests" },
    { name: "screenshots", testMatch: "screenshots.ts" },
  ],
  forbidOnly: true,
  workers: 1,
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
