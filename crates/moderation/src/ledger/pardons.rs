//! Undoes a removal with all that came with it, for an operator or for the group's own admins.

use ethos_domain::{
    Activity, ActivityKind, BotId, Cause, GroupId, JobKey, LessonSource, SenderId, Task, people::Enforcement,
};
use ethos_store::{NewActivity, NewJob, Result, Transaction};

use super::{
    able_bots::able_bot,
    blacklist, lessons,
    undo::{Undone, take_back},
};

pub async fn undo_removal(
    tx: &mut Transaction<'_>,
    actor: &str,
    activity: i64,
    undone: &mut Undone,
) -> Result<()> {
    take_back(tx, actor, activity, undone).await?;
    let Some(Activity { kind, cause, group: Some(group), subject: Some(who), .. }) =
        tx.activity_entry(activity).await?
    else {
        return Ok(());
    };
    // Only these were about the words. A ban for anything else may be lifted out of mercy.
    if kind == ActivityKind::Removal
        && matches!(cause, Some(Cause::Spam | Cause::Vote | Cause::Model | Cause::Score))
    {
        lessons::acquit(tx, activity, LessonSource::Undo, actor).await?;
    }
    match cause {
        // The blacklist would otherwise place its ban again.
        Some(Cause::Blacklist)
            if tx.whereabouts(who.id).await?.iter().any(|place| place.activity == Some(activity)) =>
        {
            tx.set_enforcement(group.id, who.id, Some(Enforcement::Unbanned), Some(activity)).await
        }
        Some(Cause::Spam) => {
            let reports = tx.withdraw_spam_reports(activity, actor).await? as u64;
            let flags = u64::from(tx.withdraw_flag_of(activity, who.id).await?);
            if reports + flags == 0 {
                return Ok(());
            }
            (undone.reports, undone.flags) = (undone.reports + reports, undone.flags + flags);
            let change =
                NewActivity::change(actor, "Withdrew what their /spam had flagged and reported.".into());
            tx.log(NewActivity { group: Some(group.id), subject: Some(who.clone()), ..change }).await?;
            blacklist::recompute(tx, actor, who.id).await.map(drop)
        }
        _ => Ok(()),
    }
}

/// Whichever decision Ethos's ban of them there came from.
pub async fn undo_ban(tx: &mut Transaction<'_>, actor: &str, group: GroupId, who: SenderId) -> Result<()> {
    match tx.standing_ban_on(group, who).await? {
        Some(ban) => undo_removal(tx, actor, ban.activity, &mut Undone::default()).await,
        None => Ok(()),
    }
}

/// An admin's `/unban` also lifts a shorter ban that Ethos's had overwritten, which undoing that one puts back.
pub async fn unban(
    tx: &mut Transaction<'_>,
    actor: &str,
    bot: BotId,
    group: GroupId,
    who: SenderId,
) -> Result<()> {
    let Some(ban) = tx.standing_ban_on(group, who).await? else { return Ok(()) };
    undo_removal(tx, actor, ban.activity, &mut Undone::default()).await?;
    let Some(restriction) = ban.placed.restore.filter(|earlier| earlier.is_ban()) else { return Ok(()) };
    // The same bot's jobs about one person are done in order.
    let bot = able_bot(tx, group, ban.bot, |rights| rights.ban).await?.unwrap_or(bot);
    let key = JobKey::Step("lift the earlier ban", ban.activity).to_string();
    tx.enqueue(NewJob { key, bot, group, activity: None, task: Task::Lift { who, restriction } }).await
}

/// A `/spam` on someone who was banned already has no ban of its own.
pub async fn undo_spam(tx: &mut Transaction<'_>, actor: &str, group: GroupId, who: SenderId) -> Result<()> {
    for entry in tx.spam_entries(group, who).await? {
        undo_removal(tx, actor, entry, &mut Undone::default()).await?;
    }
    Ok(())
}
