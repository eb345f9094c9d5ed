//! The jobs of challenges and votes. None of them touches a restriction that an admin placed.

use std::time::Duration;

use ethos_domain::{
    GroupId, MessageId, PlacedBan, Question, Restriction, SenderId, Task, Timestamp,
    gate::{ChallengeState, PromptState},
};
use ethos_store::{Job, Transaction};

use super::{
    Actioner, Failure, Outcome,
    members::{CALLED_OFF, IS_ADMIN, LONGEST},
};
use crate::{
    chat::{ChatError, Outgoing, Standing},
    gate,
    protections::captcha,
};

/// Telegram takes an end under 30 s away to mean for ever.
const SHORTEST: Duration = Duration::from_secs(60);
const HAS_ENDED: Outcome = Outcome::Skipped("It had ended by then.");
const IS_RESTRICTED: Outcome = Outcome::Skipped("They are under another ban or mute, which stays as it is.");

impl Actioner {
    pub(super) async fn mute(&self, group: GroupId, who: SenderId) -> Result<Outcome, Failure> {
        let standing = self.chat.standing(group, who).await?;
        let is_theirs =
            matches!(standing, Standing::Restricted(..)) && !self.is_our_mute(group, who, standing).await?;
        let mut tx = self.store.begin().await?;
        let latest = tx.latest_challenge(group, who).await?;
        let Some(mut challenge) = latest.filter(|challenge| challenge.state == ChallengeState::Waiting)
        else {
            return Ok(HAS_ENDED);
        };
        if captcha::is_vouched_for(&challenge, standing, Timestamp::now()) {
            gate::release(
                &mut tx,
                &self.moderator.name(),
                challenge,
                "they are an admin, or an admin let them in",
            )
            .await?;
            return Ok(tx.commit().await.map(|()| HAS_ENDED)?);
        }
        if is_theirs {
            return Ok(IS_RESTRICTED);
        }
        let until = end_in(self.cache.settings(group).captcha_timeout.saturating_add(captcha::PATIENCE));
        let in_force = if let Standing::Restricted(found, _) = standing { found.until } else { None };
        (challenge.was_muted_until, challenge.muted_until) = (in_force, Some(until));
        challenge.is_muted = in_force.is_some();
        tx.save_challenge(&challenge).await?;
        tx.commit().await?;
        self.chat.restrict(group, who, Restriction::mute(until)).await?;
        Ok(Outcome::Done)
    }

    pub(super) async fn unmute(&self, group: GroupId, who: SenderId) -> Result<Outcome, Failure> {
        let latest = self.store.latest_challenge(group, who).await?;
        if latest.is_some_and(|challenge| challenge.state == ChallengeState::Waiting && !challenge.is_request)
        {
            return Ok(Outcome::Skipped("They have a new challenge."));
        }
        let standing = self.chat.standing(group, who).await?;
        if !self.is_our_mute(group, who, standing).await? {
            let is_like_ours =
                |found: Restriction| found.forbidden == Restriction::mute(Timestamp::now()).forbidden;
            let may_be_ours = matches!(standing, Standing::Restricted(found, by) if self.is_our_bot(by) && is_like_ours(found));
            return Ok(self.found_instead("mute", standing, may_be_ours));
        }
        self.chat.restrict(group, who, Restriction::NONE).await?;
        Ok(Outcome::Done)
    }

    pub(super) async fn admit(
        &self,
        group: GroupId,
        who: SenderId,
        is_approved: bool,
    ) -> Result<Outcome, Failure> {
        if is_approved && !group.is_basic() {
            match self.chat.standing(group, who).await {
                Ok(Standing::Restricted(found, _)) if found.is_ban() => return Ok(IS_RESTRICTED),
                Ok(_) | Err(ChatError::Refused(_)) => {}
                Err(error) => return Err(error.into()),
            }
        }
        Ok(self.chat.answer_request(group, who, is_approved).await.map(|()| Outcome::Done)?)
    }

    /// When a ban for a time ends it leaves nothing, so it must not replace an admin's restriction.
    pub(super) async fn suspend(
        &self,
        job: &mut Job,
        who: SenderId,
        time: Duration,
    ) -> Result<Outcome, Failure> {
        if job.group.is_basic() {
            return self.remove(job.group, who).await;
        }
        match self.standing_or(job.group, who, Standing::Absent).await? {
            Standing::Admin => return Ok(IS_ADMIN),
            found @ Standing::Restricted(..) if !self.is_our_mute(job.group, who, found).await? => {
                return Ok(IS_RESTRICTED);
            }
            _ => {}
        }
        let (before, until) = (job.task.clone(), end_in(time));
        job.task = Task::Banning(PlacedBan { who, restore: None, until: Some(until) });
        if !self.postpone(job, Duration::ZERO, None).await? {
            return Ok(CALLED_OFF);
        }
        let placed = self.chat.restrict(job.group, who, Restriction::ban(Some(until))).await;
        if let Err(ChatError::Wait(_)) = placed {
            job.task = before;
        }
        Ok(placed.map(|()| Outcome::Done)?)
    }

    /// After a failure or a crash it is not known whether the ban was placed.
    pub(super) async fn resume_suspending(
        &self,
        job: &mut Job,
        who: SenderId,
        until: Timestamp,
    ) -> Result<Outcome, Failure> {
        match self.standing_or(job.group, who, Standing::Absent).await? {
            Standing::Restricted(found, _) if found.is_ban() && found.until == Some(until) => {
                Ok(Outcome::Done)
            }
            _ if until <= Timestamp::now() => Ok(HAS_ENDED),
            _ => self.suspend(job, who, until.since(Timestamp::now())).await,
        }
    }

    /// Its end is what tells it from an admin's mute that a kick of ours has put back.
    pub(super) async fn is_our_mute(
        &self,
        group: GroupId,
        who: SenderId,
        standing: Standing,
    ) -> Result<bool, Failure> {
        let Standing::Restricted(found @ Restriction { until: Some(_), .. }, by) = standing else {
            return Ok(false);
        };
        let challenge = self.store.latest_challenge(group, who).await?;
        let has_our_end =
            challenge.is_some_and(|ours| [ours.muted_until, ours.was_muted_until].contains(&found.until));
        let has_our_flags = found.until.map(Restriction::mute) == Some(found);
        Ok(has_our_end && !found.is_ban() && (self.is_our_bot(by) || has_our_flags))
    }

    pub(super) async fn ask(&self, job: &mut Job, question: Question) -> Result<Outcome, Failure> {
        if self.store.prompt(question.prompt).await?.is_none_or(|prompt| prompt.state == PromptState::Closed)
        {
            return Ok(HAS_ENDED);
        }
        let Question { text, mentions, buttons, private_to, reply_to, topic, .. } = &question;
        let message =
            Outgoing { text, mentions, buttons, reply_to: *reply_to, topic: *topic, nonce: job.nonce };
        let error = match self.chat.send(private_to.map_or(job.group, GroupId::private), message).await {
            Ok(id) => return Ok(Outcome::Sent(id)),
            Err(error) => error,
        };
        job.task = Task::Ask(match error {
            ChatError::TopicClosed if reply_to.is_none() => {
                let mut tx = self.store.begin().await?;
                tx.note_topic(job.group, *topic, false).await?;
                let next = tx.open_topic(job.group).await?;
                tx.commit().await?;
                Question { topic: Some(next.ok_or(error)?), ..question }
            }
            // One person whom the bot cannot name must not spare a whole raid.
            ChatError::Refused(_) if !mentions.is_empty() => Question { mentions: Vec::new(), ..question },
            _ => return Err(error.into()),
        });
        Ok(Outcome::Continue(Duration::ZERO))
    }

    /// The time of everyone who shares the message runs from now.
    pub(super) async fn on_shown(
        &self,
        tx: &mut Transaction<'_>,
        prompt: i64,
        message: Option<MessageId>,
    ) -> ethos_store::Result<()> {
        let Some(prompt) = tx.prompt(prompt).await? else { return Ok(()) };
        tx.update_prompt(prompt.id, PromptState::Shown, message.or(prompt.message)).await?;
        if prompt.state == PromptState::Closed {
            return gate::close(tx, prompt.id).await;
        }
        for challenge in
            tx.waiting_on(prompt.id).await?.into_iter().filter(|challenge| challenge.deadline.is_none())
        {
            self.moderator.start_time(tx, challenge).await?;
        }
        Ok(())
    }

    /// Nobody fails a challenge that could not be shown, or that nothing holds them to.
    pub(super) async fn on_undelivered(
        &self,
        tx: &mut Transaction<'_>,
        job: &Job,
    ) -> ethos_store::Result<()> {
        let name = self.moderator.name();
        match &job.task {
            Task::Ask(Question { prompt, .. }) => {
                for challenge in tx.waiting_on(*prompt).await? {
                    gate::release(tx, &name, challenge, "the challenge could not be delivered").await?;
                }
                if let Some(vote) = tx.vote_asked_by(*prompt).await? {
                    gate::cancel(tx, &name, vote, "it could not be posted").await?;
                }
            }
            Task::Mute { who } => {
                let latest = tx.latest_challenge(job.group, *who).await?;
                if let Some(challenge) = latest.filter(|challenge| challenge.state == ChallengeState::Waiting)
                {
                    gate::release(tx, &name, challenge, "the bot could not mute them").await?;
                }
            }
            _ => {}
        }
        Ok(())
    }
}

/// In whole seconds, as Telegram gives it back, and within what it takes for an end.
fn end_in(time: Duration) -> Timestamp {
    Timestamp::from_seconds((Timestamp::now() + time.clamp(SHORTEST, LONGEST)).seconds())
}
