//! Answers a command once: in the group, or where that must stay silent, in private.

use ethos_domain::{ActivityKind, JobKey, Task, commands::Invocation};
use ethos_rules::{Case, Effect, Once, Order};
use ethos_store::{Result, Transaction};

use crate::{chat::Message, context::Context, ledger::private_messages, texts};

pub struct Answering<'a> {
    context: &'a Context,
    command: &'a Message,
    pub case: Case,
}

impl<'a> Answering<'a> {
    pub fn to(context: &'a Context, command: &'a Message) -> Self {
        Self { context, command, case: Case::of_post(context.bot, command) }
    }

    /// An update may come twice, and to each of our bots.
    pub async fn is_first(&self, tx: &mut Transaction<'_>) -> Result<bool> {
        tx.claim(&self.context.claim(self.case.event.claim(Once::Command))).await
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
        self.answer(tx, entry, answer).await
    }

    pub async fn answer(&self, tx: &mut Transaction<'_>, entry: i64, text: String) -> Result<()> {
        let (context, Message { id, topic, group, sender, .. }) = (self.context, self.command);
        if !self.is_discreet() {
            let task = Task::Say { text, reply_to: Some(*id), topic: *topic, lifetime: None };
            return context.ledger(tx, group.id).write(&self.case, vec![self.step(entry, task)]).await;
        }
        context.ledger(tx, group.id).write(&self.case, self.hiding(entry)).await?;
        let text = format!("{}\n{text}", texts::one_line(&group.name()));
        private_messages::write(tx, JobKey::PrivateAnswer(entry), context.bot, sender, text, Some(entry))
            .await
    }

    /// What deletes a command that is not to be seen.
    pub fn hiding(&self, entry: i64) -> Vec<Effect> {
        let is_hidden =
            self.is_discreet() && self.context.directory().rights(self.context.bot, self.case.group).delete;
        is_hidden
            .then(|| self.step(entry, Task::Tidy { messages: vec![self.command.id], private_to: None }))
            .into_iter()
            .collect()
    }

    pub fn is_discreet(&self) -> bool {
        self.context.cache.settings(self.case.group).discreet
            || Invocation::parse(&self.command.text)
                .is_some_and(|invocation| invocation.command.is_always_discreet())
    }

    fn step(&self, entry: i64, task: Task) -> Effect {
        Effect::Enqueue(Order {
            key: JobKey::Step(task.summary(), entry),
            bot: self.context.bot,
            entry: Some(entry),
            task,
        })
    }
}
