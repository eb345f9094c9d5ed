//! Answers a command once: in the group, or where that must stay silent, in private.

use ethos_domain::{ActivityKind, JobKey, Task, Timestamp, commands::Invocation};
use ethos_rules::{Case, Effect, Once, Order};
use ethos_store::{NewJob, Result, Transaction};

use crate::{chat::Message, context::Context, ledger::private_messages, texts};

pub struct Answering<'a> {
    pub context: &'a Context,
    /// If it has waited for a press, its sender is whoever pressed.
    pub command: &'a Message,
    pub case: Case,
    pub waited: Option<Waited>,
}

/// For a command that has waited for an admin's press.
#[derive(Clone, Copy)]
pub struct Waited {
    pub entry: i64,
    /// The admin is not in the group's chat, and is answered where they pressed.
    pub is_a_members_report: bool,
}

impl<'a> Answering<'a> {
    pub fn to(context: &'a Context, command: &'a Message) -> Self {
        Self { context, command, case: Case::of_post(context.bot, command), waited: None }
    }

    /// An update may come twice, and to each of our bots. A button may be pressed by several admins.
    pub async fn is_first(&self, tx: &mut Transaction<'_>) -> Result<bool> {
        match self.waited {
            Some(waited) => tx.close_waiting_command(waited.entry).await,
            None => tx.claim(&self.context.claim(self.case.event.claim(Once::Command))).await,
        }
    }

    pub async fn log_and_answer(
        &self,
        tx: &mut Transaction<'_>,
        kind: ActivityKind,
        about: &Case,
        reason: String,
        answer: String,
    ) -> Result<()> {
        let entry = self.context.ledger(tx, about.group).log(kind, about, reason).await?;
        self.answer(tx, Some(entry), answer).await
    }

    /// It is a step of `entry`, if the command has one in the log.
    pub async fn answer(&self, tx: &mut Transaction<'_>, entry: Option<i64>, text: String) -> Result<()> {
        self.say(tx, entry, text, None).await
    }

    /// The answer and the command both go again, as a notice does.
    pub async fn answer_briefly(
        &self,
        tx: &mut Transaction<'_>,
        entry: Option<i64>,
        text: String,
    ) -> Result<()> {
        let (context, group) = (self.context, self.case.group);
        let lifetime = context.cache.settings(group).notice_timeout;
        self.say(tx, entry, text, Some(lifetime.as_secs())).await?;
        let is_ours_to_tidy =
            !ethos_rules::log_only::touches_nobody(&context.cache.settings(group)) && self.may_delete();
        if self.is_discreet() || !is_ours_to_tidy {
            return Ok(());
        }
        let (key, task) =
            (JobKey::Answer("expiry", self.case.event.to_string()).to_string(), self.deletion());
        tx.enqueue_for(
            NewJob { key, bot: context.bot, group, activity: None, task },
            Timestamp::now() + lifetime,
        )
        .await
    }

    async fn say(
        &self,
        tx: &mut Transaction<'_>,
        entry: Option<i64>,
        text: String,
        lifetime: Option<u64>,
    ) -> Result<()> {
        let (context, Message { id, topic, group, sender, .. }) = (self.context, self.command);
        if self.waited.is_some_and(|waited| waited.is_a_members_report) {
            return Ok(());
        }
        if !self.is_discreet() {
            let task = Task::Say { text, reply_to: Some(*id), topic: *topic, lifetime };
            return context.ledger(tx, group.id).write(&self.case, vec![self.step(entry, task)]).await;
        }
        context.ledger(tx, group.id).write(&self.case, self.hiding(entry)).await?;
        let text = format!("{}\n{text}", texts::one_line(&group.name()));
        let key = entry.map_or_else(|| self.key("private answer"), JobKey::PrivateAnswer);
        private_messages::write(tx, key, context.bot, sender, text, entry).await
    }

    /// What deletes a command that is not to be seen.
    pub fn hiding(&self, entry: Option<i64>) -> Vec<Effect> {
        (self.is_discreet() && self.may_delete())
            .then(|| self.step(entry, self.deletion()))
            .into_iter()
            .collect()
    }

    pub fn is_discreet(&self) -> bool {
        self.context.cache.settings(self.case.group).discreet
            || Invocation::parse(&self.command.text)
                .is_some_and(|invocation| invocation.command.is_always_discreet())
    }

    /// For a job that belongs to no entry in the log.
    pub fn key(&self, what: &'static str) -> JobKey {
        JobKey::Answer(what, self.case.event.to_string())
    }

    fn may_delete(&self) -> bool {
        self.context.directory().rights(self.context.bot, self.case.group).delete
    }

    fn deletion(&self) -> Task {
        Task::Tidy { messages: vec![self.command.id], private_to: None }
    }

    pub fn step(&self, entry: Option<i64>, task: Task) -> Effect {
        let key = entry.map_or_else(|| self.key(task.summary()), |entry| JobKey::Step(task.summary(), entry));
        Effect::Enqueue(Order { key, bot: self.context.bot, entry, task })
    }
}
