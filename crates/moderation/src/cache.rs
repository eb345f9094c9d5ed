//! What the bots need in order to judge a post without reading a row. The database is the truth:
//! this follows its revision counter, and hands what changed to the list, the directory and the scorer.

use std::{
    sync::{Arc, OnceLock},
    time::Duration,
};

use ethos_domain::{
    Bot, GroupId, Md5, SenderId, Timestamp,
    feed::Feed,
    settings::{self, GroupSettings, Values},
};
use ethos_rules::rehearsal::Rehearsal;
use ethos_score::{Score, Text};
use ethos_store::{GroupState, Result, Store};
use parking_lot::RwLock;
use tokio::sync::{Mutex, MutexGuard, watch};

use crate::{
    directory::Directory,
    error,
    list::{Judged, List, Listed},
    reading::Reader,
    scoring::{Scoring, Yardstick},
    sent_messages::SentMessages,
    spread::Spread,
    versions::Versions,
};

const GROUPS_A_SWEEP: usize = 2000;
const USUAL_LIFE_OF_EXHIBITS: Duration = Duration::from_secs(30 * 24 * 3600);

pub struct Cache {
    store: Store,
    revision: Mutex<i64>,
    refreshed: watch::Sender<()>,
    pub(crate) scoring: Scoring,
    pub(crate) reader: Reader,
    pub(crate) spread: Spread,
    pub(crate) list: List,
    pub(crate) directory: Directory,
    pub(crate) versions: Versions,
    pub(crate) sent: SentMessages,
    feeds: RwLock<Vec<Feed>>,
    life_of_exhibits: OnceLock<Duration>,
}

impl Cache {
    /// `recent_limit` is the most bytes of recent pictures to keep for clean-ups.
    pub async fn load(store: Store, recent_limit: u64) -> Result<Arc<Self>> {
        let cache = Self {
            list: List::new(store.clone(), recent_limit),
            store,
            revision: Mutex::default(),
            refreshed: watch::Sender::default(),
            scoring: Scoring::default(),
            reader: Reader::default(),
            spread: Spread::default(),
            directory: Directory::default(),
            versions: Versions::default(),
            sent: SentMessages::default(),
            feeds: RwLock::default(),
            life_of_exhibits: OnceLock::new(),
        };
        cache.refresh().await?;
        Ok(Arc::new(cache))
    }

    /// Says, once, how long what was removed is kept for judging an appeal. With zero none is.
    pub fn keep_exhibits_for(&self, time: Duration) {
        self.life_of_exhibits.get_or_init(|| time);
    }

    pub(crate) fn life_of_exhibits(&self) -> Duration {
        self.life_of_exhibits.get().copied().unwrap_or(USUAL_LIFE_OF_EXHIBITS)
    }

    /// Writes what is still only in memory. It is done every few seconds, and once more before a server stops.
    pub async fn write_down(&self) -> Result<()> {
        self.sent.write(&self.store).await
    }

    /// Keeps up with the database until that fails.
    pub(crate) async fn follow(&self) -> Result<()> {
        let mut changed = self.store.watch_revision();
        loop {
            self.refresh().await?;
            let _ = changed.changed().await;
        }
    }

    /// Fires after each change has been taken in.
    pub fn watch(&self) -> watch::Receiver<()> {
        self.refreshed.subscribe()
    }

    pub async fn refresh(&self) -> Result<()> {
        let mut revision = self.revision.lock().await;
        let latest = self.store.revision().await?;
        if latest == *revision {
            return Ok(());
        }
        self.list.catch_up().await?;

        let (bots, defaults) = (self.store.bots().await?, self.store.default_settings().await?);
        // Each membership says whether its group needs that right.
        let needs_invite = |defaults: &Values| settings::needs_invite_right(&Values::new(), defaults);
        let changes_all =
            needs_invite(&defaults) != self.directory.with_values(None, |_, before| needs_invite(before));
        let groups = self.store.groups_since(if changes_all { 0 } else { *revision }).await?;
        let listings = self.store.listings_since(*revision).await?;
        self.scoring.follow(self.store.phrases().await?);
        self.scoring.follow_model(&self.store).await?;
        let by_default = GroupSettings::resolve(&Values::new(), &defaults, false);
        if by_default.propose || groups.values().any(|group| group.settings(&defaults).propose) {
            self.spread.turn_on();
        }
        *self.feeds.write() = self.store.feeds().await?;
        self.directory.take_in(bots, defaults, groups, listings);
        self.list.hold(self.directory.held_pictures());
        *revision = latest;
        self.refreshed.send_replace(());
        Ok(())
    }

    /// Forgets the groups that every bot has left, in the database and here, but for the latest `kept`.
    pub(crate) async fn forget_abandoned_groups(&self, kept: usize) -> Result<()> {
        // No refresh may bring a group back between the two.
        let _revision = self.revision.lock().await;
        let abandoned = self.directory.abandoned(kept + GROUPS_A_SWEEP);
        if abandoned.len() <= kept {
            return Ok(());
        }
        let mut tx = self.store.begin().await?;
        let gone = tx.forget_abandoned_groups(&abandoned, kept).await?.into_iter().collect();
        tx.commit().await?;
        self.directory.forget(&gone);
        Ok(())
    }

    /// The list's turn to file, with all that was filed before it taken in.
    pub(crate) async fn turn_to_file(&self, is_video: bool) -> Result<MutexGuard<'_, ()>> {
        let turn = self.list.turn_to_file(is_video).await;
        self.refresh().await.map(|()| turn)
    }

    /// Against the live pictures: by MD5 first, then by content.
    pub async fn judge(&self, bytes: Arc<Vec<u8>>) -> error::Result<Judged> {
        Ok(self.list.judge(bytes, crate::list::TakenFor::Anything, false).await??)
    }

    /// Whether a bot would delete a member's post of it: in a group, or with `None` under the default settings.
    pub fn would_delete(&self, group: Option<GroupId>, listed: &Listed) -> bool {
        let settings = &self.directory.settings_or_defaults(group);
        let rehearsal = Rehearsal { settings, is_by_an_admin: false, now: Timestamp::now() };
        rehearsal.of_picture(listed.comparison()).is_some_and(|rehearsed| rehearsed.deletes())
    }

    pub fn by_md5(&self, md5: Md5) -> Option<Listed> {
        self.list.by_md5(md5)
    }

    /// The score in a group, or with `None` under the default settings, and whether it is under the threshold.
    pub fn score(&self, group: Option<GroupId>, text: &Text<'_>) -> (Score, bool) {
        self.scoring.score(&self.directory.with_values(group, Yardstick::new), text)
    }

    pub fn bots(&self) -> Vec<Bot> {
        self.directory.bots()
    }

    /// Their terms and states are current. How far they have been followed is not.
    pub(crate) fn feeds(&self) -> Vec<Feed> {
        self.feeds.read().clone()
    }

    /// Every known group, with the settings that hold there.
    pub fn groups(&self) -> Vec<(Arc<GroupState>, GroupSettings)> {
        self.directory.groups()
    }

    pub fn count_groups(&self) -> usize {
        self.directory.count_groups()
    }

    pub fn settings(&self, id: GroupId) -> GroupSettings {
        self.directory.settings(id)
    }

    pub fn count_blacklisted(&self) -> usize {
        self.directory.count_blacklisted()
    }

    pub fn is_blacklisted(&self, who: SenderId) -> bool {
        self.directory.is_blacklisted(who)
    }
}
