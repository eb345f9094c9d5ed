//! Bans, kicks and unbanning. Each looks first at where the person stands now: they may have become an admin
//! since the decision, and a ban or mute that someone else placed must never be weakened.

use std::time::Duration;

use ethos_domain::{
    Activity, BanState, Cause, GroupId, PlacedBan, Restriction, SenderId, ShortBan, Task, Timestamp,
};
use ethos_rules::restrictions::{LONGEST, end_in, still_to_run};
use ethos_store::Job;

use super::{
    progress::{CALLED_OFF, Ending, Failure, HAS_ENDED, IS_ADMIN, IS_RESTRICTED, Progress, postpone},
    standings::Standings,
};
use crate::{
    chat::{Chat, ChatError, Standing},
    context::Context,
};

/// Of a kick's ban. Telegram takes an end under 30 s away to mean for ever, and a clock may be off.
const SHORTEST: Duration = Duration::from_secs(5 * 60);
/// Telegram's own library waits this long between a kick's ban and its lifting.
const SETTLE: Duration = Duration::from_secs(1);

const IS_BANNED: Progress = Progress::Ended(Ending::BannedAlready);

pub struct Bans<'a> {
    pub context: &'a Context,
    pub chat: &'a dyn Chat,
}

impl Bans<'_> {
    pub async fn ban(&self, job: &mut Job, who: SenderId) -> Result<Progress, Failure> {
        if job.group.is_basic() {
            return self.remove(job.group, who).await;
        }
        let restore = match self.standings().standing_or(job.group, who, Standing::Absent).await? {
            Standing::Admin => return Ok(IS_ADMIN),
            Standing::Restricted(found, by) if is_for_good(found) => {
                // An earlier attempt got through, though its answer did not.
                let is_this_one = matches!(job.task, Task::Banning(_)) && by == self.context.bot.into();
                if is_this_one {
                    return Ok(Progress::Done);
                }
                // A ban that is being lifted, or that a pardon would lift, gives way to this one.
                let gives_way = |(_, entry): &(_, Activity)| {
                    self.standings().is_our_bot(by)
                        && (entry.ban == Some(BanState::Lifting) || entry.cause == Some(Cause::Blacklist))
                };
                let Some((placed, _)) =
                    self.context.store.ban_in_force(job.group, who).await?.filter(gives_way)
                else {
                    return Ok(IS_BANNED);
                };
                job.task = Task::Banning(placed);
                return Ok(Progress::Done);
            }
            // A challenge's mute and the short ban of a kick are ours, and not worth putting back.
            mute @ Standing::Restricted(..) if self.standings().is_our_mute(job.group, who, mute).await? => {
                None
            }
            Standing::Restricted(found, by) if found.is_ban() && self.standings().is_our_bot(by) => {
                let suspension = self.context.store.ban_in_force(job.group, who).await?;
                suspension
                    .filter(|(placed, entry)| {
                        placed.until == found.until && entry.ban == Some(BanState::Standing)
                    })
                    .map(|_| found)
            }
            Standing::Restricted(found, _) => Some(found),
            Standing::Member | Standing::Absent => None,
        };
        job.task = Task::Banning(PlacedBan { who, restore, until: None });
        if !postpone(&self.context.store, job, Duration::ZERO, None).await? {
            return Ok(CALLED_OFF);
        }
        self.chat.restrict(job.group, who, Restriction::ban(None)).await?;
        Ok(Progress::Done)
    }

    pub async fn unban(&self, group: GroupId, ban: PlacedBan) -> Result<Progress, Failure> {
        let as_placed = Standing::Restricted(Restriction::ban(ban.until), self.context.bot.into());
        match self.standings().standing_or(group, ban.who, as_placed).await? {
            Standing::Restricted(found, by)
                if found.is_ban() && found.until == ban.until && self.standings().is_our_bot(by) =>
            {
                self.put_back(group, ban.who, ban.restore).await
            }
            Standing::Restricted(_, by) if !self.standings().is_our_bot(by) => {
                Ok(Progress::Skipped("An admin has since placed a restriction of their own, which stays."))
            }
            found @ Standing::Restricted(..) => Ok(self.standings().found_instead("ban", found, false)),
            _ => Ok(Progress::Skipped("They were no longer banned.")),
        }
    }

    pub async fn kick(&self, job: &mut Job, who: SenderId) -> Result<Progress, Failure> {
        if job.group.is_basic() {
            return self.remove(job.group, who).await;
        }
        let restore = match self.chat.standing(job.group, who).await? {
            Standing::Admin => return Ok(IS_ADMIN),
            Standing::Restricted(theirs, _) if theirs.is_ban() => return Ok(IS_BANNED),
            Standing::Restricted(theirs, _) => Some(theirs),
            Standing::Member | Standing::Absent => None,
        };
        // The ban outlasts their mute, so that it is not weakened even if the lifting never comes.
        let now = Timestamp::now();
        let muted_until = restore.map_or(now, |mute| mute.until.unwrap_or(now + LONGEST));
        let until = Timestamp::from_seconds(muted_until.clamp(now + SHORTEST, now + LONGEST).seconds());
        let ban = ShortBan { who, until, restore };

        job.task = Task::Eject(ban);
        if !postpone(&self.context.store, job, Duration::ZERO, None).await? {
            return Ok(CALLED_OFF);
        }
        let placed = self.chat.restrict(job.group, who, Restriction::ban(Some(until))).await;
        // Nothing was done, so during the wait the kick can still be called off.
        if let Err(ChatError::Wait(_)) = placed {
            job.task = Task::Kick { who };
        }
        placed?;
        job.task = Task::Readmit(ban);
        Ok(Progress::Continue(SETTLE))
    }

    /// After a failure or a crash it is not known whether the short ban was placed.
    pub async fn resume_ejecting(&self, job: &mut Job, ban: ShortBan) -> Result<Progress, Failure> {
        let standing = self.chat.standing(job.group, ban.who).await?;
        let was_placed = is_ours(standing, ban)
            || self.standings().is_unexplained_ban(job.group, ban.who, standing).await?;
        job.task = if was_placed { Task::Readmit(ban) } else { Task::Kick { who: ban.who } };
        Ok(Progress::Continue(Duration::ZERO))
    }

    pub async fn readmit(&self, group: GroupId, ban: ShortBan) -> Result<Progress, Failure> {
        let standing = self.chat.standing(group, ban.who).await?;
        if is_ours(standing, ban) || standing == Standing::Absent {
            return self.put_back(group, ban.who, ban.restore).await;
        }
        let is_as_before =
            |found: Restriction| ban.restore.is_some_and(|before| before.forbidden == found.forbidden);
        Ok(match standing {
            // An earlier attempt got through, though its answer did not.
            Standing::Restricted(found, by) if is_as_before(found) && self.standings().is_our_bot(by) => {
                Progress::Done
            }
            _ => self.standings().found_instead(
                "short ban",
                standing,
                self.standings().is_unexplained_ban(group, ban.who, standing).await?,
            ),
        })
    }

    /// Replaces our ban with whatever is left of the restriction that it overwrote.
    async fn put_back(
        &self,
        group: GroupId,
        who: SenderId,
        earlier: Option<Restriction>,
    ) -> Result<Progress, Failure> {
        let restriction = earlier.and_then(|earlier| still_to_run(earlier, Timestamp::now()));
        self.chat.restrict(group, who, restriction.unwrap_or(Restriction::NONE)).await?;
        Ok(Progress::Done)
    }

    /// When a ban for a time ends it leaves nothing, so it must not replace an admin's restriction.
    pub async fn suspend(&self, job: &mut Job, who: SenderId, time: Duration) -> Result<Progress, Failure> {
        if job.group.is_basic() {
            return self.remove(job.group, who).await;
        }
        match self.standings().standing_or(job.group, who, Standing::Absent).await? {
            Standing::Admin => return Ok(IS_ADMIN),
            found @ Standing::Restricted(..)
                if !self.standings().is_our_mute(job.group, who, found).await? =>
            {
                return Ok(IS_RESTRICTED);
            }
            _ => {}
        }
        let (before, until) = (job.task.clone(), end_in(time, Timestamp::now()));
        job.task = Task::Banning(PlacedBan { who, restore: None, until: Some(until) });
        if !postpone(&self.context.store, job, Duration::ZERO, None).await? {
            return Ok(CALLED_OFF);
        }
        let placed = self.chat.restrict(job.group, who, Restriction::ban(Some(until))).await;
        if let Err(ChatError::Wait(_)) = placed {
            job.task = before;
        }
        Ok(placed.map(|()| Progress::Done)?)
    }

    /// After a failure or a crash it is not known whether the ban was placed.
    pub async fn resume_suspending(
        &self,
        job: &mut Job,
        who: SenderId,
        until: Timestamp,
    ) -> Result<Progress, Failure> {
        match self.standings().standing_or(job.group, who, Standing::Absent).await? {
            Standing::Restricted(found, _) if found.is_ban() && found.until == Some(until) => {
                Ok(Progress::Done)
            }
            _ if until <= Timestamp::now() => Ok(HAS_ENDED),
            _ => self.suspend(job, who, until.since(Timestamp::now())).await,
        }
    }

    fn standings(&self) -> Standings<'_> {
        Standings { context: self.context, chat: self.chat }
    }

    async fn remove(&self, group: GroupId, who: SenderId) -> Result<Progress, Failure> {
        match self.chat.standing(group, who).await? {
            Standing::Admin => Ok(IS_ADMIN),
            Standing::Absent => Ok(Progress::Skipped("They had left already.")),
            _ => Ok(self.chat.remove(group, who).await.map(|()| Progress::Done)?),
        }
    }
}

fn is_ours(standing: Standing, ban: ShortBan) -> bool {
    matches!(standing, Standing::Restricted(found, _) if found.is_ban() && found.until == Some(ban.until))
}

fn is_for_good(restriction: Restriction) -> bool {
    restriction.is_ban() && restriction.until.is_none()
}
