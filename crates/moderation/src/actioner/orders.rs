//! The jobs of admins' commands. Each looks first at where the person stands now.

use std::time::Duration;

use ethos_domain::{GroupId, Imposed, Restriction, SenderId, Timestamp};
use ethos_rules::restrictions::{gives_way, still_to_run};
use ethos_store::{Job, Poster};

use super::{
    progress::{Failure, HAS_ENDED, IS_ADMIN, IS_RESTRICTED, Progress},
    standings::Standings,
};
use crate::chat::Standing;

/// Telegram takes an end under 30 s away to mean for ever.
const TOO_NEAR: Duration = Duration::from_secs(40);
const HAS_GONE: Progress = Progress::Skipped("They were no longer under it.");

pub async fn impose(
    standings: Standings<'_>,
    job: &Job,
    Imposed { who, restriction, .. }: Imposed,
) -> Result<Progress, Failure> {
    Ok(match standings.standing_or(job.group, who, Standing::Absent).await? {
        Standing::Admin => IS_ADMIN,
        // An earlier attempt got through, though its answer did not.
        Standing::Restricted(found, by) if is_same(found, restriction) && standings.is_our_bot(by) => {
            Progress::Done
        }
        Standing::Restricted(found, by) if !gives_way(found, standings.is_our_bot(by), restriction) => {
            IS_RESTRICTED
        }
        _ if restriction.until.is_some_and(|until| until.since(Timestamp::now()) < TOO_NEAR) => HAS_ENDED,
        _ => standings.chat.restrict(job.group, who, restriction).await.map(|()| Progress::Done)?,
    })
}

pub async fn withdraw(
    standings: Standings<'_>,
    group: GroupId,
    Imposed { who, restriction, restore }: Imposed,
) -> Result<Progress, Failure> {
    Ok(match standings.chat.standing(group, who).await? {
        Standing::Restricted(found, by) if is_same(found, restriction) && standings.is_our_bot(by) => {
            let earlier = restore.and_then(|earlier| still_to_run(earlier, Timestamp::now()));
            standings
                .chat
                .restrict(group, who, earlier.unwrap_or(Restriction::NONE))
                .await
                .map(|()| Progress::Done)?
        }
        _ => HAS_GONE,
    })
}

/// Only the restriction that the admin was told of. One that has come since stays.
pub async fn lift(
    standings: Standings<'_>,
    group: GroupId,
    who: SenderId,
    restriction: Restriction,
) -> Result<Progress, Failure> {
    Ok(match standings.chat.standing(group, who).await? {
        Standing::Restricted(found, _) if is_same(found, restriction) => {
            standings.chat.restrict(group, who, Restriction::NONE).await.map(|()| Progress::Done)?
        }
        _ => HAS_GONE,
    })
}

/// It comes after the ban in their lane, and so takes in what they posted up to the last moment.
pub async fn purge(standings: Standings<'_>, group: GroupId, who: SenderId) -> Result<Progress, Failure> {
    let context = standings.context;
    let messages = context.cache.sent.of(&context.store, Poster::new(who, group, context.bot)).await?;
    if messages.is_empty() {
        return Ok(Progress::Skipped("The bot knows of no post of theirs."));
    }
    if standings.standing_or(group, who, Standing::Absent).await? == Standing::Admin {
        return Ok(IS_ADMIN);
    }
    Ok(standings.chat.delete(group, &messages).await.map(|()| Progress::Done)?)
}

/// Telegram may add to the flags of a mute, so they are not compared.
fn is_same(found: Restriction, placed: Restriction) -> bool {
    (found.is_ban(), found.until) == (placed.is_ban(), placed.until)
}
