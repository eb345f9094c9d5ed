//! Writes a decision down: its log entry and its jobs, once, in the caller's transaction.

use ethos_domain::{ActivityKind, Cause, GroupId, MessageId, Party, PictureId, PlacedBan, Task, Timestamp};
use ethos_store::{Ban, Claim, NewActivity, NewJob, Result, Transaction};
use tokio::sync::Semaphore;

use super::Moderator;
use crate::{
    chat::Message,
    protections::{Decision, Sanction},
};

/// Whom and what a decision is about.
#[derive(Clone)]
pub struct Case {
    pub group: GroupId,
    pub subject: Party,
    pub at: Timestamp,
    pub topic: Option<MessageId>,
    pub picture: Option<PictureId>,
    /// Names the event.
    pub key: String,
    /// Names the whole post. An album's parts share it, and so one sanction and one notice.
    pub post_key: String,
}

impl Case {
    pub fn new(group: GroupId, subject: Party, at: Timestamp, key: String) -> Self {
        Self { group, subject, at, topic: None, picture: None, post_key: key.clone(), key }
    }
}

impl Moderator {
    /// For what is written for each picture. In a flood those writes queue here, and not ahead of the actioner's.
    pub(super) async fn begin_in_turn(&self) -> Result<Transaction<'_>> {
        static QUEUE: Semaphore = Semaphore::const_new(8);
        let _turn = QUEUE.acquire().await;
        self.store.begin().await
    }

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
        let mut case =
            Case::new(message.group.id, message.sender.clone(), message.sent_at, self.key(message));
        if let Some(album) = message.album {
            case.post_key = format!("{}/{}/album/{album}", case.group, case.subject.id);
        }
        Case { topic: message.topic, picture, ..case }
    }

    pub(super) async fn log(
        &self,
        tx: &mut Transaction<'_>,
        kind: ActivityKind,
        case: &Case,
        reason: String,
    ) -> Result<i64> {
        self.log_with_cause(tx, kind, case, reason, None).await
    }

    async fn log_with_cause(
        &self,
        tx: &mut Transaction<'_>,
        kind: ActivityKind,
        case: &Case,
        reason: String,
        cause: Option<Cause>,
    ) -> Result<i64> {
        // The reason may quote a message, so it stays in the database.
        tracing::info!(bot = %self.bot, group = %case.group, sender = %case.subject.id, picture = case.picture.map(|id| id.0), cause = cause.map(Cause::as_str), "{kind}");
        let entry = NewActivity {
            kind,
            actor: self.name(),
            group: Some(case.group),
            subject: Some(case.subject.clone()),
            picture: case.picture,
            reason,
            cause,
        };
        tx.log(entry).await
    }

    /// Notes that something could not be judged, so that nobody was touched. A flood of these is cut short.
    pub(super) async fn doubt(&self, case: &Case, why: String) -> Result<()> {
        if self.doubts.attempt(case.group, std::time::Instant::now()).is_err() {
            return Ok(());
        }
        let mut tx = self.store.begin().await?;
        self.log(&mut tx, ActivityKind::Unjudged, case, why).await?;
        tx.commit().await
    }

    pub(super) async fn enqueue(
        &self,
        tx: &mut Transaction<'_>,
        case: &Case,
        activity: i64,
        task: Task,
    ) -> Result<()> {
        let key = match task {
            Task::Ban { .. } | Task::Kick { .. } => format!("{}:{}", task.summary(), case.post_key),
            _ => format!("{}:{activity}", task.summary()),
        };
        tx.enqueue(NewJob { key, bot: self.bot, group: case.group, activity: Some(activity), task }).await
    }

    /// The only way from a decision to the outbox, and so the one place that honours `log_only`. Returns
    /// the log's entry.
    pub(super) async fn record(
        &self,
        tx: &mut Transaction<'_>,
        case: &Case,
        decision: Decision,
    ) -> Result<i64> {
        let settings = self.cache.settings(case.group);
        let who = case.subject.id;
        let once = Claim { key: format!("notice:{}", case.post_key), twin: None, bot: self.bot };
        let is_announced = settings.verbose && decision.is_announced && tx.claim(&once).await?;
        let notice = is_announced.then(|| self.language(case.group).removal_notice(case.picture));
        let delete = Task::Delete { messages: decision.delete.clone(), notice, topic: case.topic };
        let sanction = decision.sanction.map(|sanction| match sanction {
            Sanction::Ban => Task::Ban { who },
            Sanction::Kick => Task::Kick { who },
            Sanction::Suspend(time) => Task::Suspend { who, seconds: time.as_secs() },
        });
        let tasks: Vec<_> =
            (!decision.delete.is_empty()).then_some(delete).into_iter().chain(sanction).collect();

        if tasks.is_empty() {
            return self.log(tx, ActivityKind::Sighting, case, decision.reason).await;
        }
        if settings.log_only {
            let would: Vec<_> = tasks.iter().map(Task::summary).collect();
            let reason = format!("{} Would {}.", decision.reason, would.join(" and "));
            return self.log(tx, ActivityKind::LogOnly, case, reason).await;
        }
        let activity = self
            .log_with_cause(tx, ActivityKind::Removal, case, decision.reason, Some(decision.cause))
            .await?;
        if decision.sanction == Some(Sanction::Ban) && case.group.is_basic() {
            let placed = PlacedBan { who, restore: None, until: None };
            tx.keep_ban(Ban { activity, group: case.group, bot: self.bot, placed }, case.at).await?;
        }
        for task in tasks {
            self.enqueue(tx, case, activity, task).await?;
        }
        Ok(activity)
    }
}
