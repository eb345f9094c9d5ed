//! `ethos demo --busy`: a console with something on every page. The counts of past days are made up;
//! all else really happens in the sandbox.

use std::time::Duration;

use anyhow::{Result, ensure};
use ethos_domain::{Action, BotId, Details, GroupId, PictureId, SenderId, Status, Timestamp};
use ethos_moderation::{
    Cache,
    manage::{
        self, Upload, bots,
        pictures::{Added, Edit},
    },
};
use ethos_sandbox::{Draft, Kind, Role, Sandbox, drawing};
use ethos_store::Store;
use image::RgbImage;
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus as Rng};

const ACTOR: &str = "demo";
const PATIENCE: Duration = Duration::from_secs(60);
const DAY: Duration = Duration::from_secs(24 * 3600);

/// The last is not assigned, and so not trusted; strangers write what they like in a title or a name.
/// In the one before it the bot may not ban.
const GROUPS: [(&str, usize); 5] = [
    ("Sourdough bakers", 214),
    ("Night train fans", 88),
    ("Chess at noon", 131),
    ("Flat share", 37),
    ("<i>Bargain</i> hunters", 25),
];

/// Each is drawn as the advert with its place in this list, counted from `FIRST_SEED`.
const LISTED: [(&str, &str, Action); 10] = [
    ("Free coins giveaway", "scam,crypto", Action::Ban),
    ("Coin doubler", "scam,crypto", Action::Ban),
    ("Easy money job offer", "scam", Action::Kick),
    ("VIP trading signals", "spam,crypto", Action::Kick),
    ("Fake lottery win", "scam,impersonator", Action::Ban),
    ("Airdrop with a wallet drainer", "scam,crypto", Action::Ban),
    ("Free coins, second design", "scam", Action::Ban),
    ("", "spam", Action::Kick),
    ("Easy money, night version", "", Action::Kick),
    ("Signals channel, only counted", "spam", Action::Nothing),
];
const FIRST_SEED: u64 = 12;
const STRANGER: &str = "</script><img src=x onerror=alert(1)>";

pub struct Busy {
    sandbox: Sandbox,
    bot: i64,
    admin: i64,
    groups: Vec<i64>,
}

pub async fn prepare(store: &Store, sandbox: Sandbox, bot: BotId) -> Result<Busy> {
    let (admin, mut groups) = (sandbox.add_person("Admin"), Vec::new());
    for (place, (title, members)) in GROUPS.into_iter().enumerate() {
        let group = sandbox.add_group(title, Kind::Supergroup, admin);
        for _ in 0..members {
            sandbox.join(group, sandbox.add_person("Member"))?;
        }
        sandbox.set_role(group, admin, bot.0, Some(Role::Admin { delete: true, ban: place != 3 }))?;
        groups.push(group);
    }
    let assigned: Vec<_> = groups[..GROUPS.len() - 1].iter().copied().map(GroupId).collect();
    bots::edit(store, ACTOR, bot, bots::Edit::Assign(assigned.clone())).await?;

    let (cache, mut pictures) = (Cache::load(store.clone(), 0).await?, Vec::new());
    for (seed, (description, labels, action)) in (FIRST_SEED..).zip(LISTED) {
        let details = Some(Details::new(description, labels.parse()?, action)?);
        let upload = Upload::read(drawing::jpeg(&drawing::advert(seed), 92)).await?;
        let edit = Edit { details, status: Some(Status::Live), ..Edit::default() };
        if let Added::New(picture, _) = manage::pictures::add(store, &cache, ACTOR, upload, edit).await? {
            pictures.push(picture.id);
        }
    }
    make_up_a_month(store, &pictures, &assigned).await?;
    Ok(Busy { sandbox, bot: bot.0, admin, groups })
}

async fn make_up_a_month(store: &Store, pictures: &[PictureId], groups: &[GroupId]) -> Result<()> {
    let (mut rng, mut tx) = (Rng::seed_from_u64(1), store.begin().await?);
    for days_ago in (1..30).rev() {
        let (at, is_raid) = (Timestamp::now() - DAY * days_ago, [6, 19].contains(&days_ago));
        for _ in 0..rng.random_range(if is_raid { 34..46 } else { 4..17 }) {
            // The lower of two draws makes a few pictures and groups stand out.
            let mut pick = |count: usize| rng.random_range(0..count).min(rng.random_range(0..count));
            let (picture, group) = (pictures[pick(pictures.len())], groups[pick(groups.len())]);
            tx.count_sighting(picture, group, SenderId(1), at).await?;
            tx.count_removal(group, at.day()).await?;
        }
    }
    Ok(tx.commit().await?)
}

impl Busy {
    /// Has people post and report, once the bot is there to see it.
    pub async fn play(self) {
        let played = async {
            let has_spoken = |group| self.sandbox.posts(group).iter().any(|post| post.from == self.bot);
            ensure!(
                self.sandbox.wait_until(PATIENCE, || has_spoken(self.groups[0])).await,
                "the bot never spoke"
            );

            self.flag().await?;
            self.post_and_report().await
        };
        match played.await {
            Ok(()) => eprintln!("The demo's groups have had their say."),
            Err(error) => tracing::error!("The demo could not be filled: {error}"),
        }
    }

    async fn post_and_report(&self) -> Result<()> {
        let advert = drawing::advert(31);
        let reports = [
            (0, advert.clone(), "/md5add -d coin doubler, new design -l scam, crypto -a ban"),
            (
                1,
                drawing::with_bar(&drawing::scenery(38), "Work from home"),
                "/md5add -d work from home offer -l scam",
            ),
            (2, drawing::with_label(&advert, "@ask_bob"), "/md5report"),
            (0, drawing::scenery(7), "/md5add -d a landscape, labelled to show the blur -l porn -a ban"),
            (
                4,
                drawing::with_bar(&drawing::scenery(46), "YOU WON!"),
                "/md5add -d lottery win -l scam -a ban",
            ),
        ];
        for (place, picture, command) in reports {
            let group = self.groups[place];
            let reporter = if place == GROUPS.len() - 1 { self.stranger(group)? } else { self.admin };
            let command =
                self.sandbox.post(group, Draft::reply(reporter, command, self.spam(group, &picture)?))?;
            let is_answered = || self.sandbox.posts(group).iter().any(|post| post.reply_to == Some(command));
            ensure!(self.sandbox.wait_until(PATIENCE, is_answered).await, "a report was not answered");
        }
        self.spam(self.groups[1], &drawing::with_label(&drawing::advert(FIRST_SEED), "@new_bob"))?;
        for (place, listed) in [(3, 0), (2, 2), (0, 1), (1, 0), (0, 0)] {
            let group = self.groups[place];
            let post = self.spam(group, &drawing::advert(FIRST_SEED + listed))?;
            ensure!(
                self.sandbox.wait_until(PATIENCE, || !self.sandbox.has_post(group, post)).await,
                "a post stayed"
            );
        }
        Ok(())
    }

    /// One person gets three strikes, another a flag that waits, and the bot is added to a small group.
    async fn flag(&self) -> Result<()> {
        let (sandbox, [seller, poster]) =
            (&self.sandbox, ["Signal seller", "Link poster"].map(|name| self.sandbox.add_person(name)));
        sandbox.join(self.groups[3], seller)?;
        let flags = [
            (4, poster, "keeps posting links"),
            (0, seller, "sells trading signals"),
            (1, seller, "writes to members in private"),
            (2, seller, "the same advert, daily"),
        ];
        for (place, who, reason) in flags {
            let group = self.groups[place];
            sandbox.join(group, who)?;
            let command =
                sandbox.post(group, Draft::text(self.admin, &format!("/flaguser {who} {reason}")))?;
            ensure!(
                sandbox.wait_until(PATIENCE, || !sandbox.has_post(group, command)).await,
                "a flag was not taken"
            );
        }
        let small = sandbox.add_group("Book club", Kind::Supergroup, self.admin);
        sandbox.set_role(small, self.admin, self.bot, Some(Role::FULL_ADMIN))?;
        let is_over =
            || sandbox.role(small, self.bot).is_none() && sandbox.ban(self.groups[2], seller).is_some();
        ensure!(sandbox.wait_until(PATIENCE, is_over).await, "the flags or the small group came to nothing");
        Ok(())
    }

    fn stranger(&self, group: i64) -> Result<i64> {
        let stranger = self.sandbox.add_person(STRANGER);
        self.sandbox.set_role(group, self.admin, stranger, Some(Role::FULL_ADMIN))?;
        Ok(stranger)
    }

    fn spam(&self, group: i64, picture: &RgbImage) -> Result<i32> {
        let spammer = self.sandbox.add_person("Spammer");
        self.sandbox.join(group, spammer)?;
        Ok(self
            .sandbox
            .post(group, Draft::media(spammer, &self.sandbox.upload_photo(&drawing::bmp(picture))?))?)
    }
}
