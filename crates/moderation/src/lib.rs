//! What Ethos does. [`manage`] holds the operators' use cases, shared by the console and the command
//! line. A [`Moderator`] turns one bot's events into decisions in the outbox, and an [`Actioner`]
//! carries them out. Both reach Telegram only through the [`Chat`] trait.

mod actioner;
mod alerts;
mod authority;
mod batches;
mod buttons;
mod cache;
mod census;
pub mod chat;
pub mod clock;
mod commands;
mod context;
mod directory;
mod encodings;
mod engine;
mod error;
pub mod exchange;
mod fair_queue;
pub mod federation;
mod feeds;
mod groups;
mod illustrations;
mod intake;
mod job_events;
mod learning;
mod ledger;
mod list;
pub mod manage;
mod media;
mod moderator;
mod operator_news;
mod reading;
mod scoring;
mod sent_messages;
pub mod services;
mod settings_menu;
mod spread;
mod texts;
mod throttle;
mod timers;
mod turns;
mod upkeep;
mod versions;
pub mod vitals;

pub use actioner::Actioner;
pub use alerts::raise_alerts;
pub use cache::Cache;
pub use chat::Chat;
pub use intake::panic_on;
pub use list::fingerprints::progress as fingerprint_progress;
pub use list::{Judged, Listed};
pub use moderator::Moderator;
pub use throttle::Throttle;
pub use upkeep::keep_up;

/// Runs hashing or decoding off the async threads. A panic in it surfaces in the caller.
pub async fn blocking<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    outcome_of(tokio::task::spawn_blocking(work)).await
}

async fn outcome_of<T>(work: tokio::task::JoinHandle<T>) -> T {
    match work.await {
        Ok(value) => value,
        Err(error) if error.is_panic() => std::panic::resume_unwind(error.into_panic()),
        // The runtime is shutting down, and is about to drop the caller as well.
        Err(_) => std::future::pending().await,
    }
}

/// Unlike `LruCache::new`, it takes no memory for entries that it does not have yet.
fn bounded_cache<K: std::hash::Hash + Eq, V>(most: usize) -> lru::LruCache<K, V> {
    let mut cache = lru::LruCache::unbounded();
    cache.resize(most.try_into().expect("a bound is not 0"));
    cache
}

/// `None` if the work panicked. The program's log has where.
async fn survive<T>(work: impl Future<Output = T>) -> Option<T> {
    futures::FutureExt::catch_unwind(std::panic::AssertUnwindSafe(work)).await.ok()
}
