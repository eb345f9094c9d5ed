//! What happens when someone joins a group, or asks to.

use std::{num::NonZeroUsize, sync::Arc, time::Duration};

use ethos_domain::{
    ActivityKind, BotId, Cleanup, GroupId, MessageId, Party, SenderId, Task, Timestamp,
    gate::{Challenge, ChallengeState, Newcomer},
    settings::GroupSettings,
};
use ethos_store::{Claim, NewJob, Result, Transaction};
use lru::LruCache;
use parking_lot::Mutex;
use tokio::sync::{Mutex as Latch, OwnedMutexGuard};

use super::{Moderator, blacklisting::Occasion, ledger::Case};
use crate::{
    chat::Join,
    gate,
    protections::{Sender, captcha, known_spammers},
    services::Lookup,
};

const REMEMBERED: NonZeroUsize = NonZeroUsize::new(5000).unwrap();
/// How far apart Telegram's two notices of one join may be dated.
const SAME_JOIN: Duration = Duration::from_secs(2);
/// Telegram's notice of a removal comes within this of the removal.
const AFTERMATH: Duration = Duration::from_secs(30);

/// The people who may have a challenge, so that nobody else's post costs a query. A post waits here
/// until its sender's join has been written down.
pub struct Arrivals(Mutex<LruCache<(GroupId, SenderId), Door>>);

type Door = Arc<Latch<()>>;

impl Default for Arrivals {
    fn default() -> Self {
        Self(Mutex::new(LruCache::new(REMEMBERED)))
    }
}

impl Arrivals {
    pub fn begin(&self, group: GroupId, who: SenderId) -> Option<OwnedMutexGuard<()>> {
        let latch = Arc::new(Latch::new(()));
        self.0.lock().put((group, who), Arc::clone(&latch));
        latch.try_lock_owned().ok()
    }

    pub fn remember(&self, group: GroupId, who: SenderId) {
        self.0.lock().get_or_insert((group, who), Arc::default);
    }

    pub async fn includes(&self, group: GroupId, who: SenderId) -> bool {
        let Some(latch) = self.0.lock().peek(&(group, who)).cloned() else { return false };
        drop(latch.lock().await);
        true
    }
}

impl Moderator {
    pub(super) async fn on_join(&self, join: &Join, arriving: Option<OwnedMutexGuard<()>>) -> Result<()> {
        self.census.meet(join.group, join.who.id);
        self.on_join_by_banned(join).await?;
        let is_ours = self.cache.bot(BotId(join.who.id.0)).is_some();
        let Some(settings) = self.watching(join.group).filter(|_| !is_ours) else { return Ok(()) };
        let case = Case::new(
            join.group,
            join.who.clone(),
            join.at,
            format!("{}/{}/{}", join.group, join.who.id, join.at.seconds()),
        );
        self.census.note(join.group, &join.who);
        if self.keep_out(&self.case_of_join(join), Occasion::Joined).await? {
            return Ok(());
        }
        if settings.challenges_joiners()
            && !join.group.is_basic()
            && Timestamp::now().since(join.at) < captcha::FRESH
        {
            self.challenge_joiner(join, &case, &settings).await?;
        }
        let is_new = settings.guards() != 0 && self.note_join(join).await?;
        drop(arriving);
        if is_new && settings.known_spammers {
            self.look_up(&case, false).await?;
        }
        Ok(())
    }

    pub(super) async fn on_request(&self, group: GroupId, who: Party, at: Timestamp) -> Result<()> {
        let Some(settings) = self.watching(group) else { return Ok(()) };
        let case = Case::new(group, who.clone(), at, format!("{group}/{}/request/{}", who.id, at.seconds()));
        if self.keep_out(&case, Occasion::Asked).await? {
            return Ok(());
        }
        let has_passed = self.store.newcomer(group, who.id).await?.passed_at.is_some();
        if (settings.known_spammers && !has_passed && self.look_up(&case, true).await?) || !settings.captcha {
            return Ok(());
        }
        let mut tx = self.store.begin().await?;
        let latest = tx.latest_challenge(group, who.id).await?;
        // Asking again gives no second try, and no more time.
        let has_just_failed = |challenge: &Challenge| {
            challenge.state == ChallengeState::Failed
                && challenge.is_request
                && challenge.deadline.is_some_and(|failed_at| {
                    (failed_at - SAME_JOIN..failed_at + settings.captcha_ban).contains(&at)
                })
        };
        if latest.as_ref().is_some_and(has_just_failed) && !settings.log_only {
            let reason =
                "Asked to join again too soon after failing the challenge. Their request is declined.";
            let entry = self.log(&mut tx, ActivityKind::Challenge, &case, reason.into()).await?;
            self.enqueue(&mut tx, &case, entry, Task::Admit { who: who.id, is_approved: false }).await?;
        } else if latest.is_none_or(|challenge| challenge.state != ChallengeState::Waiting)
            && let Some(challenge) = self.begin_challenge(&mut tx, &case, true, &settings).await?
        {
            self.pose(&mut tx, vec![challenge], &settings).await?;
        }
        tx.commit().await
    }

    async fn challenge_joiner(&self, join: &Join, case: &Case, settings: &GroupSettings) -> Result<()> {
        let is_let_in = match join.added_by {
            Some(adder) if !join.is_approved => {
                matches!(self.identify(join.group, adder).await, Sender::Admin | Sender::Unknown(_))
            }
            _ => join.is_approved,
        };
        let mut tx = self.store.begin().await?;
        let latest = tx.latest_challenge(join.group, join.who.id).await?;
        match latest.clone().map(|latest| (latest.state, latest.is_request, latest)) {
            Some((state, false, latest)) if join.at <= latest.joined_at + SAME_JOIN && !is_let_in => {
                // It may also be a quick return, which the mute may not have outlasted.
                if state == ChallengeState::Waiting && latest.is_muted {
                    tx.save_challenge(&Challenge { is_muted: false, ..latest.clone() }).await?;
                    gate::mute(&mut tx, &latest).await?;
                }
            }
            Some((ChallengeState::Passed, true, passed)) if !passed.has_entered => {
                tx.save_challenge(&Challenge { has_entered: true, joined_at: join.at, ..passed }).await?;
            }
            Some((ChallengeState::Passed, true, passed)) if join.at <= passed.joined_at + SAME_JOIN => {}
            Some((ChallengeState::Waiting, _, waiting)) if is_let_in => {
                gate::release(&mut tx, &self.name(), waiting, "an admin let them in").await?;
            }
            // Their time runs on. They are shown it again, since a group may hide what came before a join.
            Some((ChallengeState::Waiting, false, waiting)) if waiting.bot == self.bot => {
                tx.save_challenge(&Challenge {
                    prompt: None,
                    is_muted: false,
                    joined_at: join.at,
                    ..waiting.clone()
                })
                .await?;
                gate::close_if_unused(&mut tx, waiting.prompt).await?;
                gate::mute(&mut tx, &waiting).await?;
            }
            _ if is_let_in => {}
            _ => {
                if let Some(earlier) = latest.filter(|latest| latest.state == ChallengeState::Waiting) {
                    gate::end(&mut tx, earlier, ChallengeState::Released).await?;
                }
                if let Some(challenge) = self.begin_challenge(&mut tx, case, false, settings).await? {
                    gate::mute(&mut tx, &challenge).await?;
                }
            }
        }
        tx.commit().await
    }

    async fn begin_challenge(
        &self,
        tx: &mut Transaction<'_>,
        case: &Case,
        is_request: bool,
        settings: &GroupSettings,
    ) -> Result<Option<Challenge>> {
        if !tx.claim(&Claim { key: format!("challenge:{}", case.key), twin: None, bot: self.bot }).await? {
            return Ok(None);
        }
        let occasion = if is_request { "Asked to join" } else { "Joined" };
        if settings.log_only {
            return self
                .log(tx, ActivityKind::LogOnly, case, format!("{occasion}. Would challenge them."))
                .await
                .map(|_| None);
        }
        let earlier = tx.latest_challenge(case.group, case.subject.id).await?;
        let challenge = Challenge {
            id: 0,
            bot: self.bot,
            group: case.group,
            who: case.subject.clone(),
            is_request,
            state: ChallengeState::Waiting,
            activity: self
                .log(tx, ActivityKind::Challenge, case, format!("{occasion}, and was challenged."))
                .await?,
            prompt: None,
            joined_at: case.at,
            deadline: None,
            muted_until: None,
            was_muted_until: earlier.and_then(|earlier| earlier.muted_until),
            is_muted: false,
            has_entered: false,
        };
        tx.insert_challenge(challenge).await.map(Some)
    }

    /// Says whether they have yet to pass the checks of first messages.
    async fn note_join(&self, join: &Join) -> Result<bool> {
        let since = self.guarded_since(join.group).await?;
        let mut tx = self.store.begin().await?;
        let known = tx.newcomer(join.group, join.who.id).await?;
        if known.passed_at.is_some() || join.at + SAME_JOIN < since {
            return Ok(false);
        }
        tx.save_newcomer(join.group, join.who.id, Newcomer { joined_at: Some(join.at.max(since)), ..known })
            .await?;
        tx.commit().await.map(|()| true)
    }

    /// Says whether they are listed, and have been dealt with.
    async fn look_up(&self, case: &Case, is_request: bool) -> Result<bool> {
        let (group, who) = (case.group, case.subject.id);
        let lookup = self.services.lists.look_up(who).await;
        if let Lookup::Unknown(why) = &lookup {
            self.doubt(case, why.clone()).await?;
        }
        let Some(decision) = known_spammers::decide(&lookup, None) else { return Ok(false) };
        if self.identify(group, who).await != Sender::Other {
            return Ok(false);
        }
        let mut tx = self.store.begin().await?;
        if self.catch(&mut tx, case, decision, None).await? && is_request {
            let (key, task) = (format!("decline:{}", case.key), Task::Admit { who, is_approved: false });
            tx.enqueue(NewJob { key, bot: self.bot, group, activity: None, task }).await?;
        }
        tx.commit().await.map(|()| true)
    }

    /// Telegram's notices about a newcomer are kept in mind, and go if the newcomer does.
    pub(super) async fn on_notice(
        &self,
        group: GroupId,
        (who, by): (SenderId, SenderId),
        message: MessageId,
        at: Timestamp,
    ) -> Result<()> {
        if self.watching(group).is_none_or(|settings| settings.log_only) {
            return Ok(());
        }
        let mut tx = self.store.begin().await?;
        tx.keep_trace(group, who, message).await?;
        // Our own ban may have had to wait.
        let patience = if self.cache.bot(BotId(by.0)).is_some() { Cleanup::REACH } else { AFTERMATH };
        if tx.last_put_out(group, who).await?.is_some_and(|decided_at| at <= decided_at + patience) {
            self.erase_traces(&mut tx, group, who).await?;
        }
        tx.commit().await
    }

    pub(crate) async fn erase_traces(
        &self,
        tx: &mut Transaction<'_>,
        group: GroupId,
        who: SenderId,
    ) -> Result<()> {
        let messages = tx.take_traces(group, who).await?;
        let Some(last) = messages.last() else { return Ok(()) };
        let (key, task) =
            (format!("traces:{group}/{}/{last}", self.bot), Task::Tidy { messages, private_to: None });
        tx.enqueue(NewJob { key, bot: self.bot, group, activity: None, task }).await
    }
}
