//! The jobs of challenges and votes. None of them touches a restriction that an admin placed.

use std::time::Duration;

use ethos_domain::{
    GroupId, PlacedBan, Question, Restriction, SenderId, Task, Timestamp,
    gate::{Challenge, ChallengeState, PromptState},
};
use ethos_rules::{
    challenge::{Input, Phase, phase},
    restrictions::{Holder, end_in, holder},
};
use ethos_store::{Job, Transaction};

use super::{
    Actioner, Failure, Progress,
    members::{CALLED_OFF, IS_ADMIN},
};
use crate::{
    chat::{ChatError, Outgoing, Standing},
    ledger::{challenges, votes},
};

pub(super) const HAS_ENDED: Progress = Progress::Skipped("It had ended by then.");
pub(super) const IS_RESTRICTED: Progress =
    Progress::Skipped("They are under another ban or mute, which stays as it is.");

impl Actioner {
    pub(super) async fn mute(&self, group: GroupId, who: SenderId) -> Result<Progress, Failure> {
        let standing = self.chat.standing(group, who).await?;
        let mut tx = self.store.begin().await?;
        let Some(challenge) = tx.latest_challenge(group, who).await? else { return Ok(HAS_ENDED) };
        let holder = self.holder(standing, Some(&challenge));
        let challenge =
            challenges::tell(&mut self.ledger(&mut tx, group), &challenge, Input::Muting(standing, holder))
                .await?;
        tx.commit().await?;
        match challenge.muted_until {
            _ if phase(&challenge) == Phase::Ended => Ok(HAS_ENDED),
            Some(until) if holder != Holder::Another => {
                Ok(self.chat.restrict(group, who, Restriction::mute(until)).await.map(|()| Progress::Done)?)
            }
            _ => Ok(IS_RESTRICTED),
        }
    }

    pub(super) async fn unmute(&self, group: GroupId, who: SenderId) -> Result<Progress, Failure> {
        let latest = self.store.latest_challenge(group, who).await?;
        if latest.is_some_and(|challenge| challenge.state == ChallengeState::Waiting && !challenge.is_request)
        {
            return Ok(Progress::Skipped("They have a new challenge."));
        }
        let standing = self.chat.standing(group, who).await?;
        if !self.is_our_mute(group, who, standing).await? {
            let is_like_ours =
                |found: Restriction| found.forbidden == Restriction::mute(Timestamp::now()).forbidden;
            let may_be_ours = matches!(standing, Standing::Restricted(found, by) if self.is_our_bot(by) && is_like_ours(found));
            return Ok(self.found_instead("mute", standing, may_be_ours));
        }
        self.chat.restrict(group, who, Restriction::NONE).await?;
        Ok(Progress::Done)
    }

    pub(super) async fn admit(
        &self,
        group: GroupId,
        who: SenderId,
        is_approved: bool,
    ) -> Result<Progress, Failure> {
        if is_approved && !group.is_basic() {
            match self.chat.standing(group, who).await {
                Ok(Standing::Restricted(found, _)) if found.is_ban() => return Ok(IS_RESTRICTED),
                Ok(_) | Err(ChatError::Refused(_)) => {}
                Err(error) => return Err(error.into()),
            }
        }
        Ok(self.chat.answer_request(group, who, is_approved).await.map(|()| Progress::Done)?)
    }

    /// When a ban for a time ends it leaves nothing, so it must not replace an admin's restriction.
    pub(super) async fn suspend(
        &self,
        job: &mut Job,
        who: SenderId,
        time: Duration,
    ) -> Result<Progress, Failure> {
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
        let (before, until) = (job.task.clone(), end_in(time, Timestamp::now()));
        job.task = Task::Banning(PlacedBan { who, restore: None, until: Some(until) });
        if !self.postpone(job, Duration::ZERO, None).await? {
            return Ok(CALLED_OFF);
        }
        let placed = self.chat.restrict(job.group, who, Restriction::ban(Some(until))).await;
        if let Err(ChatError::Wait(_)) = placed {
            job.task = before;
        }
        Ok(placed.map(|()| Progress::Done)?)
    }

    /// After a failure or a crash it is not known whether the ban was placed.
    pub(super) async fn resume_suspending(
        &self,
        job: &mut Job,
        who: SenderId,
        until: Timestamp,
    ) -> Result<Progress, Failure> {
        match self.standing_or(job.group, who, Standing::Absent).await? {
            Standing::Restricted(found, _) if found.is_ban() && found.until == Some(until) => {
                Ok(Progress::Done)
            }
            _ if until <= Timestamp::now() => Ok(HAS_ENDED),
            _ => self.suspend(job, who, until.since(Timestamp::now())).await,
        }
    }

    pub(super) async fn is_our_mute(
        &self,
        group: GroupId,
        who: SenderId,
        standing: Standing,
    ) -> Result<bool, Failure> {
        Ok(self.holder(standing, self.store.latest_challenge(group, who).await?.as_ref())
            == Holder::Challenge)
    }

    fn holder(&self, standing: Standing, challenge: Option<&Challenge>) -> Holder {
        holder(standing, matches!(standing, Standing::Restricted(_, by) if self.is_our_bot(by)), challenge)
    }

    pub(super) async fn ask(&self, job: &mut Job, question: Question) -> Result<Progress, Failure> {
        if self.store.prompt(question.prompt).await?.is_none_or(|prompt| prompt.state == PromptState::Closed)
        {
            return Ok(HAS_ENDED);
        }
        let Question { text, mentions, buttons, private_to, reply_to, topic, .. } = &question;
        let message =
            Outgoing { text, mentions, buttons, reply_to: *reply_to, topic: *topic, nonce: job.nonce };
        let error = match self.chat.send(private_to.map_or(job.group, GroupId::private), message).await {
            Ok(id) => return Ok(Progress::Sent(id)),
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
        Ok(Progress::Continue(Duration::ZERO))
    }

    /// Nobody fails a challenge that could not be shown, or that nothing holds them to.
    pub(super) async fn on_undelivered(
        &self,
        tx: &mut Transaction<'_>,
        job: &Job,
    ) -> ethos_store::Result<()> {
        let mut ledger = self.ledger(tx, job.group);
        match &job.task {
            Task::Ask(Question { prompt, .. }) => {
                for challenge in ledger.tx.waiting_on(*prompt).await? {
                    challenges::tell(
                        &mut ledger,
                        &challenge,
                        Input::LetOff("the challenge could not be delivered"),
                    )
                    .await?;
                }
                if let Some(vote) = ledger.tx.vote_asked_by(*prompt).await? {
                    votes::call_off(&mut ledger, &vote, "it could not be posted").await?;
                }
            }
            Task::Mute { who } => {
                if let Some(challenge) = ledger.tx.latest_challenge(job.group, *who).await? {
                    challenges::tell(&mut ledger, &challenge, Input::LetOff("the bot could not mute them"))
                        .await?;
                }
            }
            _ => {}
        }
        Ok(())
    }
}
