// Plays the people on the demo's chat page.

import { expect, type Locator, type Page } from "@playwright/test";
import { open, press } from "./fixtures";

type Person = "Spammer" | "Admin" | "Member";

export class Chat {
  readonly pictures: Locator;
  readonly log: Locator;

  private constructor(readonly page: Page) {
    this.log = page.getByRole("log");
    this.pictures = this.log.getByRole("img");
  }

  static async beside(console: Page): Promise<Chat> {
    const page = await console.context().newPage();
    await open(page, "/demo");
    return new Chat(page);
  }

  async post(person: Person, picture: string, { asFile = false } = {}): Promise<void> {
    const offer = this.page.getByRole("button", { name: picture });
    await this.page.getByRole("radio", { name: person }).check();
    await this.page.getByLabel("Send as a file").setChecked(asFile);
    await offer.click();
    await press(this.page, "Send");
    await expect(offer).toHaveAttribute("aria-pressed", "false");
  }

  async replyToLastPicture(person: Person, text: string): Promise<void> {
    const message = this.page.getByRole("textbox", { name: "Message" });
    const withPicture = this.log.getByRole("listitem").filter({ has: this.page.getByRole("img") });
    await this.page.getByRole("radio", { name: person }).check();
    await withPicture.last().getByRole("button", { name: "Reply" }).click();
    await message.fill(text);
    await press(this.page, "Send");
    await expect(message).toHaveValue("");
  }

  person(name: Person): Locator {
    return this.page.locator(".people .choice", { hasText: name });
  }
}
