//! Plays newcomers and voters.

use ethos_domain::{Activity, GroupId, SenderId};
use ethos_sandbox::{Ban, Button, Draft, Kind, Post, services::Service};

use super::{Ethos, Scene, eventually, until};

const THINGS: &str =
    "apple🍎 banana🍌 bell🔔 bicycle🚲 cactus🌵 cat🐱 dog🐶 elephant🐘 fish🐟 guitar🎸 key🔑 rocket🚀";

impl Scene {
    /// A supergroup with these settings.
    pub async fn guarded(settings: &str) -> Self {
        Self::with_elders::<0>(Ethos::new().await, Kind::Supergroup, settings).await.0
    }

    /// With members from before the settings.
    pub async fn with_elders<const N: usize>(ethos: Ethos, kind: Kind, settings: &str) -> (Self, [i64; N]) {
        let scene = Self::prepare(ethos, kind, 2);
        let elders = [(); N].map(|()| scene.member());
        scene.run(&format!("group set {} {settings}", scene.group));
        let scene = scene.open().await;
        // Telegram dates a join in whole seconds.
        scene.skip(2).await;
        (scene, elders)
    }

    pub async fn set(&self, settings: &str) {
        self.change(&format!("group set {} {settings}", self.group)).await;
        // Telegram dates a join in whole seconds.
        self.skip(2).await;
    }

    /// Someone joins, and is muted and shown a challenge.
    pub async fn challenged(&self) -> (i64, Post) {
        let newcomer = self.member();
        until("they are muted", || self.is_muted(newcomer)).await;
        (newcomer, self.challenge_of(newcomer).await)
    }

    pub async fn challenge_of(&self, who: i64) -> Post {
        let shown = || self.said(self.group).into_iter().filter(|post| post.extras.mentions.contains(&who));
        let post =
            eventually("they are challenged", async || shown().chain(self.sandbox.posts(who)).next_back())
                .await;
        self.wait_until_shown(who).await;
        post
    }

    pub async fn wait_until_shown(&self, who: i64) {
        let (store, group, who) = (self.store().await, GroupId(self.group), SenderId(who));
        eventually("their time runs", async || store.latest_challenge(group, who).await.unwrap()?.deadline)
            .await;
    }

    /// The data of the right button or of a wrong one, as read from the English text.
    pub fn button(challenge: &Post, is_right: bool) -> Vec<u8> {
        let named = challenge.text.split_once("shows: ").unwrap().1.lines().next().unwrap();
        let shows_it =
            |button: &&Button| THINGS.split(' ').any(|thing| thing == format!("{named}{}", button.text));
        challenge.extras.buttons.iter().find(|button| shows_it(button) == is_right).unwrap().data.clone()
    }

    /// Returns what they are told.
    pub async fn answer(&self, who: i64, challenge: &Post, is_right: bool) -> String {
        let chat = if challenge.extras.mentions.is_empty() && self.sandbox.has_post(who, challenge.id) {
            who
        } else {
            self.group
        };
        self.press(chat, challenge.id, who, &Self::button(challenge, is_right)).await
    }

    pub async fn press(&self, chat: i64, message: i32, who: i64, data: &[u8]) -> String {
        let press = self.sandbox.press(chat, message, who, data).unwrap();
        eventually("the press is answered", async || self.sandbox.answer_to(press)).await
    }

    pub fn is_muted(&self, who: i64) -> bool {
        self.sandbox.ban(self.group, who).is_some_and(|ban| ban.forbidden & 3 == Ban::SEND_MESSAGES)
    }

    pub async fn expect_free(&self, who: i64) {
        until("they are unrestricted", || self.sandbox.ban(self.group, who).is_none()).await;
        assert!(self.sandbox.role(self.group, who).is_some());
    }

    /// Waits for a ban that ends in about this many seconds.
    pub async fn expect_suspended(&self, who: i64, seconds: i32) {
        let ban = eventually("they are banned", async || {
            self.sandbox.ban(self.group, who).filter(|ban| ban.keeps_out())
        })
        .await;
        assert!((seconds - 35..=seconds).contains(&(ban.until - self.sandbox.now())), "{ban:?}");
    }

    /// An admin's own restriction, for an hour.
    pub fn restrict(&self, who: i64, forbidden: u32) -> Option<Ban> {
        let ban = Some(Ban { forbidden, until: self.sandbox.now() + 3600, by: self.owner });
        self.sandbox.restrict(self.group, who, ban).unwrap();
        ban
    }

    pub fn say(&self, who: i64, text: &str) -> (i64, i32) {
        (who, self.post(Draft::text(who, text)))
    }

    pub async fn vote_on(&self, message: i32) -> Post {
        eventually("a vote opens", async || self.answers_to(self.group, message).pop()).await
    }

    pub async fn flag(&self, who: i64, message: i32) -> Post {
        self.sandbox.react(self.group, message, who, "👎").unwrap();
        self.vote_on(message).await
    }

    pub async fn cast(&self, who: i64, vote: &Post, choice: &str) -> String {
        let button = vote.extras.buttons.iter().find(|button| button.text == choice).unwrap();
        self.press(self.group, vote.id, who, &button.data).await
    }

    pub fn asked(&self, service: Service) -> usize {
        self.services.questions(service).len()
    }

    /// Waits for an entry about this person whose reason holds `text`.
    pub async fn logged_of(&self, who: i64, text: &str) -> Activity {
        let store = self.store().await;
        let is_it = |entry: &Activity| {
            entry.reason.contains(text) && entry.subject.as_ref().is_some_and(|subject| subject.id.0 == who)
        };
        eventually(text, async || {
            store.activity(&Default::default(), 1000).await.unwrap().entries.into_iter().find(is_it)
        })
        .await
    }
}
