//! What Ethos does. [`manage`] holds the operators' use cases, shared by the console and the command
//! line. A [`Moderator`] turns one bot's events into decisions in the outbox, and an [`Actioner`]
//! carries them out. Both reach Telegram only through the [`Chat`] trait.

mod actioner;
mod batches;
mod blacklist;
mod cache;
pub mod chat;
pub mod clock;
mod decoding;
pub mod exchange;
pub mod federation;
mod gate;
mod letters;
pub mod manage;
mod moderator;
mod protections;
mod removals;
mod reports;
pub mod services;
mod texts;
mod throttle;
mod upkeep;
mod versions;
pub mod vitals;

pub use actioner::Actioner;
pub use cache::{Cache, Judged, Listed};
pub use chat::Chat;
pub use moderator::{Moderator, panic_on};
pub use throttle::Throttle;
pub use upkeep::keep_up;

/// Runs hashing or decoding off the async threads. A panic in it surfaces in the caller.
pub async fn blocking<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    match tokio::task::spawn_blocking(work).await {
        Ok(value) => value,
        Err(error) if error.is_panic() => std::panic::resume_unwind(error.into_panic()),
        // The runtime is shutting down, and is about to drop the caller as well.
        Err(_) => std::future::pending().await,
    }
}

/// `None` if the work panicked. The program's log has where.
async fn survive<T>(work: impl Future<Output = T>) -> Option<T> {
    futures::FutureExt::catch_unwind(std::panic::AssertUnwindSafe(work)).await.ok()
}
