// Plays the people on the demo's chat page.

import { expect, type Locator, type Page } from "@playwright/test";
import { open, press } from "./fixtures";

type Person = "Spammer" | "Admin" | "Member" | "Neighbour" | "Newcomer" | "Scammer";

const THINGS = "apple🍎 banana🍌 bell🔔 bicycle🚲 cactus🌵 cat🐱 dog🐶 elephant🐘 fish🐟 guitar🎸 key🔑 rocket🚀";

export class Chat {
  readonly pictures: Locator;
  readonly log: Locator;
  readonly private: Locator;

  private constructor(readonly page: Page) {
    this.log = page.getByRole("log");
    this.private = page.getByRole("region", { name: "Private chat" });
    this.pictures = this.log.getByRole("img");
  }

  static async beside(console: Page): Promise<Chat> {
    const page = await console.context().newPage();
    await open(page, "/demo");
    return new Chat(page);
  }

  async open(group: string): Promise<void> {
    await press(this.page, group);
    await expect(this.page.getByRole("heading", { name: group })).toBeVisible();
  }

  async post(person: Person, picture: string, { asFile = false } = {}): Promise<void> {
    const offer = this.page.getByRole("button", { name: picture });
    await this.play(person);
    await this.page.getByLabel("Send as a file").setChecked(asFile);
    await offer.click();
    await press(this.page, "Send");
    await expect(offer).toHaveAttribute("aria-pressed", "false");
  }

  async replyToLastPicture(person: Person, text: string): Promise<void> {
    const withPicture = this.log.getByRole("listitem").filter({ has: this.page.getByRole("img") });
    await withPicture.last().getByRole("button", { name: "Reply" }).click();
    await this.say(person, text);
  }

  async say(person: Person, text: string): Promise<void> {
    const message = this.page.getByRole("textbox", { name: "Message" });
    await this.play(person);
    await message.fill(text);
    await press(this.page, "Send");
    await expect(message).toHaveValue("");
  }

  async sayInPrivate(person: Person, text: string): Promise<void> {
    const inPrivate = this.page.getByLabel("Write to the bot in private");
    await inPrivate.check();
    await this.say(person, text);
    await inPrivate.uncheck();
  }

  async play(person: Person): Promise<void> {
    await this.page.getByRole("radio", { name: person }).check();
  }

  async act(person: Person, deed: string): Promise<void> {
    const button = this.person(person).getByRole("button", { name: deed, exact: true });
    await button.click();
    await expect(button).toBeHidden();
  }

  async turnOn(protection: string): Promise<void> {
    await press(this.page, `${protection}: off`);
    await expect(this.page.getByRole("button", { name: `${protection}: on` })).toBeVisible();
  }

  /** Presses the right button of the challenge that is in this chat. */
  async answer(person: Person, within: Locator): Promise<void> {
    await this.play(person);
    const thing = /shows: (\w+)/.exec(await within.getByText("Press the button").innerText())?.[1];
    await within.getByRole("button", { name: new RegExp(`${thing}(.)`, "u").exec(THINGS)?.[1] }).click();
  }

  person(name: Person): Locator {
    return this.page.locator(".people .choice", { hasText: name });
  }
}
