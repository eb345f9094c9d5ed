import { expect } from "@playwright/test";
import { Chat } from "../support/chat";
import { drawn, onDisk } from "../support/files";
import { goTo, open, press, test } from "../support/fixtures";

test("each chosen file is told apart, and a bad one loses nothing", async ({ master: page }) => {
  const good = await drawn(page, 0);
  const row = (name: string) => page.locator(".candidates li", { hasText: name });
  await goTo(page, "Add a picture");
  await page.getByLabel("Description").fill("Typed once");
  await page.getByLabel("SPAM").check();
  await page.getByLabel("Choose files").setInputFiles([
    onDisk("good.png", good),
    onDisk("half.png", good.subarray(0, 5000)),
    onDisk("empty.jpg", Buffer.alloc(0)),
    onDisk("notes.jpg", Buffer.from("just words")),
    onDisk("phone.heic", Buffer.from("\0\0\0\x18ftypheic\0\0\0\0")),
    onDisk("huge.png", Buffer.concat([good, Buffer.alloc(21 << 20)])),
  ]);
  await expect(row("empty.jpg")).toContainText("The file is empty");
  await expect(row("notes.jpg")).toContainText("not a picture");
  await expect(row("phone.heic")).toContainText("HEIC");
  await expect(row("huge.png")).toContainText("20 MB");
  await expect(page.getByText("Not listed yet")).toHaveCount(2);

  await press(page, "Save as pending");
  await expect(row("good.png")).toContainText(/Saved\s*pending/);
  await expect(row("half.png")).toContainText("cut short");
  await expect(page.getByLabel("Description")).toHaveValue("Typed once");
  await expect(page.getByLabel("SPAM")).toBeChecked();

  await press(page, "Remove good.png");
  await page.getByLabel("Choose files").setInputFiles(onDisk("again.png", good));
  await expect(row("again.png")).toContainText(/Already listed\s*pending/);
});

test("a picture is rejected, enabled, edited and disabled", async ({ master: page }) => {
  await goTo(page, "Add a picture");
  await page.getByLabel("Choose files").setInputFiles(onDisk("a.png", await drawn(page, 0)));
  await press(page, "Save as pending");
  await expect(page.getByRole("link", { name: "Saved" })).toBeVisible();
  await goTo(page, "Review");
  await expect(page.getByRole("link", { name: /NEEDSDESCRIPTION.*KICK.*NEEDSLABEL/ })).toBeVisible();
  await press(page, "Reject");
  await expect(page.getByText("Nothing is waiting")).toBeVisible();

  await open(page, "/pictures?status=rejected");
  await page.locator(".tile").click();
  const record = page.locator("section", { has: page.getByRole("heading", { name: "Record" }) });
  await press(page, "Enable");
  await expect(record).toContainText("live");

  await page.getByLabel("Description").fill("x".repeat(5000));
  await page.getByLabel("Nothing").check();
  await press(page, "Save");
  await expect(page.getByRole("alert")).toContainText("5000 characters");
  await expect(page.getByLabel("Nothing")).toBeChecked();
  await page.getByLabel("Description").fill("Shorter");
  await press(page, "Disable");
  await expect(record).toContainText(/disabled.*Shorter.*NOTHING.*Reviewed.*by Ann/);
});

test("markup from a chat stays text, whether the server or the browser renders it", async ({ master: page }) => {
  const markup = "</textarea></script><img src=x onerror=alert(1)>&amp;";
  const chat = await Chat.beside(page);
  await chat.post("Spammer", "Advert 1");
  await chat.replyToLastPicture("Admin", `/md5add -d ${markup}`);
  await expect(chat.log.getByText("Saved as pending")).toContainText(markup);

  await goTo(page, "Review");
  await page.getByRole("link", { name: markup }).click();
  await expect(page.getByLabel("Description")).toHaveValue(markup);
  await open(page, "/pictures/1");
  await expect(page.getByLabel("Description")).toHaveValue(markup);
  await expect(page.locator("img[src=x]")).toHaveCount(0);
});
