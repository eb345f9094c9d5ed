import { expect } from "@playwright/test";
import { Chat } from "../support/chat";
import { drawn, drop, md5, onDisk, paste } from "../support/files";
import { goTo, press, test } from "../support/fixtures";

test.use({ demo: "bare" });

test("from a new installation to a removed picture", async ({ master: page, server }) => {
  const chat = await Chat.beside(page);
  const token = server.printed("Token: ");

  await test.step("the master enters the API id and adds a bot", async () => {
    await page.bringToFront();
    await expect(page.getByText("7 steps left")).toBeVisible();
    await goTo(page, "Settings");
    await page.getByLabel("API id").fill(server.printed("API id: "));
    await page.getByLabel("API hash").fill(server.printed("API hash: "));
    await press(page, "Save");
    await expect(page.getByText("Its hash is stored encrypted")).toBeVisible();

    await goTo(page, "Bots");
    await page.getByRole("link", { name: "Add Bot" }).click();
    await page.getByLabel("Token").fill(token);
    await expect(page.getByLabel("Bot id")).toHaveValue(token.split(":")[0]);
    await page.getByLabel("Name").fill("Guard");
    await page.getByLabel("Groups to watch").fill(`${server.printed("Group: ")}, -1009999999999`);
    await page.getByLabel("Run level 2").check();
    await press(page, "Add Bot");
    await expect(page.getByRole("row", { name: "Guard" })).toContainText("disabled");
  });

  await test.step("ACTIVATE logs it in, and it says so where it can", async () => {
    await page.getByLabel("Select all").check();
    await press(page, "ACTIVATE");
    await expect(page.getByRole("row", { name: "Guard" })).toContainText("online");
    await expect(chat.log.getByText("Ethos md5sum monitoring enabled..", { exact: true })).toHaveCount(1);
    await page.getByRole("link", { name: "Guard" }).click();
    await expect(page.getByRole("row", { name: "Allotment gardeners" })).toContainText(/all that it needs.*posted/);
    await expect(page.getByRole("row", { name: "-1009999999999" })).toContainText("The bot is not in this group");
    expect(await page.content()).not.toContain(token.split(":")[1]);
  });

  await test.step("an admin reports a picture, and a member cannot", async () => {
    await chat.post("Spammer", "Advert 1");
    await chat.replyToLastPicture("Member", "/md5add -d by a member");
    await chat.replyToLastPicture("Admin", "/md5add -d coin doubler -l scam -a ban");
    await expect(chat.log.getByText("Saved as pending")).toContainText("Description: coin doubler");
    await expect(chat.log.getByText("replying to Member")).toHaveCount(0);
  });

  await test.step("an operator edits and approves it", async () => {
    await goTo(page, "Review");
    await expect(page.locator(".report")).toContainText(/Reported byAdmin.*Allotment gardeners/);
    await expect(page.getByText("/md5add -d coin doubler -l scam -a ban")).toBeVisible();
    await expect(page.getByRole("img", { name: "The picture" })).toHaveJSProperty("naturalWidth", 800);
    await page.getByLabel("CRYPTO").check();
    await press(page, "Approve");
    await expect(page.getByText("Nothing is waiting")).toBeVisible();
  });

  await test.step("the next post vanishes, and its sender is banned", async () => {
    await chat.post("Member", "Landscape 1");
    await chat.post("Spammer", "Advert 1");
    await expect(chat.log.getByText("A message from Spammer was deleted").last()).toBeVisible();
    await expect(chat.person("Spammer")).toContainText("banned");

    await goTo(page, "Pictures");
    await page.getByRole("link", { name: /coin doubler.*SCAM\s*CRYPTO.*live.*seen 1 time/ }).click();
    await expect(page.getByRole("listitem").filter({ hasText: "1 time, last" })).toContainText("Allotment gardeners");
    await expect(page.getByText("ban: done")).toBeVisible();
  });

  await test.step("a pasted and a dropped picture get the MD5 that the server finds", async () => {
    const dropped = await drawn(page, 1);
    const uploads: string[] = [];
    page.on("request", (request) => request.url().endsWith("add_picture") && uploads.push(request.url()));
    await goTo(page, "Add a picture");
    await paste(page, await drawn(page, 2));
    await expect(page.getByText("Not listed yet")).toHaveCount(1);
    await drop(page, [onDisk("advert.png", dropped)]);
    await expect(page.getByText("Not listed yet")).toHaveCount(2);
    await expect(page.getByRole("img", { name: "Preview" }).first()).toHaveJSProperty("naturalWidth", 800);
    const inBrowser = await page.locator(".candidates code").allTextContents();
    expect([inBrowser[1], uploads]).toEqual([md5(dropped), []]);

    await page.getByLabel("Description").fill("Two more");
    await press(page, "Save as live");
    const saved = page.getByRole("link", { name: "Saved" });
    await expect(saved).toHaveCount(2);
    for (const [index, shown] of inBrowser.entries()) {
      const record = await saved.nth(index).getAttribute("href");
      expect(await (await page.request.get(`${record}`)).text()).toContain(shown);
      expect(md5(await (await page.request.get(`${record}/original`)).body())).toBe(shown);
    }

    await chat.post("Member", "Advert 2", { asFile: true });
    await expect(chat.person("Member")).toContainText("removed");
    await goTo(page, "Dashboard");
    await expect(page.getByRole("listitem").filter({ hasText: "Live pictures" })).toHaveText(/3$/);
    await expect(page.getByText("left to the first removal")).toBeHidden();
  });
});
