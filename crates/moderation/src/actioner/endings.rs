//! What is written down when a job has ended, in the same transaction as its end.

use ethos_domain::{BanState, Greeting, Rights, Task, TaskState};
use ethos_store::{Ban, Job, NewJob, Result, Transaction};

use super::Actioner;
use crate::removals;

impl Actioner {
    pub(super) async fn finish(&self, job: &Job, state: TaskState, note: Option<String>) -> Result<()> {
        let mut tx = self.store.begin().await?;
        if tx.finish_job(job.id, state, note.clone()).await? {
            match state {
                TaskState::Done => self.follow_up(&mut tx, job).await?,
                TaskState::Failed => self.note_failure(&mut tx, job, note.unwrap_or_default()).await?,
                TaskState::Skipped | TaskState::Waiting => {}
            }
            if let Task::Unban(ban) = job.task {
                let state = if state == TaskState::Failed { BanState::Standing } else { BanState::Lifted };
                tx.set_ban_state(job.group, ban.who, state).await?;
            }
            if let Some(activity) = job.activity.filter(|_| job.task.removes()) {
                removals::settle(&mut tx, activity).await?;
            }
        }
        tx.commit().await?;
        // A refusal often means that a right was taken away.
        if state == TaskState::Failed && job.task != Task::Greet {
            self.moderator.inspect(job.group).await?;
        }
        Ok(())
    }

    async fn follow_up(&self, tx: &mut Transaction<'_>, job: &Job) -> Result<()> {
        let (bot, group) = (self.bot, job.group);
        match (job.task.clone(), job.activity) {
            (Task::Greet, _) => tx.set_greeting(bot, group, Greeting::Posted).await,
            (Task::Leave, _) => tx.set_rights(bot, group, Rights::ABSENT).await,
            (Task::Delete { notice: Some(text), topic, .. }, activity) => {
                let (key, task) = (format!("notice:{}", job.id), Task::Say { text, reply_to: None, topic });
                tx.enqueue(NewJob { key, bot, group, activity, task }).await
            }
            (Task::Banning(placed), Some(activity)) => {
                tx.note_ban(Ban { activity, group, bot, placed }).await
            }
            _ => Ok(()),
        }
    }

    async fn note_failure(&self, tx: &mut Transaction<'_>, job: &Job, why: String) -> Result<()> {
        let what = job.task.summary();
        tracing::warn!(bot = %self.bot, group = %job.group, "The {what} failed. {why}");
        let place =
            self.cache.group(job.group).map_or_else(|| job.group.to_string(), |state| state.group.name());
        tx.set_last_error(self.bot, Some(&format!("The {what} failed in {place}. {why}"))).await?;
        if job.task == Task::Greet {
            tx.set_greeting(self.bot, job.group, Greeting::Failed(why)).await?;
        }
        Ok(())
    }
}
