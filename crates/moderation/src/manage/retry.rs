//! Trying again what has failed, once its cause has been mended.

use ethos_domain::people::{Enforcement, Whereabouts};
use ethos_domain::{
    Action, Activity, Cause, Finding, GroupId, Invalid, Picture, PictureId, PlacedBan, Rights, Status, Task,
    TaskState, Timestamp,
};
use ethos_store::{Job, NewActivity, Store, Transaction};

use super::Result;
use crate::ledger::{STALE_SANCTION, able_bot};

/// The failed steps of one entry in the log. Returns how many.
pub async fn one(store: &Store, actor: &str, activity: i64) -> Result<u64> {
    let mut tx = store.begin().await?;
    let nothing = || Invalid::new("There is nothing to try again there.");
    let entry = tx.activity_entry(activity).await?.filter(Activity::can_be_retried).ok_or_else(nothing)?;
    if let Some(why) = objection(&tx, &entry).await? {
        return Err(Invalid(format!("It is not tried again, because {why}.")).into());
    }

    let mut jobs = tx.jobs_of(activity).await?;
    let removal = || jobs.iter().filter(|(job, _)| job.task.removes()).map(|(_, state)| *state);
    let was_counted =
        [TaskState::Done, TaskState::Failed].iter().all(|wanted| removal().any(|state| state == *wanted))
            && removal().all(|state| state != TaskState::Waiting);
    let group = entry.group.map(|group| group.id);
    if let Some(group) = group.filter(|_| was_counted) {
        tx.uncount_removal(group, entry.at.day()).await?;
    }
    jobs.retain(|(job, state)| *state == TaskState::Failed && job.task.can_be_retried());
    let count = jobs.len() as u64;
    for (job, _) in jobs {
        revive(&mut tx, job).await?;
    }
    let change = NewActivity::change(actor, "Tried again what had failed.".into());
    tx.log(NewActivity { group, subject: entry.subject, picture: entry.picture, ..change }).await?;
    Ok(tx.commit().await.map(|()| count)?)
}

/// Every failed step that can still be of use. Returns how many.
pub async fn all(store: &Store, actor: &str) -> Result<u64> {
    let mut count = 0;
    for activity in store.entries_with_failures(Timestamp::now() - STALE_SANCTION).await? {
        match one(store, actor, activity).await {
            Err(super::Error::Invalid(_)) => {}
            outcome => count += outcome?,
        }
    }
    Ok(count)
}

/// Which reworking it was is not on record, so the rejection of any since then is an objection.
async fn is_still_removed(
    tx: &Transaction<'_>,
    entry: &Activity,
    group: GroupId,
    picture: PictureId,
) -> ethos_store::Result<bool> {
    let Some(Picture { reworkings, family, .. }) = tx.picture(picture).await? else { return Ok(false) };
    Ok(tx.settings(group).await?.variants.deletes(Finding::Differs, reworkings)
        && !tx.has_rejected_variant(family, entry.at).await?)
}

/// A failed ban must not be placed after its grounds have gone.
async fn objection(tx: &Transaction<'_>, entry: &Activity) -> ethos_store::Result<Option<&'static str>> {
    if Timestamp::now().since(entry.at) > STALE_SANCTION {
        return Ok(Some("it was decided more than 48 hours ago"));
    }
    let (Some(who), Some(group)) = (&entry.subject, &entry.group) else { return Ok(None) };
    Ok(match (entry.cause, entry.picture) {
        _ if tx.was_spared_since(group.id, who.id, entry.id).await? => {
            Some("a decision about them has since been undone")
        }
        (Some(Cause::Reworking), Some(picture))
            if !is_still_removed(tx, entry, group.id, picture).await? =>
        {
            Some("that reworking may no longer be one to remove")
        }
        (Some(Cause::Picture | Cause::Reworking), Some(picture)) => {
            let jobs = tx.jobs_of(entry.id).await?;
            let is_banning = jobs.iter().any(|(job, _)| matches!(job.task, Task::Ban { who } | Task::Banning(PlacedBan { who, .. }) if who.is_person()));
            let is_punishing = jobs.iter().any(|(job, _)| job.task.puts_out().is_some());
            let is_changed = |Picture { status, details, .. }| {
                status != Status::Live
                    || details.action == Action::Nothing
                    || (is_punishing && details.action == Action::Delete)
                    || (is_banning && details.action != Action::Ban)
            };
            tx.picture(picture)
                .await?
                .is_none_or(is_changed)
                .then_some("the picture is no longer live with that action")
        }
        (Some(Cause::Blacklist), _) => {
            let is_unbanned = |place: &Whereabouts| {
                place.group.id == group.id && place.enforcement == Some(Enforcement::Unbanned)
            };
            let holds = tx.person(who.id).await?.is_some_and(|person| person.listing.is_some())
                && tx.settings(group.id).await?.blacklist
                && !tx.whereabouts(who.id).await?.iter().any(is_unbanned);
            (!holds).then_some("the blacklist no longer holds for them there")
        }
        (Some(Cause::Challenge), _) => {
            let latest = tx.latest_challenge(group.id, who.id).await?;
            latest
                .is_some_and(|challenge| challenge.activity > entry.id)
                .then_some("they have had another challenge since")
        }
        _ => None,
    })
}

/// In a supergroup any of our bots can take it over. A basic group's message ids mean something to one bot alone.
async fn revive(tx: &mut Transaction<'_>, job: Job) -> ethos_store::Result<()> {
    let is_able: fn(Rights) -> bool = match job.task {
        Task::Delete { .. } | Task::Tidy { .. } | Task::Purge { .. } => |rights| rights.delete,
        Task::Log { .. } | Task::LogLines { .. } | Task::Recheck { .. } | Task::RecheckReturn { .. } => {
            Rights::is_present
        }
        _ => |rights| rights.ban,
    };
    let other = able_bot(tx, job.group, job.bot, is_able).await?.filter(|_| !job.group.is_basic());
    tx.revive_job(&Job { bot: other.unwrap_or(job.bot), ..job }).await
}
