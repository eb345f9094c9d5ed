//! Messages with buttons or a picture.

use ethos_domain::{BotId, Card, GroupId, JobKey, Task};
use ethos_store::{NewJob, Result, Transaction};

use super::log_channel;

/// In a group or in private. One that cannot be delivered in private is dropped, since its buttons would grow stale.
pub async fn show(
    tx: &mut Transaction<'_>,
    key: JobKey,
    bot: BotId,
    chat: GroupId,
    card: Card,
) -> Result<()> {
    tx.enqueue(NewJob { key: key.to_string(), bot, group: chat, activity: None, task: Task::Show(card) })
        .await
}

/// In the group's log channel, or else to each of its admins who has pressed Start. It is a step of `entry`.
pub async fn show_admins(
    tx: &mut Transaction<'_>,
    entry: i64,
    bot: BotId,
    group: GroupId,
    card: Card,
) -> Result<()> {
    let (chat, bot, task) = match log_channel::find(tx, bot, group).await? {
        Some(found) if found.chat == group => (group, found.bot, Task::Show(Card { exhibit: None, ..card })),
        Some(found) => (found.chat, found.bot, Task::Show(card)),
        None => (group, bot, Task::ShowAdmins(card)),
    };
    let key = JobKey::Step(task.summary(), entry).to_string();
    tx.enqueue(NewJob { key, bot, group: chat, activity: Some(entry), task }).await
}
