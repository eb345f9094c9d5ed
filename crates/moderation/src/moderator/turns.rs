//! Lets only so many tasks at a time work for each group, person or vote.

use std::{
    collections::HashMap,
    hash::Hash,
    sync::{Arc, Weak},
};

use parking_lot::Mutex;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

pub struct Turns<K> {
    at_a_time: usize,
    keys: Mutex<HashMap<K, Weak<Semaphore>>>,
}

impl<K: Hash + Eq> Turns<K> {
    pub fn new(at_a_time: usize) -> Self {
        Self { at_a_time, keys: Mutex::default() }
    }

    pub async fn take(&self, key: K) -> Option<OwnedSemaphorePermit> {
        let turns = {
            let mut keys = self.keys.lock();
            keys.get(&key).and_then(Weak::upgrade).unwrap_or_else(|| {
                let turns = Arc::new(Semaphore::new(self.at_a_time));
                keys.retain(|_, turns| turns.strong_count() > 0);
                keys.insert(key, Arc::downgrade(&turns));
                turns
            })
        };
        turns.acquire_owned().await.ok()
    }
}
