//! The occasions that the clock brings one bot.

mod blacklisting;
mod challenges;
mod cleanups;
pub mod rechecks;
mod votes;

use std::time::Duration;

use self::{challenges::Challenges, cleanups::Cleanups, votes::Votes};
use crate::{census::Census, clock::every, context::Context, engine::Engine};

/// Works for as long as it is polled.
pub async fn run(context: &Context, engine: &Engine, census: &Census) {
    let (challenges, votes, cleanups) =
        (Challenges::new(context, engine), Votes::new(context, engine), Cleanups::new(context, engine));
    futures::join!(
        blacklisting::follow(context, engine, census),
        every(Duration::from_secs(1), "clean up", || cleanups.tend()),
        every(Duration::from_millis(200), "tend the challenges", || challenges.tend()),
        every(Duration::from_millis(50), "tend the votes", || votes.tend())
    );
}
