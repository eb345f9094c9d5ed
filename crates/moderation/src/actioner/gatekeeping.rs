//! The jobs of challenges and votes. None of them touches a restriction that an admin placed.

use std::time::Duration;

use ethos_domain::{
    GroupId, Question, Restriction, SenderId, Task, Timestamp,
    gate::{ChallengeState, PromptState},
};
use ethos_rules::{
    challenge::{Input, Phase, phase},
    restrictions::Holder,
};
use ethos_store::{Job, Transaction};

use super::{
    progress::{Failure, HAS_ENDED, IS_RESTRICTED, Progress},
    standings::Standings,
};
use crate::{
    chat::{Chat, ChatError, Outgoing, Standing},
    context::Context,
    ledger::{challenges, votes},
};

pub struct Gatekeeping<'a> {
    pub context: &'a Context,
    pub chat: &'a dyn Chat,
}

impl Gatekeeping<'_> {
    pub async fn mute(&self, group: GroupId, who: SenderId) -> Result<Progress, Failure> {
        let standing = self.chat.standing(group, who).await?;
        let mut tx = self.context.store.begin().await?;
        let Some(challenge) = tx.latest_challenge(group, who).await? else { return Ok(HAS_ENDED) };
        let holder = self.standings().holder(standing, Some(&challenge));
        let challenge = challenges::tell(
            &mut self.context.ledger(&mut tx, group),
            &challenge,
            Input::Muting(standing, holder),
        )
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

    pub async fn unmute(&self, group: GroupId, who: SenderId) -> Result<Progress, Failure> {
        let latest = self.context.store.latest_challenge(group, who).await?;
        if latest.is_some_and(|challenge| challenge.state == ChallengeState::Waiting && !challenge.is_request)
        {
            return Ok(Progress::Skipped("They have a new challenge."));
        }
        let standing = self.chat.standing(group, who).await?;
        if !self.standings().is_our_mute(group, who, standing).await? {
            let is_like_ours =
                |found: Restriction| found.forbidden == Restriction::mute(Timestamp::now()).forbidden;
            let may_be_ours = matches!(standing, Standing::Restricted(found, by) if self.standings().is_our_bot(by) && is_like_ours(found));
            return Ok(self.standings().found_instead("mute", standing, may_be_ours));
        }
        self.chat.restrict(group, who, Restriction::NONE).await?;
        Ok(Progress::Done)
    }

    pub async fn admit(&self, group: GroupId, who: SenderId, is_approved: bool) -> Result<Progress, Failure> {
        if is_approved && !group.is_basic() {
            match self.chat.standing(group, who).await {
                Ok(Standing::Restricted(found, _)) if found.is_ban() => return Ok(IS_RESTRICTED),
                Ok(_) | Err(ChatError::Refused(_)) => {}
                Err(error) => return Err(error.into()),
            }
        }
        Ok(self.chat.answer_request(group, who, is_approved).await.map(|()| Progress::Done)?)
    }

    pub async fn ask(&self, job: &mut Job, question: Question) -> Result<Progress, Failure> {
        if self
            .context
            .store
            .prompt(question.prompt)
            .await?
            .is_none_or(|prompt| prompt.state == PromptState::Closed)
        {
            return Ok(HAS_ENDED);
        }
        let Question { text, mentions, buttons, private_to, reply_to, topic, .. } = &question;
        let message = Outgoing {
            text,
            mentions,
            buttons,
            reply_to: *reply_to,
            topic: *topic,
            nonce: job.nonce,
            ..Outgoing::default()
        };
        let error = match self.chat.send(private_to.map_or(job.group, GroupId::private), message).await {
            Ok(id) => return Ok(Progress::Sent(id)),
            Err(error) => error,
        };
        job.task = Task::Ask(match error {
            ChatError::TopicClosed if reply_to.is_none() => {
                let mut tx = self.context.store.begin().await?;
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

    fn standings(&self) -> Standings<'_> {
        Standings { context: self.context, chat: self.chat }
    }
}

/// Nobody fails a challenge that could not be shown, or that nothing holds them to.
pub async fn on_undelivered(
    context: &Context,
    tx: &mut Transaction<'_>,
    job: &Job,
) -> ethos_store::Result<()> {
    let mut ledger = context.ledger(tx, job.group);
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
