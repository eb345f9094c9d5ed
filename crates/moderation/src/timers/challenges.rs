//! Asks those who have joined, at a pace that Telegram allows, and tells their challenges the time.

use std::{
    collections::{BTreeMap, HashMap},
    time::Duration,
};

use ethos_domain::{GroupId, Timestamp, gate::Challenge};
use ethos_rules::{
    Case, Occasion,
    challenge::{Input, Phase, Terms, is_overdue, pause_after, phase, step},
};
use ethos_store::{Result, Scope};
use futures::{StreamExt, stream};
use parking_lot::Mutex;

use crate::{chat::ChatError, context::Context, engine::Engine, ledger::challenges};

/// Few enough that the newcomers behind them are not kept from their challenge.
const EXPIRED_AT_A_TIME: usize = 40;
const CALLS_AT_A_TIME: usize = 8;
const MINUTE: Duration = Duration::from_secs(60);

pub struct Challenges<'a> {
    context: &'a Context,
    engine: &'a Engine,
    /// When each group was sent its challenges of the last minute.
    asked: Mutex<HashMap<GroupId, Vec<Timestamp>>>,
    /// Until when Telegram is not to be asked about a group's expired challenges.
    resting: Mutex<HashMap<GroupId, Timestamp>>,
}

impl<'a> Challenges<'a> {
    pub fn new(context: &'a Context, engine: &'a Engine) -> Self {
        Self { context, engine, asked: Mutex::default(), resting: Mutex::default() }
    }

    /// Says whether anyone is waiting.
    pub async fn tend(&self) -> Result<bool> {
        let (context, presses) = (self.context, self.engine.presses());
        if presses.take_interruption() {
            self.give_time_again().await.inspect_err(|_| presses.note_interruption())?;
        }
        let mut by_group: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for challenge in context.store.waiting_challenges(context.bot).await? {
            by_group.entry(challenge.group).or_default().push(challenge);
        }
        let (is_any_waiting, mut expired, now) = (!by_group.is_empty(), Vec::new(), Timestamp::now());
        self.resting.lock().retain(|_, until| *until > now);
        for (group, waiting) in by_group {
            let terms = Terms::new(&context.cache.settings(group), Some(context.duty(group)), now);
            let (waiting, ending): (Vec<_>, Vec<_>) =
                waiting.into_iter().partition(|challenge| step(challenge, Input::Tick, &terms).1.is_empty());
            for challenge in ending {
                self.tick(&challenge, &terms).await?;
            }
            let any_is =
                |wanted| waiting.iter().any(|challenge| !challenge.is_request && phase(challenge) == wanted);
            if !any_is(Phase::BeingAsked) && any_is(Phase::Unasked) && self.take_turn(group, now) {
                self.ask(group).await?;
            }
            if !self.resting.lock().contains_key(&group) {
                expired.extend(waiting.into_iter().filter(|challenge| is_overdue(challenge, now)));
            }
        }
        if expired.is_empty() || !context.chat.is_caught_up().await {
            return Ok(is_any_waiting);
        }
        expired.truncate(EXPIRED_AT_A_TIME);
        let done =
            stream::iter(expired).map(|challenge| self.expire(challenge)).buffer_unordered(CALLS_AT_A_TIME);
        done.collect::<Vec<_>>().await.into_iter().collect::<Result<()>>().map(|()| true)
    }

    /// Telegram does not keep the presses that a bot misses.
    async fn give_time_again(&self) -> Result<()> {
        let mut tx = self.context.store.begin().await?;
        for challenge in tx.waiting_challenges(self.context.bot).await? {
            self.engine.arrivals().remember(challenge.group, challenge.who.id);
            challenges::tell(
                &mut self.context.ledger(&mut tx, challenge.group),
                &challenge,
                Input::Interrupted,
            )
            .await?;
        }
        tx.commit().await
    }

    async fn tick(&self, challenge: &Challenge, terms: &Terms) -> Result<()> {
        let mut tx = self.context.store.begin_in(Scope::Group(challenge.group)).await?;
        let Some(challenge) = tx.waiting_challenge(challenge.id).await? else { return Ok(()) };
        let (case, effects) =
            (Case::of_challenge(&challenge, terms.now), step(&challenge, Input::Tick, terms).1);
        self.context.ledger(&mut tx, case.group).write(&case, effects).await?;
        tx.commit().await
    }

    fn take_turn(&self, group: GroupId, now: Timestamp) -> bool {
        let mut asked = self.asked.lock();
        asked.retain(|_, times| {
            times.retain(|at| now.since(*at) < MINUTE);
            !times.is_empty()
        });
        let times = asked.entry(group).or_default();
        let is_due = times.last().is_none_or(|last| now.since(*last) >= pause_after(times.len()));
        times.extend(is_due.then_some(now));
        is_due
    }

    async fn ask(&self, group: GroupId) -> Result<()> {
        let mut tx = self.context.store.begin_in(Scope::Group(group)).await?;
        let mut unasked = tx.waiting_challenges(self.context.bot).await?;
        unasked.retain(|challenge| challenge.group == group && phase(challenge) == Phase::Unasked);
        challenges::ask(&mut self.context.ledger(&mut tx, group), &unasked).await?;
        tx.commit().await
    }

    async fn expire(&self, challenge: Challenge) -> Result<()> {
        let case = Case::of_challenge(&challenge, Timestamp::now());
        if let Some(error) =
            self.engine.inquire(Occasion::ChallengeDue(&challenge), &case).run().await?.unsure
        {
            let pause = if let ChatError::Wait(wait) = error { wait } else { Duration::from_secs(2) };
            self.resting.lock().insert(case.group, case.at + pause);
        }
        Ok(())
    }
}
