//! What is written down when a job has ended, in the same transaction as its end.

use std::time::Duration;

use ethos_domain::{
    BanState, Card, Greeting, JobKey, MessageId, Question, Rights, SenderId, Task, TaskState, Timestamp,
};
use ethos_rules::challenge::Input;
use ethos_store::{Ban, Job, NewJob, Result, Scope, Transaction};

use super::{gatekeeping::on_undelivered, progress::Ending};
use crate::{
    context::Context,
    job_events::{JobEvent, Listener},
    ledger::{challenges, removals},
    vitals,
};

pub struct Endings<'a> {
    pub context: &'a Context,
    pub listener: &'a dyn Listener,
}

impl Endings<'_> {
    pub async fn finish(&self, job: &Job, ending: Ending) -> Result<()> {
        let (state, note) = match &ending {
            Ending::Done(_) => (TaskState::Done, None),
            Ending::Skipped(why) => (TaskState::Skipped, Some(why.clone())),
            Ending::BannedAlready => (TaskState::Skipped, Some("They are banned already.".into())),
            // Most people have never written to the bot, so this is no fault of anyone's.
            Ending::Failed(_) if matches!(job.task, Task::Write { .. }) => {
                (TaskState::Skipped, Some("It is kept until they press Start.".into()))
            }
            Ending::Failed(why) if is_private(job) => {
                (TaskState::Skipped, Some(format!("The bot may not write to them. {why}")))
            }
            // The commands work without it.
            Ending::Failed(why) if matches!(job.task, Task::SetCommands { .. }) => {
                (TaskState::Skipped, Some(why.clone()))
            }
            Ending::Failed(why) => (TaskState::Failed, Some(why.clone())),
        };
        let is_a_raids = job.task.removes()
            || matches!(
                job.task,
                Task::Tidy { .. } | Task::Mute { .. } | Task::Unmute { .. } | Task::Ask(_) | Task::Say { .. }
            );
        let scope = if is_a_raids && !matches!(ending, Ending::Failed(_)) {
            Scope::Group(job.group)
        } else {
            Scope::Everything
        };
        let mut tx = self.context.store.begin_in(scope).await?;
        if tx.finish_job(job.id, state, note).await? {
            match ending {
                Ending::Done(sent) => self.follow_up(&mut tx, job, sent).await?,
                Ending::Skipped(_) if job.task == Task::Greet => {
                    tx.set_greeting(self.context.bot, job.group, Greeting::Withheld).await?
                }
                Ending::Skipped(_) => {}
                Ending::BannedAlready => tx.mark_needless(job.id).await?,
                Ending::Failed(why) => {
                    if let Task::Write { to, text } = &job.task {
                        tx.keep_undelivered(to, text).await?;
                    }
                    on_undelivered(self.context, &mut tx, job).await?;
                    if state == TaskState::Failed {
                        self.note_failure(&mut tx, job, why).await?;
                    }
                }
            }
            if let Task::Unban(ban) = job.task {
                let state = if state == TaskState::Failed { BanState::Standing } else { BanState::Lifted };
                tx.set_ban_state(job.group, ban.who, state).await?;
            }
            if let Some(activity) = job.activity.filter(|_| job.task.removes()) {
                removals::settle(&mut tx, activity).await?;
                // Their name may be the advert.
                if let Some(who) = job.task.puts_out().filter(|_| state == TaskState::Done) {
                    removals::erase_traces(&mut tx, self.context.bot, job.group, who).await?;
                }
            }
        }
        tx.commit().await?;
        if state == TaskState::Failed { &vitals::JOBS_FAILED } else { &vitals::JOBS_DONE }.add_one();
        if state == TaskState::Failed && job.task != Task::Greet {
            self.listener.hear(JobEvent::Refused(job.group)).await?;
        }
        Ok(())
    }

    async fn follow_up(&self, tx: &mut Transaction<'_>, job: &Job, sent: Option<MessageId>) -> Result<()> {
        let (bot, group) = (self.context.bot, job.group);
        if let (Task::Show(_), Some(entry), Some(message)) = (&job.task, job.activity, sent) {
            tx.note_waiting_command_shown(entry, group, message).await?;
        }
        match (job.task.clone(), job.activity) {
            (Task::Greet, _) => tx.set_greeting(bot, group, Greeting::Posted).await,
            (Task::Leave | Task::Depart { .. }, _) => tx.set_rights(bot, group, Rights::ABSENT).await,
            (Task::Delete { notice: Some(text), topic, .. }, activity) => {
                let lifetime = Some(self.context.cache.settings(group).notice_timeout.as_secs());
                let (key, task) =
                    (JobKey::Notice(job.id).to_string(), Task::Say { text, reply_to: None, topic, lifetime });
                tx.enqueue(NewJob { key, bot, group, activity, task }).await
            }
            (
                Task::Say { lifetime: Some(seconds), .. } | Task::Show(Card { lifetime: Some(seconds), .. }),
                _,
            ) if sent.is_some() => {
                let (key, task) = (
                    JobKey::Expiry(job.id).to_string(),
                    Task::Tidy { messages: sent.into_iter().collect(), private_to: None },
                );
                tx.enqueue_for(
                    NewJob { key, bot, group, activity: None, task },
                    Timestamp::now() + Duration::from_secs(seconds),
                )
                .await
            }
            (Task::Ask(question), _) => {
                challenges::note_shown(&mut self.context.ledger(tx, group), question.prompt, sent).await
            }
            (Task::Mute { who }, _) => match tx.latest_challenge(group, who).await? {
                Some(challenge) => {
                    challenges::tell(&mut self.context.ledger(tx, group), &challenge, Input::Muted)
                        .await
                        .map(drop)
                }
                None => Ok(()),
            },
            (Task::Banning(placed), Some(activity)) => {
                tx.note_ban(Ban { activity, group, bot, placed }).await
            }
            (Task::Impose(imposed), Some(activity)) if let Some(placed) = imposed.as_ban() => {
                tx.note_ban(Ban { activity, group, bot, placed }).await
            }
            _ => Ok(()),
        }
    }

    async fn note_failure(&self, tx: &mut Transaction<'_>, job: &Job, why: String) -> Result<()> {
        let what = job.task.summary();
        tracing::warn!(bot = %self.context.bot, group = %job.group, "The {what} failed. {why}");
        let place = self
            .context
            .cache
            .directory
            .group(job.group)
            .map_or_else(|| job.group.to_string(), |state| state.group.name());
        tx.set_last_error(self.context.bot, Some(&format!("The {what} failed in {place}. {why}"))).await?;
        if job.task == Task::Greet {
            tx.set_greeting(self.context.bot, job.group, Greeting::Failed(why)).await?;
        }
        Ok(())
    }
}

fn is_private(job: &Job) -> bool {
    let is_with_a_person = SenderId::from(job.group).is_person();
    (is_with_a_person && matches!(job.task, Task::Show(_)))
        || matches!(
            job.task,
            Task::Ask(Question { private_to: Some(_), .. }) | Task::Tidy { private_to: Some(_), .. }
        )
}
