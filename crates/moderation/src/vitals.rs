//! What this process has done since it started, for `/metrics`.

use std::sync::atomic::{AtomicU64, Ordering};

pub static EVENTS_BEGUN: Count = Count::new();
/// Those that were cut off by a lost connection too.
pub static EVENTS_ENDED: Count = Count::new();
pub static POSTS: Count = Count::new();
pub static PICTURES_JUDGED: Count = Count::new();
pub static PICTURES_UNJUDGED: Count = Count::new();
pub static PICTURES_READ: Count = Count::new();
pub static READINGS_DROPPED: Count = Count::new();
pub static PICTURES_UNKEPT: Count = Count::new();
pub static JOBS_DONE: Count = Count::new();
pub static JOBS_FAILED: Count = Count::new();
pub static FAULTS: Count = Count::new();

pub struct Count(AtomicU64);

impl Count {
    const fn new() -> Self {
        Self(AtomicU64::new(0))
    }

    pub(crate) fn add_one(&self) {
        self.0.fetch_add(1, Ordering::Relaxed);
    }

    pub fn get(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }
}
