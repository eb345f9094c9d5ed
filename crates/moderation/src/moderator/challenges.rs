//! Join challenges from their posing to their end: the message, the presses and the clock.

use std::{
    collections::{BTreeMap, HashMap},
    sync::atomic::Ordering,
    time::Duration,
};

use ethos_domain::{
    ActivityKind, GroupId, Question, RunLevel, Task, Timestamp,
    gate::{Challenge, ChallengeState, Prompt, PromptState},
    settings::GroupSettings,
};
use ethos_store::{Result, Transaction};
use futures::{StreamExt, stream};
use parking_lot::Mutex;

use super::{MINUTE, Moderator, ledger::Case};
use crate::{
    chat::{ChatError, Message, Press},
    gate,
    protections::captcha::{self, Puzzle},
    texts,
};

/// Few enough that the newcomers behind them are not kept from their challenge.
const EXPIRED_AT_A_TIME: usize = 40;
const CALLS_AT_A_TIME: usize = 8;

#[derive(Default)]
pub struct Pace {
    /// When each group was sent its challenges of the last minute.
    posed: Mutex<HashMap<GroupId, Vec<Timestamp>>>,
    /// Until when Telegram is not to be asked about a group's expired challenges.
    resting: Mutex<HashMap<GroupId, Timestamp>>,
}

impl Pace {
    fn take_turn(&self, group: GroupId, now: Timestamp) -> bool {
        let mut posed = self.posed.lock();
        posed.retain(|_, times| {
            times.retain(|at| now.since(*at) < MINUTE);
            !times.is_empty()
        });
        let times = posed.entry(group).or_default();
        let is_due = times.last().is_none_or(|last| now.since(*last) >= captcha::pause_after(times.len()));
        times.extend(is_due.then_some(now));
        is_due
    }
}

impl Moderator {
    pub(super) async fn tend_challenges(&self) -> Result<()> {
        if self.was_away.swap(false, Ordering::Relaxed) {
            self.give_time_again().await.inspect_err(|_| self.was_away.store(true, Ordering::Relaxed))?;
        }
        let mut by_group: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for challenge in self.store.waiting_challenges(self.bot).await? {
            by_group.entry(challenge.group).or_default().push(challenge);
        }
        let (mut expired, now) = (Vec::new(), Timestamp::now());
        self.pace.resting.lock().retain(|_, until| *until > now);
        for (group, waiting) in by_group {
            let settings = self.cache.settings(group);
            let is_stuck = |challenge: &Challenge| {
                challenge.deadline.is_none()
                    && now.since(challenge.joined_at) > captcha::FRESH + captcha::PATIENCE
            };
            let (doomed, waiting): (Vec<_>, Vec<_>) = waiting
                .into_iter()
                .partition(|challenge| self.why_it_is_off(challenge).is_some() || is_stuck(challenge));
            for challenge in doomed {
                self.release(
                    challenge.id,
                    self.why_it_is_off(&challenge).unwrap_or("the challenge could not be shown in time"),
                )
                .await?;
            }
            let is_sending = waiting.iter().any(|challenge| {
                !challenge.is_request && challenge.prompt.is_some() && challenge.deadline.is_none()
            });
            if !is_sending
                && waiting.iter().any(|challenge| challenge.prompt.is_none())
                && self.pace.take_turn(group, now)
            {
                let mut tx = self.store.begin().await?;
                let mut unposed = tx.waiting_challenges(self.bot).await?;
                unposed.retain(|challenge| challenge.group == group && challenge.prompt.is_none());
                self.pose(&mut tx, unposed, &settings).await?;
                tx.commit().await?;
            }
            if !self.pace.resting.lock().contains_key(&group) {
                expired.extend(
                    waiting
                        .into_iter()
                        .filter(|challenge| challenge.deadline.is_some_and(|deadline| deadline <= now)),
                );
            }
        }
        if expired.is_empty() || !self.chat.is_caught_up().await {
            return Ok(());
        }
        expired.truncate(EXPIRED_AT_A_TIME);
        let outcomes =
            stream::iter(expired).map(|challenge| self.expire(challenge)).buffer_unordered(CALLS_AT_A_TIME);
        outcomes.collect::<Vec<_>>().await.into_iter().collect()
    }

    fn why_it_is_off(&self, challenge: &Challenge) -> Option<&'static str> {
        let (group, settings) = (challenge.group, self.cache.settings(challenge.group));
        let reasons = [
            (!settings.captcha, "the challenge was turned off"),
            (settings.discreet && !challenge.is_request, "the group was set to discreet"),
            (settings.log_only, "the group was set to log_only"),
            (
                self.cache.bot(self.bot).is_none_or(|bot| bot.run_level < RunLevel::Watch),
                "the bot's run level was lowered",
            ),
            (self.cache.bot(self.bot).is_some_and(|bot| !bot.runs_here()), "the bot was deactivated"),
            (!self.cache.rights(self.bot, group).is_present(), "the bot is no longer in the group"),
        ];
        reasons.into_iter().find_map(|(holds, why)| holds.then_some(why))
    }

    /// One message for all of these, who are of one group, or are one person who asked to join it.
    pub(super) async fn pose(
        &self,
        tx: &mut Transaction<'_>,
        challenges: Vec<Challenge>,
        settings: &GroupSettings,
    ) -> Result<()> {
        let Some(first) = challenges.first() else { return Ok(()) };
        let (group, private_to, puzzle) =
            (first.group, first.is_request.then_some(first.who.id), Puzzle::new(&mut rand::rng()));
        let prompt = tx.insert_prompt(self.bot, group, private_to, puzzle.answer).await?;
        let title = private_to.and(self.cache.group(group)).map(|state| state.group.name());
        let text = self.language(group).challenge(title.as_deref(), puzzle.thing(), settings.captcha_timeout);
        let mut question =
            Question { prompt, text, buttons: puzzle.buttons(prompt), private_to, ..Question::default() };
        if private_to.is_none() {
            let (names, mentions) =
                texts::roll_call(&challenges.iter().map(|challenge| &challenge.who).collect::<Vec<_>>());
            question = Question {
                text: format!("{names}\n{}", question.text),
                mentions,
                topic: tx.open_topic(group).await?,
                ..question
            };
        }
        gate::enqueue(tx, first, format!("ask:{prompt}"), Task::Ask(question)).await?;
        for challenge in challenges {
            tx.save_challenge(&Challenge { prompt: Some(prompt), ..challenge }).await?;
        }
        Ok(())
    }

    /// Gives them the challenge's whole time from now, and a mute that outlasts it.
    pub(crate) async fn start_time(&self, tx: &mut Transaction<'_>, mut challenge: Challenge) -> Result<()> {
        let deadline = Timestamp::now() + self.cache.settings(challenge.group).captcha_timeout;
        challenge.deadline = Some(deadline);
        tx.save_challenge(&challenge).await?;
        if challenge.muted_until.is_some_and(|until| until < deadline + MINUTE) {
            gate::mute(tx, &challenge).await?;
        }
        Ok(())
    }

    /// Telegram does not keep the presses that a bot misses.
    async fn give_time_again(&self) -> Result<()> {
        let mut tx = self.store.begin().await?;
        for challenge in tx.waiting_challenges(self.bot).await? {
            self.arrivals.remember(challenge.group, challenge.who.id);
            if challenge.muted_until.is_some_and(|until| until <= Timestamp::now()) {
                gate::release(
                    &mut tx,
                    &self.name(),
                    challenge,
                    "the bot was away until their mute had ended",
                )
                .await?;
            } else if challenge.deadline.is_some() {
                self.start_time(&mut tx, challenge).await?;
            }
        }
        tx.commit().await
    }

    /// Telegram's answer comes behind any press of theirs, which must then have been read and dealt with.
    async fn expire(&self, challenge: Challenge) -> Result<()> {
        let (group, now) = (challenge.group, Timestamp::now());
        match self.chat.standing(group, challenge.who.id).await {
            Ok(standing) if captcha::is_vouched_for(&challenge, standing, now) => {
                return self.release(challenge.id, "an admin let them in").await;
            }
            Ok(_) => {}
            Err(ChatError::Refused(_)) if challenge.is_request => {}
            Err(ChatError::Refused(_)) => {
                return self.release(challenge.id, "Telegram would not say how they stand").await;
            }
            Err(error) => {
                let pause = if let ChatError::Wait(wait) = error { wait } else { Duration::from_secs(2) };
                self.pace.resting.lock().insert(group, now + pause);
                return Ok(());
            }
        }
        if !self.chat.is_caught_up().await || !self.pressers.is_empty(&challenge.who.id) {
            return Ok(());
        }
        let mut tx = self.store.begin().await?;
        if let Some(challenge) =
            tx.waiting_challenge(challenge.id).await?.filter(|_| !self.was_away.load(Ordering::Relaxed))
        {
            self.fail(&mut tx, challenge, false).await?;
        }
        tx.commit().await
    }

    async fn release(&self, id: i64, why: &str) -> Result<()> {
        let mut tx = self.store.begin().await?;
        if let Some(challenge) = tx.waiting_challenge(id).await? {
            gate::release(&mut tx, &self.name(), challenge, why).await?;
        }
        tx.commit().await
    }

    async fn fail(&self, tx: &mut Transaction<'_>, challenge: Challenge, was_wrong: bool) -> Result<()> {
        if let Some(why) = self.why_it_is_off(&challenge) {
            return gate::release(tx, &self.name(), challenge, why).await;
        }
        let (case, decision) = (
            case_of(&challenge),
            captcha::failed(was_wrong, self.cache.settings(challenge.group).captcha_ban),
        );
        if challenge.is_request {
            self.log(
                tx,
                ActivityKind::Challenge,
                &case,
                format!("{} Their request is declined.", decision.reason),
            )
            .await?;
        } else {
            self.record(tx, &case, decision).await?;
            self.erase_traces(tx, case.group, case.subject.id).await?;
        }
        gate::end(tx, challenge, ChallengeState::Failed).await
    }

    /// It is judged for the presser alone. Returns the key of what to tell them.
    pub(super) async fn on_answer(&self, press: &Press, prompt: Prompt, place: u8) -> Result<&'static str> {
        let mut tx = self.store.begin().await?;
        let is_theirs = |challenge: &Challenge| {
            challenge.state == ChallengeState::Waiting && challenge.prompt == Some(prompt.id)
        };
        let challenge = tx.latest_challenge(prompt.group, press.who).await?.filter(is_theirs);
        let Some(challenge) = challenge.filter(|_| prompt.state != PromptState::Closed) else {
            return Ok("challenge-not-yours");
        };
        if prompt.message.is_none() && prompt.state == PromptState::Shown {
            tx.update_prompt(prompt.id, prompt.state, Some(press.message)).await?;
        }
        let is_right = place == prompt.answer;
        if is_right {
            self.log(
                &mut tx,
                ActivityKind::Challenge,
                &case_of(&challenge),
                "Passed the join challenge.".into(),
            )
            .await?;
            gate::end(&mut tx, challenge, ChallengeState::Passed).await?;
        } else {
            self.fail(&mut tx, challenge, true).await?;
        }
        tx.commit().await.map(|()| if is_right { "challenge-passed" } else { "challenge-failed" })
    }

    /// Deletes what someone posts ahead of their mute, and says whether this was that.
    pub(super) async fn stop_unchallenged(&self, message: &Message) -> Result<bool> {
        let (group, who) = (message.group.id, message.sender.id);
        let is_unmet = |challenge: &Challenge| {
            challenge.state == ChallengeState::Waiting
                && !challenge.is_request
                && (challenge.joined_at
                    ..challenge.muted_until.unwrap_or(challenge.joined_at + captcha::FRESH))
                    .contains(&message.sent_at)
        };
        let Some(challenge) = self.store.latest_challenge(group, who).await?.filter(is_unmet) else {
            return Ok(false);
        };
        let Ok(standing) = crate::chat::patiently(|| self.chat.standing(group, who)).await else {
            return Ok(false);
        };
        if captcha::is_vouched_for(&challenge, standing, Timestamp::now()) {
            return self.release(challenge.id, "an admin let them in").await.map(|()| false);
        }
        let mut tx = self.store.begin().await?;
        if tx.claim(&self.claim("unchallenged", message)).await? {
            self.record(&mut tx, &self.case(message, None), captcha::posted_too_soon(message.id)).await?;
        }
        tx.commit().await.map(|()| true)
    }
}

fn case_of(challenge: &Challenge) -> Case {
    Case::new(challenge.group, challenge.who.clone(), Timestamp::now(), format!("challenge/{}", challenge.id))
}
