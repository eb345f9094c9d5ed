//! Spares the posts of those who have passed a query, and the model a text that it has seen.

use std::hash::{BuildHasher, RandomState};

use ethos_domain::{GroupId, MessageId, SenderId, Timestamp};
use ethos_rules::facts::Specimen;
use lru::LruCache;
use parking_lot::Mutex;

const REMEMBERED: usize = 50_000;

pub struct Passes {
    people: Mutex<LruCache<(GroupId, SenderId), Timestamp>>,
    texts: Mutex<LruCache<u64, ()>>,
    hasher: RandomState,
}

impl Default for Passes {
    fn default() -> Self {
        Self {
            people: crate::bounded_cache(REMEMBERED).into(),
            texts: crate::bounded_cache(REMEMBERED).into(),
            hasher: RandomState::new(),
        }
    }
}

impl Passes {
    pub fn of(&self, group: GroupId, who: SenderId) -> Option<Timestamp> {
        self.people.lock().get(&(group, who)).copied()
    }

    pub fn note(&self, group: GroupId, who: SenderId, passed_at: Timestamp) {
        self.people.lock().put((group, who), passed_at);
    }

    pub fn forget(&self, group: GroupId, who: SenderId) {
        self.people.lock().pop(&(group, who));
    }

    pub fn was_judged(&self, post: (GroupId, MessageId), specimen: &Specimen) -> bool {
        self.texts.lock().contains(&self.hasher.hash_one((post, specimen)))
    }

    pub fn note_judged(&self, post: (GroupId, MessageId), specimen: &Specimen) {
        self.texts.lock().put(self.hasher.hash_one((post, specimen)), ());
    }
}
