//! Lets only so many tasks at a time work for each group, person or vote, and keeps them in order.

use std::{
    collections::HashMap,
    hash::Hash,
    num::NonZeroUsize,
    sync::{Arc, Weak},
};

use ethos_store::{Scope, Store, Transaction};
use lru::LruCache;
use parking_lot::Mutex;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio_util::sync::{CancellationToken, DropGuard};

const QUEUES: NonZeroUsize = NonZeroUsize::new(5000).unwrap();

/// For what is written for each picture. In a flood those writes queue here, and not ahead of the actioner's.
pub async fn begin_in_turn(store: &Store, scope: Scope) -> ethos_store::Result<Transaction<'_>> {
    static QUEUE: Semaphore = Semaphore::const_new(8);
    let _turn = QUEUE.acquire().await;
    store.begin_in(scope).await
}

pub struct Turns<K> {
    at_a_time: usize,
    keys: Mutex<HashMap<K, Weak<Semaphore>>>,
}

impl<K: Hash + Eq> Turns<K> {
    pub fn new(at_a_time: usize) -> Self {
        Self { at_a_time, keys: Mutex::default() }
    }

    pub async fn take(&self, key: K) -> Option<OwnedSemaphorePermit> {
        self.take_many(key, 1).await
    }

    pub async fn take_many(&self, key: K, count: u32) -> Option<OwnedSemaphorePermit> {
        let turns = {
            let mut keys = self.keys.lock();
            keys.get(&key).and_then(Weak::upgrade).unwrap_or_else(|| {
                let turns = Arc::new(Semaphore::new(self.at_a_time));
                keys.retain(|_, turns| turns.strong_count() > 0);
                keys.insert(key, Arc::downgrade(&turns));
                turns
            })
        };
        turns.acquire_many_owned(count).await.ok()
    }
}

/// Tasks that run side by side reach a lock in any order. A place here is taken before the task starts.
pub struct Queues<K: Hash + Eq>(Mutex<LruCache<K, CancellationToken>>);

pub struct Place {
    ahead: Option<CancellationToken>,
    _left: DropGuard,
}

impl<K: Hash + Eq> Queues<K> {
    pub fn new() -> Self {
        Self(Mutex::new(LruCache::new(QUEUES)))
    }

    /// Whether the last to join has left.
    pub fn is_empty(&self, key: &K) -> bool {
        self.0.lock().peek(key).is_none_or(CancellationToken::is_cancelled)
    }

    pub fn join(&self, key: K) -> Place {
        let left = CancellationToken::new();
        Place { ahead: self.0.lock().put(key, left.clone()), _left: left.drop_guard() }
    }
}

impl Place {
    pub async fn wait(&self) {
        if let Some(ahead) = &self.ahead {
            ahead.cancelled().await;
        }
    }
}
