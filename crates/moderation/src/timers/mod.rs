//! The occasions that the clock brings one bot.

mod blacklisting;
mod challenges;
mod cleanups;
pub mod rechecks;
mod votes;

use std::time::Duration;

use self::{challenges::Challenges, cleanups::Cleanups, votes::Votes};
use crate::{census::Census, clock::OnWrites, context::Context, engine::Engine};

/// Works for as long as it is polled.
pub async fn run(context: &Context, engine: &Engine, census: &Census) {
    let (challenges, votes, cleanups) =
        (Challenges::new(context, engine), Votes::new(context, engine), Cleanups::new(context, engine));
    let on_writes =
        |milliseconds| OnWrites::new(context.store.watch_writes(), Duration::from_millis(milliseconds));
    futures::join!(
        blacklisting::follow(context, engine, census),
        on_writes(1000).run("clean up", || cleanups.tend()),
        on_writes(200).run("tend the challenges", || challenges.tend()),
        on_writes(50).run("tend the votes", || votes.tend())
    );
}
