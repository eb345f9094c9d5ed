//! Plays admins and operators who work with commands and buttons.

use ethos_sandbox::{Draft, Kind, Post, Role};

use super::{Browser, Scene, eventually};

impl Scene {
    /// With these rights, and Change group info.
    pub fn admin(&self, delete: bool, ban: bool) -> i64 {
        let admin = self.sandbox.add_person("Admin");
        self.sandbox.set_role(self.group, self.owner, admin, Some(Role::Admin { delete, ban })).unwrap();
        admin
    }

    /// The owner sends it. Returns the answer.
    pub async fn command(&self, text: &str) -> String {
        self.ask_in(self.group, Draft::text(self.owner, text)).await.text
    }

    pub async fn command_on(&self, post: i32, text: &str) -> String {
        self.ask_in(self.group, Draft::reply(self.owner, text, post)).await.text
    }

    /// Shows that the bot has dealt with the command, and has said nothing to it.
    pub async fn expect_silence(&self, command: Draft) {
        let command = self.post(command);
        self.settle().await;
        assert!(self.answers_to(self.group, command).is_empty());
    }

    /// A new channel, which an operator makes the group's log channel.
    pub async fn log_channel(&self) -> i64 {
        let channel = self.unassigned_group(Kind::Channel);
        self.set(&format!("log_channel={channel}")).await;
        channel
    }

    /// The bot's latest message in a group, or to a person, that holds this text.
    pub async fn shown(&self, chat: i64, text: &str) -> Post {
        eventually(text, async || self.said(chat).into_iter().rfind(|post| post.text.contains(text))).await
    }

    /// Presses the button whose words hold `label`, and returns what the presser is told.
    pub async fn tap(&self, chat: i64, message: &Post, who: i64, label: &str) -> String {
        let button = message.extras.buttons.iter().find(|button| button.text.contains(label));
        let button = button.unwrap_or_else(|| panic!("no {label} among {:?}", Self::labels(message)));
        self.press(chat, message.id, who, &button.data).await
    }

    pub fn labels(message: &Post) -> Vec<&str> {
        message.extras.buttons.iter().map(|button| button.text.as_str()).collect()
    }

    /// Someone writes to the bot. Returns its next message to them.
    pub async fn write_in_private(&self, who: i64, text: &str) -> Post {
        let before = self.said(who).len();
        self.sandbox.write_to_bot(who, self.bot.id, text).unwrap();
        eventually("the bot answers in private", async || self.said(who).get(before).cloned()).await
    }

    /// An operator with this role, and the Telegram account that they have linked.
    pub async fn linked(&self, role: &str) -> (Browser, i64) {
        let (browser, account) = (self.log_in(role).await, self.sandbox.add_person("Olga"));
        let invitation = browser.ask("link_account", "").await;
        let answer = self.write_in_private(account, invitation["command"].as_str().unwrap()).await;
        assert!(answer.text.contains(&format!("linked to the operator {role}")), "{}", answer.text);
        (browser, account)
    }

    pub fn rows(&self, table: &str) -> usize {
        self.dump().0[table].len()
    }
}
