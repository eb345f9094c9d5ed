//! Bans, kicks and unbanning. Each looks first at where the person stands now: they may have become an admin
//! since the decision, and a ban or mute that someone else placed must never be weakened.

use std::time::Duration;

use ethos_domain::{
    Activity, BanState, BotId, Cause, GroupId, PlacedBan, Restriction, SenderId, ShortBan, Task, Timestamp,
};
use ethos_rules::restrictions::{LONGEST, still_to_run};
use ethos_store::Job;

use super::{Actioner, Failure, Progress, endings::Ending};
use crate::chat::{ChatError, Standing};

/// Of a kick's ban. Telegram takes an end under 30 s away to mean for ever, and a clock may be off.
const SHORTEST: Duration = Duration::from_secs(5 * 60);
/// Telegram's own library waits this long between a kick's ban and its lifting.
const SETTLE: Duration = Duration::from_secs(1);

pub(super) const IS_ADMIN: Progress = Progress::Skipped("They are an admin.");
const IS_BANNED: Progress = Progress::Ended(Ending::BannedAlready);
pub(super) const CALLED_OFF: Progress = Progress::Skipped("It was called off.");

impl Actioner {
    pub(super) async fn ban(&self, job: &mut Job, who: SenderId) -> Result<Progress, Failure> {
        if job.group.is_basic() {
            return self.remove(job.group, who).await;
        }
        let restore = match self.standing_or(job.group, who, Standing::Absent).await? {
            Standing::Admin => return Ok(IS_ADMIN),
            Standing::Restricted(found, by) if is_for_good(found) => {
                // An earlier attempt got through, though its answer did not.
                let is_this_one = matches!(job.task, Task::Banning(_)) && by == self.bot.into();
                if is_this_one {
                    return Ok(Progress::Done);
                }
                // A ban that is being lifted, or that a pardon would lift, gives way to this one.
                let gives_way = |(_, entry): &(_, Activity)| {
                    self.is_our_bot(by)
                        && (entry.ban == Some(BanState::Lifting) || entry.cause == Some(Cause::Blacklist))
                };
                let Some((placed, _)) = self.store.ban_in_force(job.group, who).await?.filter(gives_way)
                else {
                    return Ok(IS_BANNED);
                };
                job.task = Task::Banning(placed);
                return Ok(Progress::Done);
            }
            // A challenge's mute and the short ban of a kick are ours, and not worth putting back.
            mute @ Standing::Restricted(..) if self.is_our_mute(job.group, who, mute).await? => None,
            Standing::Restricted(found, by) if found.is_ban() && self.is_our_bot(by) => {
                let suspension = self.store.ban_in_force(job.group, who).await?;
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
        if !self.postpone(job, Duration::ZERO, None).await? {
            return Ok(CALLED_OFF);
        }
        self.chat.restrict(job.group, who, Restriction::ban(None)).await?;
        Ok(Progress::Done)
    }

    pub(super) async fn unban(&self, group: GroupId, ban: PlacedBan) -> Result<Progress, Failure> {
        let as_placed = Standing::Restricted(Restriction::ban(ban.until), self.bot.into());
        match self.standing_or(group, ban.who, as_placed).await? {
            Standing::Restricted(found, by)
                if found.is_ban() && found.until == ban.until && self.is_our_bot(by) =>
            {
                self.put_back(group, ban.who, ban.restore).await
            }
            Standing::Restricted(_, by) if !self.is_our_bot(by) => {
                Ok(Progress::Skipped("An admin has since placed a restriction of their own, which stays."))
            }
            found @ Standing::Restricted(..) => Ok(self.found_instead("ban", found, false)),
            _ => Ok(Progress::Skipped("They were no longer banned.")),
        }
    }

    pub(super) async fn kick(&self, job: &mut Job, who: SenderId) -> Result<Progress, Failure> {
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
        if !self.postpone(job, Duration::ZERO, None).await? {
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
    pub(super) async fn resume_ejecting(&self, job: &mut Job, ban: ShortBan) -> Result<Progress, Failure> {
        let standing = self.chat.standing(job.group, ban.who).await?;
        let was_placed =
            is_ours(standing, ban) || self.is_unexplained_ban(job.group, ban.who, standing).await?;
        job.task = if was_placed { Task::Readmit(ban) } else { Task::Kick { who: ban.who } };
        Ok(Progress::Continue(Duration::ZERO))
    }

    pub(super) async fn readmit(&self, group: GroupId, ban: ShortBan) -> Result<Progress, Failure> {
        let standing = self.chat.standing(group, ban.who).await?;
        if is_ours(standing, ban) || standing == Standing::Absent {
            return self.put_back(group, ban.who, ban.restore).await;
        }
        let is_as_before =
            |found: Restriction| ban.restore.is_some_and(|before| before.forbidden == found.forbidden);
        Ok(match standing {
            // An earlier attempt got through, though its answer did not.
            Standing::Restricted(found, by) if is_as_before(found) && self.is_our_bot(by) => Progress::Done,
            _ => self.found_instead(
                "short ban",
                standing,
                self.is_unexplained_ban(group, ban.who, standing).await?,
            ),
        })
    }

    /// One of our bots placed it, but no decision accounts for it as it stands.
    async fn is_unexplained_ban(
        &self,
        group: GroupId,
        who: SenderId,
        standing: Standing,
    ) -> Result<bool, Failure> {
        let is_ours =
            matches!(standing, Standing::Restricted(found, by) if found.is_ban() && self.is_our_bot(by));
        Ok(is_ours && !self.store.has_ban(group, who).await?)
    }

    /// It is a failure if what was found may be our own restriction, which Telegram has altered.
    pub(super) fn found_instead(&self, placed: &str, found: Standing, may_be_ours: bool) -> Progress {
        let shown = match found {
            Standing::Admin => "that they are an admin".into(),
            Standing::Member => "that they are a member with no restriction".into(),
            Standing::Absent => "that they are neither in the group nor restricted".into(),
            Standing::Restricted(restriction, by) => {
                let kind = if restriction.is_ban() { "ban" } else { "mute" };
                let end = restriction.until.map_or("with no end".into(), |until| format!("until {until}"));
                let by = self
                    .cache
                    .directory
                    .bot(BotId(by.0))
                    .map_or_else(|| format!("admin {by}"), |bot| format!("the bot {}", bot.name));
                format!("a {kind} {end}, placed by {by}, which stays")
            }
        };
        let note = format!("Telegram did not show the {placed} that Ethos placed, but {shown}.");
        Progress::Ended(if may_be_ours {
            Ending::Failed(format!("{note} If that is wrong, lift it in Telegram."))
        } else {
            Ending::Skipped(note)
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

    /// A channel is no member, and Telegram may refuse to say how it stands.
    pub(super) async fn standing_or(
        &self,
        group: GroupId,
        who: SenderId,
        assumed: Standing,
    ) -> Result<Standing, ChatError> {
        match self.chat.standing(group, who).await {
            Err(ChatError::Refused(_)) if !who.is_person() => Ok(assumed),
            answer => answer,
        }
    }

    pub(super) fn is_our_bot(&self, id: SenderId) -> bool {
        self.cache.directory.is_our_bot(id)
    }

    pub(super) async fn remove(&self, group: GroupId, who: SenderId) -> Result<Progress, Failure> {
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
