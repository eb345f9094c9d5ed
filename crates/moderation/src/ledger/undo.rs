//! Takes a decision back: its ban or mute is lifted, and what has not happened yet is called off.

use std::collections::BTreeSet;

use ethos_domain::{ActivityKind, BanState, Cause, JobKey, Task, TaskState, Timestamp, plural};
use ethos_store::{Ban, Job, NewActivity, NewJob, Result, Transaction};

use super::{able_bots::able_bot, removals};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Undone {
    pub bans: u64,
    /// Those of the bans that no active bot can lift now.
    pub waiting_for_a_bot: u64,
    pub called_off: u64,
    pub mutes: u64,
    /// These two came with a `/spam`.
    pub flags: u64,
    pub reports: u64,
    pub exemptions: u64,
}

impl Undone {
    pub fn summary(&self) -> String {
        let parts = [
            (self.bans > 0).then(|| format!("Lifting {}.", plural(self.bans, "ban"))),
            (self.mutes > 0).then(|| format!("Lifting {}.", plural(self.mutes, "mute"))),
            (self.waiting_for_a_bot > 0).then(|| {
                format!("For {} the bot must be activated first.", plural(self.waiting_for_a_bot, "ban"))
            }),
            (self.called_off > 0)
                .then(|| format!("Called off {} still to come.", plural(self.called_off, "step"))),
            (self.flags > 0).then(|| "The flag is withdrawn.".into()),
            (self.reports > 0).then(|| format!("Withdrew {}.", plural(self.reports, "report"))),
            (self.exemptions > 0).then(|| "They are checked like everyone else again.".into()),
            (*self == Self::default()).then(|| "There was no ban to lift.".into()),
            (self.mutes + self.exemptions == 0).then(|| "A deleted post cannot come back.".into()),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }
}

/// Calls off a decision's steps that are still to come, and lifts its ban.
pub async fn take_back(
    tx: &mut Transaction<'_>,
    actor: &str,
    activity: i64,
    undone: &mut Undone,
) -> Result<()> {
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
    lift_mute(tx, actor, activity, &jobs, undone).await?;
    call_off(tx, actor, jobs.into_iter().map(|(job, _)| job).collect(), undone).await?;
    match tx.standing_ban(activity).await? {
        Some(ban) => lift(tx, actor, ban, undone).await,
        None => Ok(()),
    }
}

/// One that is still waiting may be on its way to Telegram, so it is lifted too.
async fn lift_mute(
    tx: &mut Transaction<'_>,
    actor: &str,
    activity: i64,
    steps: &[(Job, TaskState)],
    undone: &mut Undone,
) -> Result<()> {
    let tasks = steps.iter().map(|(job, state)| (&job.task, *state));
    let (Some(task), Some((job, _))) = (Task::lifting_of_mute(tasks, Timestamp::now()), steps.first()) else {
        return Ok(());
    };
    log(tx, actor, activity, "Undid the mute.").await?;
    undone.mutes += 1;
    let bot = able_bot(tx, job.group, job.bot, |rights| rights.ban).await?.unwrap_or(job.bot);
    let key = JobKey::Unsilence(activity).to_string();
    tx.enqueue(NewJob { key, bot, group: job.group, activity: Some(activity), task }).await
}

pub async fn call_off(
    tx: &mut Transaction<'_>,
    actor: &str,
    jobs: Vec<Job>,
    undone: &mut Undone,
) -> Result<()> {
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
            Task::Impose(imposed) if let Some(placed) = imposed.as_ban() => {
                tx.note_ban(Ban { activity, group: job.group, bot: job.bot, placed }).await?
            }
            Task::Suspend { who, .. } | Task::Ban { who }
                if tx.latest_challenge(job.group, who).await?.is_some() =>
            {
                let (key, task) = (JobKey::UnmuteAfter(job.id).to_string(), Task::Unmute { who });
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

pub async fn lift(tx: &mut Transaction<'_>, actor: &str, ban: Ban, undone: &mut Undone) -> Result<()> {
    let Ban { group, placed, .. } = ban;
    let entry = log(tx, actor, ban.activity, "Undid the ban. A deleted post cannot come back.").await?;
    undone.bans += 1;
    tx.drop_kept_ban(group, placed.who).await?;
    if group.is_basic() {
        return tx.set_ban_state(group, placed.who, BanState::Lifted).await;
    }
    let able = able_bot(tx, group, ban.bot, |rights| rights.ban).await?;
    let bot = able.unwrap_or(ban.bot);
    undone.waiting_for_a_bot += u64::from(tx.bot(bot).await?.is_none_or(|bot| !bot.runs_here()));
    tx.set_ban_state(group, placed.who, BanState::Lifting).await?;
    let key = JobKey::Unban(entry).to_string();
    tx.enqueue(NewJob { key, bot, group, activity: Some(entry), task: Task::Unban(placed) }).await
}

/// An entry about the same person, group and picture as the decision that is undone. Someone whom a
/// check of newcomers caught now counts as having passed, or it would catch them again.
async fn log(tx: &mut Transaction<'_>, actor: &str, decision: i64, reason: &str) -> Result<i64> {
    let mut entry = NewActivity { kind: ActivityKind::Undo, ..NewActivity::change(actor, reason.into()) };
    if let Some(decision) = tx.activity_entry(decision).await? {
        entry.group = decision.group.map(|group| group.id);
        (entry.subject, entry.picture) = (decision.subject, decision.picture);
        if let (
            Some(Cause::KnownSpammer | Cause::Model | Cause::Vote | Cause::Spam | Cause::Score),
            Some(group),
            Some(who),
        ) = (decision.cause, entry.group, &entry.subject)
        {
            tx.pass_newcomer(group, who.id).await?;
        }
    }
    tx.log(entry).await
}
