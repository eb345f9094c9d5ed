//! What follows once all the steps of a removal have ended: it is counted, and its group's log
//! channel gets a line that says what really happened.

use ethos_domain::{
    Activity, BotId, Cause, GroupId, JobKey, SenderId, Task, TaskState, Timestamp, people::Tally,
};
use ethos_store::{NewJob, Result, Transaction};

use super::log_channel;
use crate::texts::Language;

/// Called whenever steps of a decision end. Only the call for the last of them does anything.
pub async fn settle(tx: &mut Transaction<'_>, activity: i64) -> Result<()> {
    let mut steps = tx.jobs_of(activity).await?;
    steps.retain(|(job, _)| job.task.removes());
    let any_is = |wanted| steps.iter().any(|(_, state)| *state == wanted);
    if any_is(TaskState::Waiting) || !any_is(TaskState::Done) {
        return Ok(());
    }
    let outline = tx.activity_outline(activity).await?;
    let Some(((group, at, cause), (first, _))) = outline.zip(steps.first()) else { return Ok(()) };
    tx.count_removal(group, at.day()).await?;
    // Every other writer is waiting, and mostly there is nobody to tell.
    if cause != Some(Cause::Blacklist) && !tx.may_have_log_channel(group).await? {
        return Ok(());
    }
    let Some(entry) = tx.activity_entry(activity).await? else { return Ok(()) };
    let (bot, steps): (_, Vec<_>) =
        (first.bot, steps.into_iter().map(|(job, state)| (job.task, state)).collect());
    let is_out = |(task, state): &(Task, TaskState)| task.puts_out().is_some() && *state == TaskState::Done;
    if entry.cause == Some(Cause::Blacklist) && steps.iter().any(is_out) {
        tell_owner(tx, bot, &entry).await?;
    }
    log_channel::tell(tx, bot, &entry, |language| language.removal(&entry, &steps)).await
}

/// For a removal by the blacklist.
async fn tell_owner(tx: &mut Transaction<'_>, bot: BotId, entry: &Activity) -> Result<()> {
    let (Some(group), Some(who)) = (&entry.group, &entry.subject) else { return Ok(()) };
    let Some(listing) = tx.person(who.id).await?.and_then(|person| person.listing) else { return Ok(()) };
    let flags = tx.flags(who.id).await?;
    let as_of = Tally::of(&flags, Some(&listing), Timestamp::now()).as_of;
    let counting = flags.into_iter().filter(|flag| flag.counts(as_of));
    let reasons: Vec<_> =
        listing.by_hand.clone().into_iter().chain(counting.map(|flag| flag.reason)).collect();
    let language = Language::of(tx.settings(group.id).await?.language);
    for (part, text) in language.to_owner(who, group, &reasons).into_iter().enumerate() {
        let (key, task) = (JobKey::ToOwner(entry.id, part).to_string(), Task::TellOwner { text });
        tx.enqueue(NewJob { key, bot, group: group.id, activity: Some(entry.id), task }).await?;
    }
    Ok(())
}

/// Deletes the messages that were kept in mind to go with them.
pub async fn erase_traces(tx: &mut Transaction<'_>, bot: BotId, group: GroupId, who: SenderId) -> Result<()> {
    let messages = tx.take_traces(group, who).await?;
    let Some(last) = messages.last() else { return Ok(()) };
    let key = JobKey::Traces(group, bot, *last).to_string();
    tx.enqueue(NewJob { key, bot, group, activity: None, task: Task::Tidy { messages, private_to: None } })
        .await
}
