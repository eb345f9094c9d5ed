//! What follows once all the steps of a removal have ended: it is counted, and its group's log
//! channel gets a line that says what really happened.

use ethos_domain::{BotId, GroupId, Rights, Task, TaskState};
use ethos_store::{NewJob, Result, Transaction};

use crate::texts;

/// Called whenever steps of a decision end. Only the call for the last of them does anything.
pub async fn settle(tx: &mut Transaction<'_>, activity: i64) -> Result<()> {
    let mut steps = tx.jobs_of(activity).await?;
    steps.retain(|(job, _)| job.task.removes());
    let any_is = |wanted| steps.iter().any(|(_, state)| *state == wanted);
    if any_is(TaskState::Waiting) || !any_is(TaskState::Done) {
        return Ok(());
    }
    let Some(entry) = tx.activity_entry(activity).await? else { return Ok(()) };
    let Some((group, (first, _))) = entry.group.as_ref().zip(steps.first()) else { return Ok(()) };
    tx.count_removal(group.id, entry.at.day()).await?;

    let defaults = tx.default_settings().await?;
    let channel = tx.group(group.id).await?.and_then(|state| state.settings(&defaults).log_channel);
    let Some(channel) = channel else { return Ok(()) };
    let channel = tx.group(channel).await?.and_then(|state| state.migrated_to).unwrap_or(channel);
    let bot = able_bot(tx, channel, first.bot, Rights::is_present).await?.unwrap_or(first.bot);
    let (key, task) = (format!("log:{activity}"), Task::Log { text: texts::log_line(&entry, group) });
    tx.enqueue(NewJob { key, bot, group: channel, activity: Some(activity), task }).await
}

/// An active bot that has the rights for a job in a group: `preferred`, if it will do.
pub async fn able_bot(
    tx: &Transaction<'_>,
    group: GroupId,
    preferred: BotId,
    is_able: fn(Rights) -> bool,
) -> Result<Option<BotId>> {
    let (members, bots) =
        (tx.group(group).await?.map(|state| state.bots).unwrap_or_default(), tx.bots().await?);
    let is_active = |id: &BotId| bots.iter().any(|bot| bot.id == *id && bot.runs_here());
    let able =
        members.iter().filter(|member| is_able(member.rights)).map(|member| member.bot).filter(is_active);
    Ok(able.min_by_key(|id| (*id != preferred, *id)))
}
