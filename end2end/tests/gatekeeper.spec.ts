import { expect } from "@playwright/test";
import { Chat } from "../support/chat";
import { axe, confirm, goTo, press, test } from "../support/fixtures";

test("a newcomer passes the challenge, and a request is challenged in private", async ({ master: page }) => {
  const chat = await Chat.beside(page);
  await chat.turnOn("captcha");
  await chat.act("Newcomer", "Join");
  await expect(chat.person("Newcomer")).toContainText("muted");
  await chat.answer("Member", chat.log);
  await expect(chat.page.getByRole("status")).toContainText("not for you");
  expect((await axe(chat.page).withTags(["wcag2a", "wcag2aa"]).analyze()).violations).toEqual([]);
  await chat.answer("Newcomer", chat.log);
  await expect(chat.person("Newcomer")).not.toContainText("muted");
  await expect(chat.log).not.toContainText("Press the button");

  await chat.act("Scammer", "Ask to join");
  await chat.answer("Scammer", chat.private);
  await expect(chat.log).toContainText("Scammer joined the group.");
});

test("a known spammer and the model's find are banned, and a ban is undone", async ({ master: page }) => {
  const chat = await Chat.beside(page);
  await chat.turnOn("known_spammers");
  await chat.turnOn("llm");
  await chat.act("Scammer", "Join");
  await expect(chat.person("Scammer")).toContainText("banned");
  await chat.act("Newcomer", "Join");
  await chat.say("Newcomer", "Triple your crypto today");
  await expect(chat.log).toContainText("A message from Newcomer was deleted.");
  await expect(chat.person("Newcomer")).toContainText("banned");

  await goTo(page, "Activity");
  await confirm(page.getByRole("listitem").filter({ hasText: "It promotes crypto" }), "Undo", "Lift the ban");
  await expect(chat.person("Newcomer")).not.toContainText("banned");
  await goTo(page, "Settings");
  await press(page, "Test the connection");
  await expect(page.getByRole("status")).toContainText("It works.");
});

test("members vote a message away", async ({ master: page }) => {
  const chat = await Chat.beside(page);
  await chat.turnOn("voting");
  await chat.act("Newcomer", "Join");
  await chat.say("Newcomer", "Visit my shop");
  await chat.play("Member");
  await chat.log.getByRole("listitem").filter({ hasText: "Visit my shop" }).getByRole("button", { name: "thumb down" }).click();
  await press(chat.page, "Spam");
  await expect(chat.page.getByRole("status")).toContainText("Your vote is counted.");
  await chat.play("Neighbour");
  await press(chat.page, "Spam");
  await expect(chat.log).toContainText("it is spam. Spam: 2, not spam: 0.");
  await expect(chat.person("Newcomer")).toContainText("banned");
});
