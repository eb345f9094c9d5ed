//! What the latest posts said and showed, so that an edit can be compared with it. Only digests and ids are held.

use std::hash::{BuildHasher, RandomState};

use ethos_domain::BotId;
use ethos_rules::{
    chat::Message,
    edits::{self, Earlier, Version},
};
use ethos_store::{Result, Store};
use lru::LruCache;
use parking_lot::Mutex;

/// About 10 MB. It outlives a bot's connections, so that an edit made during an outage is still compared.
const REMEMBERED: usize = 100_000;

pub struct Versions {
    latest: Mutex<LruCache<u64, Version>>,
    keys: RandomState,
}

impl Default for Versions {
    fn default() -> Self {
        Self { latest: Mutex::new(crate::bounded_cache(REMEMBERED)), keys: RandomState::new() }
    }
}

impl Versions {
    /// The post with only the pictures that the edit brought. `None` if it brought neither pictures nor words.
    pub async fn news_in(&self, store: &Store, bot: BotId, edit: &Message) -> Result<Option<Message>> {
        let seen = self.latest.lock().get(&self.key(bot, edit)).cloned();
        let earlier = match seen {
            Some(version) => Earlier::Seen(version),
            None if edit.pictures.is_empty() => Earlier::Kept(Vec::new()),
            None => Earlier::Kept(store.recent_files_of(bot, edit.group.id, edit.id).await?),
        };
        Ok(edits::news(edit, &earlier, &self.keys))
    }

    pub fn note(&self, bot: BotId, message: &Message) {
        let (key, next, mut latest) =
            (self.key(bot, message), Version::of(message, &self.keys), self.latest.lock());
        let next = match latest.peek(&key) {
            Some(known) => known.followed_by(next),
            None => next,
        };
        latest.put(key, next);
    }

    fn key(&self, bot: BotId, message: &Message) -> u64 {
        self.keys.hash_one((bot, message.group.id, message.id))
    }
}
