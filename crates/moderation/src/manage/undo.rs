//! Taking decisions back: a ban is lifted, and what has not happened yet is called off.

use std::collections::BTreeSet;

use ethos_domain::{
    Activity, ActivityKind, BanState, Cause, Invalid, PictureId, Status, Task, TaskState,
    people::Enforcement, plural,
};
use ethos_store::{Ban, Job, NewActivity, NewJob, Store, Transaction};

use super::{
    Result,
    pictures::{self, Edit},
};
use crate::{gate, removals};

const BANS_AT_A_TIME: u64 = 200;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Undone {
    pub bans: u64,
    /// Those of the bans that no active bot can lift now.
    pub waiting_for_a_bot: u64,
    pub called_off: u64,
}

impl Undone {
    pub fn summary(&self) -> String {
        let parts = [
            (self.bans > 0).then(|| format!("Lifting {}.", plural(self.bans, "ban"))),
            (self.waiting_for_a_bot > 0).then(|| {
                format!("For {} the bot must be activated first.", plural(self.waiting_for_a_bot, "ban"))
            }),
            (self.called_off > 0)
                .then(|| format!("Called off {} still to come.", plural(self.called_off, "step"))),
            (*self == Self::default()).then(|| "There was no ban to lift.".into()),
            Some("A deleted post cannot come back.".into()),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }
}

/// Undoes the decision with this entry in the log.
pub async fn one(store: &Store, actor: &str, activity: i64) -> Result<Undone> {
    let (mut tx, mut undone) = (store.begin().await?, Undone::default());
    take_back(&mut tx, actor, activity, &mut undone).await?;
    // The blacklist would otherwise place its ban again.
    if let Some(Activity { cause: Some(Cause::Blacklist), group: Some(group), subject: Some(who), .. }) =
        tx.activity_entry(activity).await?
        && tx.whereabouts(who.id).await?.iter().any(|place| place.activity == Some(activity))
    {
        tx.set_enforcement(group.id, who.id, Some(Enforcement::Unbanned), Some(activity)).await?;
    }
    if let Some(challenge) = tx.challenge_begun_by(activity).await? {
        gate::release(&mut tx, actor, challenge, "an operator undid it").await?;
        undone.called_off += 1;
    }
    if let Some(vote) = tx.vote_begun_by(activity).await?.filter(|vote| vote.is_open) {
        gate::cancel(&mut tx, actor, vote, "an operator undid it").await?;
        undone.called_off += 1;
    }
    if undone == Undone::default() {
        return Err(
            Invalid::new("There is nothing left to undo there. A deleted post cannot come back.").into()
        );
    }
    tx.commit().await?;
    Ok(undone)
}

/// Disables a live picture, and undoes everything that it caused.
pub async fn all(store: &Store, actor: &str, id: PictureId) -> Result<Undone> {
    let (mut tx, mut undone) = (store.begin().await?, Undone::default());
    let picture = pictures::find(&tx, id).await?;
    let status = (picture.status == Status::Live).then_some(Status::Disabled);
    pictures::apply(&mut tx, actor, picture, Edit { status, ..Edit::default() }).await?;
    let jobs = tx.waiting_jobs(id).await?;
    call_off(&mut tx, actor, jobs, &mut undone).await?;
    tx.commit().await?;
    loop {
        let mut tx = store.begin().await?;
        let bans = tx.standing_bans(id, BANS_AT_A_TIME).await?;
        for &ban in &bans {
            lift(&mut tx, actor, ban, &mut undone).await?;
        }
        tx.commit().await?;
        if bans.is_empty() {
            return Ok(undone);
        }
    }
}

/// Calls off a decision's steps that are still to come, and lifts its ban.
pub(crate) async fn take_back(
    tx: &mut Transaction<'_>,
    actor: &str,
    activity: i64,
    undone: &mut Undone,
) -> ethos_store::Result<()> {
    let jobs = tx.jobs_of(activity).await?;
    // A step that has failed could otherwise still be retried.
    let failed: Vec<_> =
        jobs.iter().filter(|(job, state)| *state == TaskState::Failed && job.task.removes()).collect();
    for (job, _) in &failed {
        tx.give_up_job(job.id, format!("It failed, and was called off by {actor}.")).await?;
        undone.called_off += 1;
    }
    if !failed.is_empty() {
        log(tx, actor, activity, "Called off what had failed.").await?;
    }
    call_off(tx, actor, jobs.into_iter().map(|(job, _)| job).collect(), undone).await?;
    match tx.standing_ban(activity).await? {
        Some(ban) => lift(tx, actor, ban, undone).await,
        None => Ok(()),
    }
}

async fn call_off(
    tx: &mut Transaction<'_>,
    actor: &str,
    jobs: Vec<Job>,
    undone: &mut Undone,
) -> ethos_store::Result<()> {
    let mut decisions = BTreeSet::new();
    for job in jobs.into_iter().filter(|job| job.task.can_be_called_off()) {
        let Some(activity) = job.activity else { continue };
        if !tx.finish_job(job.id, TaskState::Skipped, Some(format!("Called off by {actor}."))).await? {
            continue;
        }
        decisions.insert(activity);
        match job.task {
            // Telegram may have it already, so it is lifted like any other.
            Task::Banning(placed) => {
                tx.note_ban(Ban { activity, group: job.group, bot: job.bot, placed }).await?
            }
            Task::Suspend { who, .. } | Task::Ban { who }
                if tx.latest_challenge(job.group, who).await?.is_some() =>
            {
                let (key, task) = (format!("unmute:job {}", job.id), Task::Unmute { who });
                tx.enqueue(NewJob { key, bot: job.bot, group: job.group, activity: Some(activity), task })
                    .await?;
                undone.called_off += 1;
            }
            _ => undone.called_off += 1,
        }
    }
    for activity in decisions {
        log(tx, actor, activity, "Called off what was still to be done.").await?;
        removals::settle(tx, activity).await?;
    }
    Ok(())
}

async fn lift(
    tx: &mut Transaction<'_>,
    actor: &str,
    ban: Ban,
    undone: &mut Undone,
) -> ethos_store::Result<()> {
    let Ban { group, placed, .. } = ban;
    let entry = log(tx, actor, ban.activity, "Undid the ban. A deleted post cannot come back.").await?;
    undone.bans += 1;
    tx.drop_kept_ban(group, placed.who).await?;
    if group.is_basic() {
        return tx.set_ban_state(group, placed.who, BanState::Lifted).await;
    }
    let able = removals::able_bot(tx, group, ban.bot, |rights| rights.ban).await?;
    let bot = able.unwrap_or(ban.bot);
    undone.waiting_for_a_bot += u64::from(tx.bot(bot).await?.is_none_or(|bot| !bot.runs_here()));
    tx.set_ban_state(group, placed.who, BanState::Lifting).await?;
    let key = format!("unban:{entry}");
    tx.enqueue(NewJob { key, bot, group, activity: Some(entry), task: Task::Unban(placed) }).await
}

/// An entry about the same person, group and picture as the decision that is undone. Someone whom a
/// check of newcomers caught now counts as having passed, or it would catch them again.
async fn log(tx: &mut Transaction<'_>, actor: &str, decision: i64, reason: &str) -> ethos_store::Result<i64> {
    let mut entry = NewActivity { kind: ActivityKind::Undo, ..NewActivity::change(actor, reason.into()) };
    if let Some(decision) = tx.activity_entry(decision).await? {
        entry.group = decision.group.map(|group| group.id);
        (entry.subject, entry.picture) = (decision.subject, decision.picture);
        if let (Some(Cause::KnownSpammer | Cause::Model | Cause::Vote), Some(group), Some(who)) =
            (decision.cause, entry.group, &entry.subject)
        {
            tx.pass_newcomer(group, who.id).await?;
        }
    }
    tx.log(entry).await
}
