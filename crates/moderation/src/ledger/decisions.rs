//! A decision's entry in the log, and its jobs.

use ethos_domain::{ActivityKind, JobKey, PlacedBan, Task};
use ethos_rules::{Case, Decision, EventKey, Once, Sanction, facts::Grounds};
use ethos_store::{Ban, Claim, Result};

use super::Ledger;

pub async fn record(ledger: &mut Ledger<'_, '_>, case: &Case, decision: Decision) -> Result<()> {
    if !decision.touches_anything() {
        return ledger.log(ActivityKind::Sighting, case, decision.reason).await.map(drop);
    }
    let Decision { mut delete, album, sanction, cause, reason, is_announced } = decision;
    let (bot, who, post) = (ledger.bot, case.subject.id, case.post_key(cause));
    let entry = ledger.log_with_cause(ActivityKind::Removal, case, reason, Some(cause)).await?;

    if !delete.is_empty() {
        // The parts that are still to come go too.
        if let Some((albums, album)) = ledger.albums.zip(album) {
            let mut parts =
                albums.remove(case, album, Grounds { cause, picture: case.picture, entry: Some(entry) });
            parts.retain(|part| !delete.contains(part));
            delete.extend(parts);
        }
        let once = Claim { key: EventKey::Stored(post.clone()).claim(Once::Notice).key, twin: None, bot };
        let is_announced = is_announced && ledger.settings.verbose && ledger.tx.claim(&once).await?;
        let notice = is_announced.then(|| ledger.language().removal_notice(case.picture));
        ledger.add_step(case.group, Task::Delete { messages: delete, notice, topic: case.topic }).await?;
    }
    let Some(sanction) = sanction else { return Ok(()) };
    if sanction == Sanction::Ban && case.group.is_basic() {
        let placed = PlacedBan { who, restore: None, until: None };
        ledger.tx.keep_ban(Ban { activity: entry, group: case.group, bot, placed }, case.at).await?;
    }
    let task = sanction.task(who);
    match sanction {
        Sanction::Ban | Sanction::Kick => {
            ledger.tx.enqueue(ledger.job(JobKey::Sanction(task.summary(), post), case.group, task)).await
        }
        Sanction::Suspend(_) | Sanction::Silence(_) | Sanction::Impose(_) => {
            ledger.add_step(case.group, task).await
        }
    }
}
