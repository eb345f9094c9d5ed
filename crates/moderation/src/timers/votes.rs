//! Has the votes looked at that may be decided, or out of time.

use std::time::Duration;

use ethos_domain::{Timestamp, gate::Vote};
use ethos_rules::{Case, Occasion};
use ethos_store::Result;
use futures::future::join_all;

use crate::{clock, context::Context, engine::Engine, throttle::Throttle};

pub struct Votes<'a> {
    context: &'a Context,
    engine: &'a Engine,
    /// Spent for a vote whose verdict has just had to wait for Telegram.
    stalled: Throttle<i64>,
}

impl<'a> Votes<'a> {
    pub fn new(context: &'a Context, engine: &'a Engine) -> Self {
        Self { context, engine, stalled: Throttle::new(1, Duration::from_secs(10)) }
    }

    /// Says whether any is open.
    pub async fn tend(&self) -> Result<bool> {
        clock::nap(Duration::from_millis(500), self.engine.presses().ballots.notified()).await;
        let mut open = self.context.store.open_votes(self.context.bot).await?;
        let is_any_open = !open.is_empty();
        open.retain(|vote| !self.stalled.is_spent(&vote.id, clock::instant()));
        join_all(open.iter().map(|vote| self.look_at(vote))).await.into_iter().collect::<Result<()>>()?;
        Ok(is_any_open)
    }

    async fn look_at(&self, vote: &Vote) -> Result<()> {
        let case = Case::of_vote(vote, Timestamp::now());
        if self.engine.inquire(Occasion::VoteDue(vote), &case).run().await?.unsure.is_some() {
            let _ = self.stalled.attempt(vote.id, clock::instant());
        }
        Ok(())
    }
}
