//! Follows unlisted pictures from group to group, for all of this server's bots. A post costs only a search in memory.
//! Pixels are compared, and Telegram is asked about the senders, once look-alikes have turned up in enough groups.

mod recent;

use std::{
    collections::HashMap,
    sync::{
        Weak,
        atomic::{AtomicBool, Ordering},
    },
};

use async_trait::async_trait;
use ethos_domain::{BotId, GroupId, Md5, Party, PictureId, Timestamp, Verdict};
use ethos_matcher::{Decoded, Index, Listing, Post, Record, Silhouette, Sketch};
use ethos_rules::facts::RecentCopy;
use ethos_store::{Result, Store};
use parking_lot::Mutex;

use self::recent::{Lookalike, RecentFiles};
use crate::{blocking, fair_queue::FairQueue};

/// What finds no room is part of a flood, whose other posts ask the same.
static COMPARISONS: FairQueue = FairQueue::new(1, 30, 5);

/// One bot's knowledge of its groups.
#[async_trait]
pub trait Ranks: Send + Sync {
    /// Admins count too. `None` if Telegram will not say.
    async fn is_established(&self, group: GroupId, who: &Party) -> Result<Option<bool>>;
}

#[derive(Default)]
pub struct Spread {
    is_on: AtomicBool,
    files: Mutex<RecentFiles>,
    bots: Mutex<HashMap<BotId, Weak<dyn Ranks>>>,
}

impl Spread {
    /// Nothing is remembered until some group has `propose` on.
    pub fn turn_on(&self) {
        self.is_on.store(true, Ordering::Relaxed);
    }

    pub fn is_on(&self) -> bool {
        self.is_on.load(Ordering::Relaxed)
    }

    pub fn introduce(&self, bot: BotId, ranks: Weak<dyn Ranks>) {
        self.bots.lock().insert(bot, ranks);
    }

    pub fn note_file(&self, key: String, md5: Md5, sketch: &[u8]) {
        if let Some(sketch) = self.is_on().then(|| Sketch::from_bytes(sketch)).flatten() {
            self.files.lock().note_file(key, md5, Silhouette::of(&sketch));
        }
    }

    /// Gives the posts of whatever resembles the file, unless this one is no news.
    pub fn note_post(&self, key: String, seen_by: BotId, copy: RecentCopy) -> Vec<RecentCopy> {
        let (mut files, proposes) = (self.files.lock(), copy.proposes);
        if !self.is_on() || !files.note_post(key.clone(), recent::Post { seen_by, copy }) || !proposes {
            return Vec::new();
        }
        files
            .lookalikes(&key, Timestamp::now())
            .into_iter()
            .flat_map(|file| file.posts)
            .map(|post| post.copy)
            .collect()
    }

    /// The posts of the file and its copies, each with its sender's rank.
    pub async fn copies(&self, store: &Store, group: GroupId, key: &str) -> Result<Vec<RecentCopy>> {
        let Some(_turn) = COMPARISONS.turn(group, false).await else { return Ok(Vec::new()) };
        let (lookalikes, mut copies) = (self.files.lock().lookalikes(key, Timestamp::now()), Vec::new());
        for file in copies_among(store, key, lookalikes).await? {
            for recent::Post { seen_by, mut copy } in file.posts {
                let bot = self.bots.lock().get(&seen_by).and_then(Weak::upgrade);
                if let (None, Some(bot)) = (copy.is_established, bot) {
                    copy.is_established = bot.is_established(copy.group, &copy.sender).await?;
                    self.files.lock().note_rank(&file.key, &copy);
                }
                copies.push(copy);
            }
        }
        Ok(copies)
    }
}

/// By the grey pictures that are kept for clean-ups.
async fn copies_among(store: &Store, key: &str, lookalikes: Vec<Lookalike>) -> Result<Vec<Lookalike>> {
    let (mut copies, others): (Vec<_>, Vec<_>) =
        lookalikes.into_iter().partition(|file| file.is_the_same_file);
    if others.is_empty() {
        return Ok(copies);
    }
    let (own, mut greys) = (store.recent_grey(key).await?.unwrap_or_default(), Vec::new());
    for file in others {
        greys.push((store.recent_grey(&file.key).await?.unwrap_or_default(), file));
    }
    let compare = move || {
        let Listing { fingerprint, reference } = Listing::of(&Decoded::read(&own).ok()?)?;
        let index = Index::new([(PictureId(0), Record::Picture(fingerprint.into()))]);
        let verdict =
            |grey: &[u8]| Some(index.judge(&Post::read(grey).ok()?, |_| Some(reference.clone()))?.verdict());
        Some(
            greys
                .into_iter()
                .filter(|(grey, _)| verdict(grey) == Some(Verdict::Copy))
                .map(|(_, file)| file)
                .collect::<Vec<_>>(),
        )
    };
    copies.extend(blocking(|| ethos_confined::in_the_background(compare)).await.into_iter().flatten());
    Ok(copies)
}
