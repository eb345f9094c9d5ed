//! The usual starting point: one group with an owner and a bot, and the server running.

use std::ops::Deref;

use ethos_domain::Cleanup;
use ethos_sandbox::{Ban, Bot, Draft, Kind, Media, Notices, Post, Role, drawing};

use image::RgbImage;

use super::{Ethos, count_down, eventually, until};

pub struct Scene {
    pub ethos: Ethos,
    pub bot: Bot,
    pub group: i64,
    pub owner: i64,
    /// Listed as BAN, KICK and NOTHING.
    pub banned: Media,
    pub kicked: Media,
    pub counted: Media,
}

impl Deref for Scene {
    type Target = Ethos;

    fn deref(&self) -> &Ethos {
        &self.ethos
    }
}

impl Scene {
    /// At run level 2, with a bot that has every right.
    pub async fn start(kind: Kind) -> Self {
        Self::prepare(Ethos::new().await, kind, 2).open().await
    }

    pub fn prepare(ethos: Ethos, kind: Kind, run_level: u8) -> Self {
        let sandbox = &ethos.sandbox;
        let (bot, owner) = (sandbox.add_bot("guard_bot"), sandbox.add_person("Owner"));
        let group = sandbox.add_group("Gardeners", kind, owner);
        sandbox.set_role(group, owner, bot.id, Some(Role::FULL_ADMIN)).unwrap();
        ethos.run_with_input(
            &format!("bot add --name Guard --run-level {run_level} --group {group} --activate"),
            &bot.token,
        );
        let [banned, kicked, counted] = [(1, "ban"), (2, "kick"), (3, "nothing")].map(|(seed, action)| {
            let photo = sandbox.upload_photo(&drawing::jpeg(&drawing::advert(seed), 95)).unwrap();
            ethos.write("listed.jpg", photo.bytes());
            ethos.run(&format!("picture add --live --action {action} listed.jpg"));
            photo
        });
        Self { ethos, bot, group, owner, banned, kicked, counted }
    }

    /// Starts the server, and waits for the bot's activation message.
    pub async fn open(mut self) -> Self {
        self.ethos.serve().await;
        until("the bot greets", || !self.said(self.group).is_empty()).await;
        self
    }

    /// A photo that is not on the list.
    pub fn photo(&self, seed: u64) -> Media {
        self.upload(&drawing::scenery(seed))
    }

    pub fn upload(&self, picture: &RgbImage) -> Media {
        self.sandbox.upload_photo(&drawing::png(picture)).unwrap()
    }

    /// Lists a picture as an operator would: in bytes that Telegram never serves.
    pub async fn list(&self, picture: &RgbImage, options: &str) {
        self.write("upload.png", &drawing::png(picture));
        self.change(&format!("picture add {options} upload.png")).await;
    }

    /// As a large group does. Every deletion is then of a post.
    pub fn hide_notices(&self) {
        self.sandbox.show_notices(self.group, Notices::None).unwrap();
    }

    pub fn member(&self) -> i64 {
        self.member_of(self.group)
    }

    pub fn member_of(&self, group: i64) -> i64 {
        let person = self.sandbox.add_person("Member");
        self.sandbox.join(group, person).unwrap();
        person
    }

    /// A group to which its owner adds the bot, with no operator involved.
    pub fn unassigned_group(&self, kind: Kind) -> i64 {
        let group = self.sandbox.add_group("Strangers", kind, self.owner);
        self.run(&format!("group set {group} min_members=0"));
        self.sandbox.set_role(group, self.owner, self.bot.id, Some(Role::FULL_ADMIN)).unwrap();
        group
    }

    pub fn post(&self, draft: Draft) -> i32 {
        self.sandbox.post(self.group, draft).unwrap()
    }

    /// A new member posts it. Returns them and the message.
    pub fn spam(&self, media: &Media) -> (i64, i32) {
        let spammer = self.member();
        (spammer, self.post(Draft::media(spammer, media)))
    }

    pub fn is_banned(&self, who: i64) -> bool {
        self.sandbox.ban(self.group, who).is_some_and(|ban| Ban::keeps_out(ban) && ban.until == 0)
    }

    pub fn is_untouched(&self, (who, message): (i64, i32)) -> bool {
        self.sandbox.has_post(self.group, message)
            && self.sandbox.ban(self.group, who).is_none()
            && (who < 0 || self.sandbox.role(self.group, who).is_some())
    }

    pub async fn expect_deleted(&self, message: i32) {
        until("the post is deleted", || !self.sandbox.has_post(self.group, message)).await;
    }

    pub async fn expect_all_deleted(&self, raid: &[(i64, i32)]) {
        let left = || raid.iter().filter(|(_, post)| self.sandbox.has_post(self.group, *post)).count();
        count_down("another of the raid's posts is deleted", left).await;
    }

    pub async fn expect_banned(&self, (who, message): (i64, i32)) {
        self.expect_deleted(message).await;
        until("the sender is banned", || self.is_banned(who)).await;
    }

    /// Each post is gone, each sender banned, and the `banned` picture has been counted once for each.
    pub async fn expect_all_banned(&self, raid: &[(i64, i32)]) {
        self.expect_all_deleted(raid).await;
        for spam in raid {
            self.expect_banned(*spam).await;
        }
        self.settle().await;
        assert_eq!(self.record(&self.banned)["times_seen"], raid.len());
    }

    pub async fn expect_removed(&self, who: i64) {
        until("they are out of the group", || self.sandbox.role(self.group, who).is_none()).await;
    }

    /// What bots have said in a group.
    pub fn said(&self, group: i64) -> Vec<Post> {
        let is_a_bots = |post: &Post| !post.text.is_empty() && self.sandbox.name(post.from).ends_with("_bot");
        self.sandbox.posts(group).into_iter().filter(is_a_bots).collect()
    }

    pub fn answers_to(&self, group: i64, command: i32) -> Vec<Post> {
        self.said(group).into_iter().filter(|post| post.reply_to == Some(command)).collect()
    }

    /// Sends a command, and returns the bot's answer to it.
    pub async fn ask_in(&self, group: i64, command: Draft) -> Post {
        let command = self.sandbox.post(group, command).unwrap();
        eventually("the bot answers", async || self.answers_to(group, command).pop()).await
    }

    /// The owner posts a picture and replies to it with a command.
    pub async fn report_in(&self, group: i64, media: &Media, command: &str) -> String {
        let post = self.sandbox.post(group, Draft::media(self.owner, media)).unwrap();
        self.ask_in(group, Draft::reply(self.owner, command, post)).await.text
    }

    pub async fn report(&self, media: &Media, command: &str) -> String {
        self.report_in(self.group, media, command).await
    }

    /// For showing that something did not happen: the bot is there to answer a later command, and has
    /// nothing left to do.
    pub async fn settle(&self) {
        self.ask_in(self.group, Draft::text(self.owner, "/md5add")).await;
        self.wait_for_rest().await;
    }

    pub async fn expect_kept(&self, posts: usize) {
        until("the posts are kept for clean-ups", || self.dump().0["recent_post"].len() == posts).await;
    }

    /// Makes a change on the command line, and waits until the server has acted on it.
    pub async fn change(&self, line: &str) {
        self.run(line);
        self.wait_for_rest().await;
    }

    /// The time in which an approval can be taken back before its clean-up starts.
    pub async fn skip_cleanup_delay(&self) {
        self.skip(Cleanup::DELAY.as_secs() as i32).await;
    }

    pub fn calls(&self, method: &str) -> usize {
        self.sandbox.calls().iter().filter(|call| call.method == method).count()
    }

    pub fn record(&self, media: &Media) -> serde_json::Value {
        let md5 = ethos_matcher::md5(media.bytes()).to_string();
        self.pictures().into_iter().find(|picture| picture["md5"] == md5).unwrap_or_default()
    }
}
