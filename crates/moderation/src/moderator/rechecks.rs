//! A post that could not be judged gets a job in the outbox, and so further attempts and an operator's retry.

use std::time::Duration;

use ethos_domain::{ActivityKind, GroupId, MessageId, Task, Timestamp};
use ethos_store::{NewJob, Result};

use super::Moderator;
use crate::chat::{ChatResult, Message};

/// Telegram has just been asked several times over.
const FIRST_PAUSE: Duration = Duration::from_secs(30);

impl Moderator {
    pub(super) async fn check_later(&self, message: &Message, kind: ActivityKind, why: String) -> Result<()> {
        let (case, mut tx) = (self.case(message, None), self.store.begin().await?);
        if tx.claim(&self.claim(&format!("recheck {}", message.changed_at().seconds()), message)).await? {
            let activity = self.log(&mut tx, kind, &case, why).await?;
            let (key, task) = (format!("recheck:{activity}"), Task::Recheck { message: message.id });
            let job = NewJob { key, bot: self.bot, group: case.group, activity: Some(activity), task };
            tx.enqueue_for(job, Timestamp::now() + FIRST_PAUSE).await?;
        }
        tx.commit().await
    }

    /// Says whether the post is still there.
    pub(crate) async fn recheck(&self, group: GroupId, id: MessageId) -> Result<ChatResult<bool>> {
        let found = match self.chat.messages(group, &[id]).await {
            Ok(found) => found.into_iter().find(|message| message.group.id == group),
            Err(error) => return Ok(Err(error)),
        };
        let Some(message) = found else { return Ok(Ok(false)) };
        // Like an edit, it is an old post: its picture may have been approved only since.
        let message = Message { is_edit: true, ..message };
        let doubt = if self.is_watched(&message) { self.check_pictures(&message).await? } else { None };
        Ok(doubt.map_or(Ok(true), |doubt| Err(doubt.cause)))
    }
}
