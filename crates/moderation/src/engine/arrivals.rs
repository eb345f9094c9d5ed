//! What has come in and is still in hand, where a later event or a deadline has to wait for it.

use std::{
    num::NonZeroUsize,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
};

use ethos_domain::{GroupId, SenderId};
use lru::LruCache;
use parking_lot::Mutex;
use tokio::sync::{Mutex as Latch, Notify, OwnedMutexGuard};

use crate::turns::{Place, Queues};

const REMEMBERED: NonZeroUsize = NonZeroUsize::new(5000).unwrap();

/// Held until a join has been written down.
pub type Arriving = OwnedMutexGuard<()>;
type Door = Arc<Latch<()>>;

/// The people who may have a challenge, so that nobody else's post costs a query.
pub struct Arrivals(Mutex<LruCache<(GroupId, SenderId), Door>>);

impl Default for Arrivals {
    fn default() -> Self {
        Self(Mutex::new(LruCache::new(REMEMBERED)))
    }
}

impl Arrivals {
    pub fn begin(&self, group: GroupId, who: SenderId) -> Option<Arriving> {
        let latch = Arc::new(Latch::new(()));
        self.0.lock().put((group, who), Arc::clone(&latch));
        latch.try_lock_owned().ok()
    }

    pub fn remember(&self, group: GroupId, who: SenderId) {
        self.0.lock().get_or_insert((group, who), Arc::default);
    }

    /// Waits until their join has been written down.
    pub async fn includes(&self, group: GroupId, who: SenderId) -> bool {
        let Some(latch) = self.0.lock().peek(&(group, who)).cloned() else { return false };
        drop(latch.lock().await);
        true
    }
}

/// Nobody's time runs out while a press of theirs is in hand, or may have been lost.
pub struct Presses {
    pressers: Queues<SenderId>,
    may_be_lost: AtomicBool,
    /// A vote may have been decided.
    pub ballots: Notify,
}

impl Default for Presses {
    fn default() -> Self {
        Self { pressers: Queues::new(), may_be_lost: AtomicBool::new(true), ballots: Notify::new() }
    }
}

impl Presses {
    pub fn begin(&self, who: SenderId) -> Place {
        self.pressers.join(who)
    }

    pub fn note_interruption(&self) {
        self.may_be_lost.store(true, Ordering::Relaxed);
    }

    /// Whether there has been one since this was last asked.
    pub fn take_interruption(&self) -> bool {
        self.may_be_lost.swap(false, Ordering::Relaxed)
    }

    pub fn are_all_in(&self, who: SenderId) -> bool {
        self.pressers.is_empty(&who) && !self.may_be_lost.load(Ordering::Relaxed)
    }
}
