//! Tells newcomers from established members, and checks their first messages.

use std::{
    hash::BuildHasher,
    time::{Duration, Instant},
};

use ethos_domain::{
    ActivityKind, Cause, GroupId, SenderId, Timestamp,
    gate::{ChallengeState, Newcomer},
    settings::GroupSettings,
};
use ethos_store::{Claim, Result, Transaction};
use lru::LruCache;
use parking_lot::Mutex;

use super::{Moderator, blacklisting::Occasion, ledger::Case, turns::Place};
use crate::{
    Throttle,
    chat::{ChatError, Message, Origin, Standing, Tenure, patiently},
    gate,
    protections::{
        Decision, Sender,
        first_message::{self, Outcome},
        known_spammers,
    },
    services::Lookup,
};

const REMEMBERED: usize = 50_000;
/// What someone posts this soon after being caught was on its way before their ban.
const BURST: Duration = Duration::from_secs(60);
const DAY: Duration = Duration::from_secs(24 * 3600);
const A_TICK: Duration = Duration::from_millis(1100);

/// What someone is to a group.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rank {
    /// An admin, or the linked channel.
    Exempt,
    Established,
    New(Newcomer),
    Unknown(ChatError),
}

/// Spares the posts of those who have passed a query, and the model a text that it has seen.
pub struct Passes {
    people: Mutex<LruCache<(GroupId, SenderId), Timestamp>>,
    texts: Mutex<LruCache<u64, ()>>,
    hasher: std::hash::RandomState,
    /// Short messages pass nobody, so one person's must not use up the day's calls.
    small_talk: Throttle<(GroupId, SenderId)>,
    calls: Throttle<(GroupId, SenderId)>,
}

impl Default for Passes {
    fn default() -> Self {
        Self {
            people: Mutex::new(LruCache::unbounded()),
            texts: Mutex::new(LruCache::unbounded()),
            hasher: Default::default(),
            small_talk: Throttle::new(5, DAY),
            calls: Throttle::new(30, DAY),
        }
    }
}

fn remember<K: std::hash::Hash + Eq, V>(cache: &Mutex<LruCache<K, V>>, key: K, value: V) {
    let mut cache = cache.lock();
    if cache.len() >= REMEMBERED {
        cache.pop_lru();
    }
    cache.put(key, value);
}

impl Moderator {
    /// Whoever was a member before this is established.
    pub(crate) async fn guarded_since(&self, group: GroupId) -> Result<Timestamp> {
        let wanted = self.cache.settings(group).guards();
        if self.cache.group(group).is_some_and(|state| state.guards.0 & wanted != wanted) {
            crate::upkeep::note_guards(&self.store, &self.cache).await?;
        }
        Ok(self.cache.group(group).map_or_else(Timestamp::now, |state| state.guards.1))
    }

    pub(super) async fn rank(&self, group: GroupId, who: SenderId) -> Result<Rank> {
        let mut known = self.store.newcomer(group, who).await?;
        if !who.is_person() {
            match self.identify(group, who).await {
                Sender::Admin | Sender::LinkedChannel => return Ok(Rank::Exempt),
                Sender::Unknown(why) => return Ok(Rank::Unknown(why)),
                Sender::Other | Sender::Summoner => {}
            }
        } else {
            let tenure = match patiently(|| self.chat.tenure(group, who)).await {
                Ok(tenure) if tenure.standing == Standing::Admin => return Ok(Rank::Exempt),
                Ok(tenure) => tenure,
                Err(error) => return Ok(Rank::Unknown(error)),
            };
            if matches!(tenure.standing, Standing::Restricted(found, _) if found.is_ban()) {
                return Ok(Rank::New(known));
            }
            // With no check to pass, it is the time since their join that counts.
            if self.cache.settings(group).guards() == 0 {
                known.passed_at = tenure.is_in_group.then(|| tenure.joined_at.unwrap_or(Newcomer::ALWAYS));
                return Ok(self.rank_by_pass(group, known));
            }
            let since = self.guarded_since(group).await?;
            let joined_at = match known.joined_at {
                None => self.date_of_joining(group, who, &tenure).await,
                seen => seen.max(tenure.joined_at),
            };
            if tenure.is_in_group && joined_at.is_none_or(|joined_at| joined_at < since) {
                known.passed_at = Some(Newcomer::ALWAYS);
            }
        }
        Ok(self.rank_by_pass(group, known))
    }

    fn rank_by_pass(&self, group: GroupId, known: Newcomer) -> Rank {
        let wait = self.cache.settings(group).established_after;
        if known.passed_at.is_some_and(|at| at + wait <= Timestamp::now()) {
            Rank::Established
        } else {
            Rank::New(known)
        }
    }

    /// For someone whose join was not seen. A date that moves with the clock is no date of joining.
    async fn date_of_joining(&self, group: GroupId, who: SenderId, tenure: &Tenure) -> Option<Timestamp> {
        let date = tenure.joined_at?;
        if Timestamp::now().since(date) > 2 * A_TICK || date < self.cache.group(group)?.guards.1 {
            return Some(date);
        }
        tokio::time::sleep(A_TICK).await;
        let has_moved = self.chat.tenure(group, who).await.is_ok_and(|again| again.joined_at > Some(date));
        (!has_moved || self.arrivals.includes(group, who).await).then_some(date)
    }

    pub(super) async fn screen(&self, message: &Message, place: Option<Place>) -> Result<()> {
        let (group, who) = (message.group.id, message.sender.id);
        let is_exempt = who == group.into() || message.origin == Origin::LinkedChannel;
        let Some(settings) = self.watching(group).filter(|_| !is_exempt) else { return Ok(()) };
        self.census.note(group, &message.sender);
        let is_suspect = settings.blacklist && self.cache.is_blacklisted(who);
        let has_just_come = (settings.captcha || settings.guards() != 0 || is_suspect)
            && self.arrivals.includes(group, who).await;
        if (is_suspect
            && Box::pin(self.keep_out(&self.case(message, None), Occasion::Posted(message.id))).await?)
            || (settings.captcha && has_just_come && Box::pin(self.stop_unchallenged(message)).await?)
            || settings.guards() == 0
        {
            return Ok(());
        }
        Box::pin(self.check_sender(message, settings, place)).await
    }

    async fn check_sender(
        &self,
        message: &Message,
        settings: GroupSettings,
        place: Option<Place>,
    ) -> Result<()> {
        let (group, who) = (message.group.id, message.sender.id);
        let is_flagged = settings.trust_score && self.score(message, &settings).await?;
        // What they wrote until they passed can be edited into anything, so an edit of it is checked again.
        // A guest bot's words are not theirs, so their pass does not cover those either.
        let is_settled = |passed_at: Timestamp| {
            !(settings.llm
                && (message.is_guests_answer() || (message.is_edit && message.sent_at <= passed_at)))
        };
        if self.passes.people.lock().get(&(group, who)).copied().is_some_and(is_settled) {
            return Ok(());
        }
        let Ok(_place) = self.screenings_in_hand.try_acquire() else {
            return self
                .doubt(
                    &self.case(message, None),
                    "Their message was not checked: too many were waiting.".into(),
                )
                .await;
        };
        if let Some(place) = &place {
            place.wait().await;
        }
        let _turn = self.screenings.take((group, who)).await;
        let known = self.store.newcomer(group, who).await?;
        if let Some(passed_at) = known.passed_at {
            remember(&self.passes.people, (group, who), passed_at);
        }
        if known.passed_at.is_some_and(is_settled) {
            return Ok(());
        }
        match self.rank(group, who).await? {
            Rank::Unknown(why) => {
                self.doubt(&self.case(message, None), format!("Their message was not checked. {why}")).await
            }
            Rank::Exempt if known.passed_at.is_some() => Ok(()),
            Rank::Established if settings.llm && message.is_guests_answer() => {
                self.passes_the_model(message, &settings, Sender::Summoner).await.map(drop)
            }
            Rank::Exempt | Rank::Established if known.passed_at.is_none() => {
                let mut tx = self.store.begin().await?;
                tx.save_newcomer(group, who, Newcomer::passed(Newcomer::ALWAYS)).await?;
                tx.commit().await
            }
            _ => self.check_first_message(message, known, &settings, is_flagged).await,
        }
    }

    async fn check_first_message(
        &self,
        message: &Message,
        known: Newcomer,
        settings: &GroupSettings,
        is_flagged: bool,
    ) -> Result<()> {
        let (case, who) = (self.case(message, None), message.sender.id);
        if known.caught_at.is_some_and(|caught_at| message.sent_at <= caught_at + BURST) {
            let cause = if settings.llm { Cause::Model } else { Cause::KnownSpammer };
            return self.remove_first(message, first_message::after_being_caught(message.id, cause)).await;
        }
        let lookup = match settings.known_spammers && who.is_person() && known.passed_at.is_none() {
            true => self.services.lists.look_up(who).await,
            false => Lookup::Clean,
        };
        if let Some(decision) = known_spammers::decide(&lookup, Some(message.id)) {
            return self.remove_first(message, decision).await;
        }
        if settings.llm && !self.passes_the_model(message, settings, Sender::Other).await? {
            return Ok(());
        }
        if let Lookup::Unknown(why) = lookup {
            return self.doubt(&case, why).await;
        }
        if known.passed_at.is_some()
            || is_flagged
            || message.is_guests_answer()
            || !first_message::is_real(&message.text)
        {
            return Ok(());
        }
        let mut tx = self.store.begin().await?;
        tx.pass_newcomer(case.group, who).await?;
        self.log(&mut tx, ActivityKind::Check, &case, "Their first message passed.".into()).await?;
        tx.commit().await
    }

    async fn passes_the_model(
        &self,
        message: &Message,
        settings: &GroupSettings,
        sender_is: Sender,
    ) -> Result<bool> {
        let Some(specimen) = first_message::specimen(message, self.own_quote(message).await) else {
            return Ok(true);
        };
        // An update may come twice.
        let digest = self.passes.hasher.hash_one((message.group.id, message.id, &specimen));
        if self.passes.texts.lock().contains(&digest) {
            return Ok(false);
        }
        let (sender, now) = ((message.group.id, message.sender.id), Instant::now());
        if first_message::is_small_talk(&specimen) && self.passes.small_talk.attempt(sender, now).is_err() {
            return Ok(false);
        }
        if !first_message::is_real(&specimen.text) && self.passes.calls.attempt(sender, now).is_err() {
            let why = "Their message was not sent to the model: they have posted too many short ones.";
            return self.doubt(&self.case(message, None), why.into()).await.map(|()| false);
        }
        let judgement = match self.services.model.judge(&self.store, &specimen, settings.trusted).await? {
            Ok(judgement) => judgement,
            Err(why) => return self.doubt(&self.case(message, None), why).await.map(|()| false),
        };
        let outcome = first_message::decide(&judgement, message.id, settings.voting);
        let has_passed = matches!(outcome, Outcome::Passed);
        match outcome {
            Outcome::Passed => {}
            Outcome::Spam(decision) if sender_is == Sender::Summoner => {
                self.remove_first(message, decision.sparing_summoner()).await?
            }
            Outcome::Spam(decision) => self.remove_first(message, decision).await?,
            Outcome::Suspect(reason) => self.put_to_the_vote(message, reason).await?,
        }
        // Only now, or a verdict that could not be stored would be lost to the next attempt.
        remember(&self.passes.texts, digest, ());
        Ok(has_passed)
    }

    async fn remove_first(&self, message: &Message, decision: Decision) -> Result<()> {
        self.recall_album(message, message.is_edit).await;
        let mut tx = self.store.begin().await?;
        self.catch(&mut tx, &self.case(message, None), decision, Some(message)).await?;
        tx.commit().await
    }

    /// Records a decision against a newcomer, once. False if nobody is touched by it.
    pub(super) async fn catch(
        &self,
        tx: &mut Transaction<'_>,
        case: &Case,
        decision: Decision,
        post: Option<&Message>,
    ) -> Result<bool> {
        let (group, who, is_ban) = (case.group, case.subject.id, decision.sanction.is_some());
        if !tx.claim(&Claim { key: format!("caught:{}", case.key), twin: None, bot: self.bot }).await? {
            return Ok(false);
        }
        match post {
            Some(post) => self.record_with_album(tx, case, decision, post).await?,
            None => self.record(tx, case, decision).await?,
        };
        if self.cache.settings(group).log_only || !is_ban {
            return Ok(false);
        }
        self.passes.people.lock().pop(&(group, who));
        let now = Some(Timestamp::now());
        tx.save_newcomer(group, who, Newcomer { joined_at: now, passed_at: None, caught_at: now }).await?;
        if let Some(waiting) =
            tx.latest_challenge(group, who).await?.filter(|latest| latest.state == ChallengeState::Waiting)
        {
            gate::end(tx, waiting, ChallengeState::Failed).await?;
        }
        self.erase_traces(tx, group, who).await.map(|()| true)
    }
}
