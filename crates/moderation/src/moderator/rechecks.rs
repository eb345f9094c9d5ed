//! A post that could not be judged gets a job in the outbox, and so further attempts and an operator's retry.

use std::time::Duration;

use ethos_domain::{ActivityKind, MessageId, RunLevel, Task, Timestamp};
use ethos_store::{Job, NewJob, Result};

use super::Moderator;
use crate::chat::{ChatError, ChatResult, Message};

/// Telegram has just been asked several times over.
pub(super) const FIRST_PAUSE: Duration = Duration::from_secs(30);

impl Moderator {
    pub(super) async fn check_later(&self, message: &Message, kind: ActivityKind, why: String) -> Result<()> {
        let (case, mut tx) = (self.case(message, None), self.store.begin().await?);
        if tx.claim(&self.claim(&format!("recheck {}", message.changed_at().seconds()), message)).await? {
            let activity = self.log(&mut tx, kind, &case, why).await?;
            let files = message
                .pictures
                .iter()
                .filter(|_| message.is_edit)
                .map(|picture| picture.largest.id)
                .collect();
            let (key, task) = (format!("recheck:{activity}"), Task::Recheck { message: message.id, files });
            let job = NewJob { key, bot: self.bot, group: case.group, activity: Some(activity), task };
            tx.enqueue_for(job, Timestamp::now() + FIRST_PAUSE).await?;
        }
        tx.commit().await
    }

    /// With the reason, if there turns out to be no need. Whichever bot is now chosen to watch the group has passed this
    /// post over, so any at run level 2 will do.
    pub(crate) async fn recheck(
        &self,
        job: &Job,
        id: MessageId,
        files: &[i64],
    ) -> Result<ChatResult<Option<&'static str>>> {
        if self.cache.bot(self.bot).is_none_or(|bot| bot.run_level < RunLevel::Watch) {
            return Ok(Err(ChatError::Refused("The bot is not at run level 2.".into())));
        }
        let found = match self.chat.messages(job.group, &[id]).await {
            Ok(found) => found.into_iter().find(|message| message.group.id == job.group),
            Err(error) => return Ok(Err(error)),
        };
        let Some(mut message) = found else { return Ok(Ok(Some("The post is gone."))) };
        if self
            .store
            .begin()
            .await?
            .was_spared_since(job.group, message.sender.id, job.activity.unwrap_or(0))
            .await?
        {
            return Ok(Ok(Some("A decision about its sender has since been undone.")));
        }
        // Like an edit, it is an old post: its picture may have been approved only since.
        // A reaction may have given it a later date.
        let edited_at = message.edited_at.map(|at| at.min(job.created_at));
        message.pictures.retain(|picture| files.is_empty() || files.contains(&picture.largest.id));
        let doubt = self.check_pictures(&Message { is_edit: true, edited_at, ..message }).await?;
        Ok(doubt.map_or(Ok(None), |doubt| Err(doubt.cause)))
    }
}
