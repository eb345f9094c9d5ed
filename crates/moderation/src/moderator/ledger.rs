//! Writes a decision down: its log entry and its jobs, once, in the caller's transaction.

use ethos_domain::{ActivityKind, GroupId, MessageId, Party, PictureId, Task, Timestamp};
use ethos_store::{Claim, NewActivity, NewJob, Result, Transaction};

use super::Moderator;
use crate::{
    chat::Message,
    protections::{Decision, Sanction},
    texts,
};

/// Whom and what a decision is about.
pub struct Case {
    pub group: GroupId,
    pub subject: Party,
    pub at: Timestamp,
    pub topic: Option<MessageId>,
    pub picture: Option<PictureId>,
    /// Cases with the same key share their jobs, which is how an album is punished once.
    pub key: String,
}

impl Moderator {
    /// Names a message. In a basic group its id means something to this bot alone.
    pub(super) fn key(&self, message: &Message) -> String {
        match message.group.id {
            group if group.is_basic() => format!("{group}/{}/{}", self.bot, message.id),
            group => format!("{group}/{}", message.id),
        }
    }

    /// `what` tells apart the things that one message can be dealt with as.
    pub(super) fn claim(&self, what: &str, message: &Message) -> Claim {
        let group = message.group.id;
        let twin = || {
            let text = ethos_matcher::md5(message.text.as_bytes());
            format!("{what}:{group}/{}/{}/{text}", message.sender.id, message.sent_at.seconds())
        };
        Claim {
            key: format!("{what}:{}", self.key(message)),
            twin: group.is_basic().then(twin),
            bot: self.bot,
        }
    }

    pub(super) fn case(&self, message: &Message, picture: Option<PictureId>) -> Case {
        Case {
            group: message.group.id,
            subject: message.sender.clone(),
            at: message.sent_at,
            topic: message.topic,
            picture,
            key: self.key(message),
        }
    }

    pub(super) async fn log(
        &self,
        tx: &mut Transaction<'_>,
        kind: ActivityKind,
        case: &Case,
        reason: String,
    ) -> Result<i64> {
        tracing::info!(bot = %self.bot, group = %case.group, sender = %case.subject.id, "{kind}: {reason:?}");
        let entry = NewActivity {
            kind,
            actor: self.cache.bot(self.bot).map_or_else(|| self.bot.to_string(), |bot| bot.name),
            group: Some(case.group),
            subject: Some(case.subject.clone()),
            picture: case.picture,
            reason,
        };
        tx.log(entry).await
    }

    pub(super) async fn enqueue(
        &self,
        tx: &mut Transaction<'_>,
        case: &Case,
        activity: i64,
        task: Task,
    ) -> Result<()> {
        let key = format!("{}:{}", task.summary(), case.key);
        tx.enqueue(NewJob { key, bot: self.bot, group: case.group, activity: Some(activity), task }).await
    }

    /// The only way from a decision to the outbox, and so the one place that honours `log_only`.
    pub(super) async fn record(
        &self,
        tx: &mut Transaction<'_>,
        case: &Case,
        decision: Decision,
    ) -> Result<()> {
        let settings = self.cache.settings(case.group);
        let who = case.subject.id;
        let notice = case
            .picture
            .filter(|_| settings.verbose && decision.sanction.is_some())
            .map(texts::removal_notice);
        let delete = Task::Delete { messages: decision.delete.clone(), notice, topic: case.topic };
        let sanction = decision.sanction.map(|sanction| match sanction {
            Sanction::Ban => Task::Ban { who },
            Sanction::Kick => Task::Kick { who },
        });
        let tasks: Vec<_> =
            (!decision.delete.is_empty()).then_some(delete).into_iter().chain(sanction).collect();

        if tasks.is_empty() {
            return self.log(tx, ActivityKind::Sighting, case, decision.reason).await.map(drop);
        }
        if settings.log_only {
            let would: Vec<_> = tasks.iter().map(Task::summary).collect();
            let reason = format!("{} Would {}.", decision.reason, would.join(" and "));
            return self.log(tx, ActivityKind::LogOnly, case, reason).await.map(drop);
        }
        let activity = self.log(tx, ActivityKind::Removal, case, decision.reason).await?;
        if decision.sanction == Some(Sanction::Ban) && case.group.is_basic() {
            tx.keep_ban(case.group, who, case.at, activity).await?;
        }
        for task in tasks {
            self.enqueue(tx, case, activity, task).await?;
        }
        Ok(())
    }
}
