//! What the latest posts said and showed, so that an edit can be compared with it. Only digests and ids are held.

use std::hash::{BuildHasher, RandomState};

use ethos_domain::BotId;
use lru::LruCache;
use parking_lot::Mutex;

use crate::{chat::Message, protections::edits::Version};

/// About 10 MB. It outlives a bot's connections, so that an edit made during an outage is still compared.
const REMEMBERED: usize = 100_000;

pub struct Versions {
    latest: Mutex<LruCache<u64, Version>>,
    keys: RandomState,
}

impl Default for Versions {
    fn default() -> Self {
        Self { latest: Mutex::new(LruCache::unbounded()), keys: RandomState::new() }
    }
}

impl Versions {
    pub fn of(&self, bot: BotId, message: &Message) -> Option<Version> {
        self.latest.lock().get(&self.key(bot, message)).cloned()
    }

    pub fn note(&self, bot: BotId, message: &Message) {
        let (key, next, mut latest) = (self.key(bot, message), Version::of(message), self.latest.lock());
        let next = match latest.peek(&key) {
            Some(known) => known.followed_by(next),
            None => next,
        };
        latest.put(key, next);
        if latest.len() > REMEMBERED {
            latest.pop_lru();
        }
    }

    fn key(&self, bot: BotId, message: &Message) -> u64 {
        self.keys.hash_one((bot, message.group.id, message.id))
    }
}
