//! Plays admins who flag people, across several groups.

use ethos_sandbox::{Draft, Kind, Role};

use super::{Scene, eventually, until};

impl Scene {
    /// A trusted one, with an owner of its own.
    pub async fn another_group(&self, kind: Kind, settings: &str) -> (i64, i64) {
        let owner = self.sandbox.add_person("Another owner");
        let group = self.sandbox.add_group("Bakers", kind, owner);
        self.run(&format!("group set {group} min_members=0 trusted=true {settings}"));
        self.sandbox.set_role(group, owner, self.bot.id, Some(Role::FULL_ADMIN)).unwrap();
        self.wait_until_obeyed(group, owner).await;
        (group, owner)
    }

    /// Shows that the bot has taken the group in.
    async fn wait_until_obeyed(&self, group: i64, owner: i64) {
        let command = self.sandbox.post(group, Draft::text(owner, "/lang en")).unwrap();
        until("the bot obeys", || {
            !self.sandbox.has_post(group, command) || !self.answers_to(group, command).is_empty()
        })
        .await;
    }

    /// What the bot has sent someone in private.
    pub fn private_messages(&self, who: i64) -> Vec<String> {
        self.sandbox.posts(who).into_iter().filter(|post| post.from != who).map(|post| post.text).collect()
    }

    pub async fn private_message(&self, who: i64, text: &str) -> String {
        eventually(text, async || {
            self.private_messages(who).into_iter().find(|message| message.contains(text))
        })
        .await
    }

    pub async fn press_start(&self, who: i64) {
        self.sandbox.write_to_bot(who, self.bot.id, "/start").unwrap();
        self.private_message(who, "startgroup").await;
    }

    /// Sends a command that is deleted, and returns the private answer. Its sender has pressed Start.
    pub async fn ask_discreetly(&self, group: i64, command: Draft) -> String {
        let (from, before) = (command.from, self.private_messages(command.from).len());
        self.send_discreetly(group, command).await;
        eventually("the bot answers in private", async || self.private_messages(from).get(before).cloned())
            .await
    }

    pub async fn send_discreetly(&self, group: i64, command: Draft) {
        let id = self.sandbox.post(group, command).unwrap();
        until("the command is deleted", || !self.sandbox.has_post(group, id)).await;
    }

    /// They join a new group, whose owner flags them.
    pub async fn strike(&self, who: i64, reason: &str, settings: &str) -> (i64, i64) {
        let (group, owner) = self.another_group(Kind::Supergroup, settings).await;
        self.sandbox.join(group, who).unwrap();
        self.send_discreetly(group, Draft::text(owner, &format!("/flaguser {who} {reason}"))).await;
        (group, owner)
    }

    pub async fn three_strikes(&self, who: i64) -> [(i64, i64); 3] {
        let strikes = [
            self.strike(who, "first", "").await,
            self.strike(who, "second", "").await,
            self.strike(who, "third", "").await,
        ];
        for (group, _) in strikes {
            self.expect_out_of(group, who).await;
        }
        strikes
    }

    pub fn is_banned_from(&self, group: i64, who: i64) -> bool {
        self.sandbox.ban(group, who).is_some_and(|ban| ban.keeps_out() && ban.until == 0)
    }

    pub async fn expect_out_of(&self, group: i64, who: i64) {
        until("they are banned there", || self.is_banned_from(group, who)).await;
    }

    pub async fn is_blacklisted(&self, who: i64) -> bool {
        let person = self.store().await.person(ethos_domain::SenderId(who)).await.unwrap();
        person.is_some_and(|person| person.listing.is_some())
    }
}
