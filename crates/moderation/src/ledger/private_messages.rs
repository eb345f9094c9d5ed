//! Private messages. A bot cannot write first, so one that fails is kept until its reader writes to a bot.

use ethos_domain::{BotId, GroupId, JobKey, Party, Task};
use ethos_store::{NewJob, Result, Transaction};

/// An anonymous admin stands for the group, and cannot be written to.
pub async fn write(
    tx: &mut Transaction<'_>,
    key: JobKey,
    bot: BotId,
    to: &Party,
    text: String,
    activity: Option<i64>,
) -> Result<()> {
    if !to.id.is_person() {
        return Ok(());
    }
    tx.enqueue(NewJob {
        key: key.to_string(),
        bot,
        group: GroupId::private(to.id),
        activity,
        task: Task::Write { to: to.clone(), text },
    })
    .await
}
