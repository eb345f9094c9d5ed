//! Keeps the people on the blacklist out of this bot's groups.

use ethos_domain::{
    ActivityKind, BanState, BotId, GroupId, MessageId, Party, SenderId, Task, TaskState, Timestamp,
    gate::ChallengeState,
    people::{Enforcement, Whereabouts},
};
use ethos_store::{Claim, NewJob, Result, Transaction};
use futures::{StreamExt, stream};

use super::{Moderator, ledger::Case};
use crate::{
    actioner::BANNED_ALREADY,
    chat::{ChatError, Standing, patiently},
    gate,
    protections::blacklisted::{self, Earlier, Ruling},
};

const CALLS_AT_A_TIME: usize = 8;

/// What brings a person to the bot's notice.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Occasion {
    /// They have gone on the blacklist, and were seen in the group before.
    Listed,
    Joined,
    Asked,
    Posted(MessageId),
}

impl Moderator {
    pub(super) async fn enforce_where_due(&self) -> Result<()> {
        let mut due = self.store.due_enforcements(self.bot).await?;
        due.retain(|(group, _)| {
            self.watching(*group).is_some_and(|settings| settings.blacklist)
                && self.cache.rights(self.bot, *group).ban
        });
        let outcomes =
            stream::iter(due).map(|(group, who)| self.enforce(group, who)).buffer_unordered(CALLS_AT_A_TIME);
        outcomes.collect::<Vec<_>>().await.into_iter().collect()
    }

    async fn enforce(&self, group: GroupId, id: SenderId) -> Result<()> {
        let (who, now) = (
            self.store.person(id).await?.map_or(Party { id, name: String::new() }, |person| person.who),
            Timestamp::now(),
        );
        self.keep_out(&Case::new(group, who, now, format!("{group}/{id}/listed/{}", now.0)), Occasion::Listed)
            .await
            .map(drop)
    }

    /// Says whether the blacklist has dealt with them, so that no other protection need.
    pub(super) async fn keep_out(&self, case: &Case, occasion: Occasion) -> Result<bool> {
        let (group, who, settings) = (case.group, case.subject.id, self.cache.settings(case.group));
        if !settings.blacklist || !self.cache.is_blacklisted(who) {
            return Ok(false);
        }
        let _turn = self.enforcements.take((group, who)).await;
        let place = self.store.whereabouts(who).await?.into_iter().find(|place| place.group.id == group);
        let before = place.as_ref().and_then(|place| place.enforcement);
        if before == Some(Enforcement::Unbanned)
            || (occasion == Occasion::Listed && before != Some(Enforcement::Due))
        {
            return Ok(false);
        }
        // Read first: a ban that is placed after Telegram's answer must not look as if it had been lifted.
        let earlier = self.earlier_ban(place.as_ref(), who).await?;
        // One group's wait must not hold up the listing in the others, and it is tried again anyway.
        let ask = || self.chat.standing(group, who);
        let standing = match if occasion == Occasion::Listed { ask().await } else { patiently(ask).await } {
            Ok(standing) => standing,
            Err(ChatError::Refused(_)) if occasion == Occasion::Asked && earlier == Earlier::None => {
                Standing::Absent
            }
            Err(_) if occasion == Occasion::Listed => return Ok(false),
            Err(error) => {
                return self
                    .doubt(case, format!("Is on the blacklist, but may be an admin. {error}"))
                    .await
                    .map(|()| false);
            }
        };

        let mut tx = self.store.begin().await?;
        // The cache may be a moment behind a pardon.
        if tx.person(who).await?.is_none_or(|person| person.listing.is_none()) {
            return Ok(false);
        }
        if occasion != Occasion::Listed {
            tx.note_whereabouts(&[(group, case.subject.clone())]).await?;
        }
        let ruling = blacklisted::decide(earlier, standing, group.is_basic(), occasion != Occasion::Listed);
        let (key, activity) = (format!("blacklist:{}", case.key), place.and_then(|place| place.activity));
        if let Ruling::Spare(why) = ruling {
            tx.set_enforcement(group, who, Some(why), activity).await?;
            if let Some(reason) = reason_to_spare(why).filter(|_| before != Some(why)) {
                self.log(
                    &mut tx,
                    ActivityKind::Blacklist,
                    case,
                    format!("Is on the blacklist, but is left alone: {reason}."),
                )
                .await?;
            }
        } else if !(settings.log_only && before == Some(Enforcement::LogOnly))
            && tx.claim(&Claim { key: key.clone(), twin: None, bot: self.bot }).await?
        {
            self.shut_out(&mut tx, &Case { post_key: key, ..case.clone() }, occasion, ruling).await?;
        }
        tx.commit().await?;
        self.cache.refresh().await?;
        Ok(!matches!(ruling, Ruling::Spare(_)) && !settings.log_only)
    }

    /// An admin who unbans someone on the blacklist has overruled it in that group.
    pub(super) async fn on_unbanned(
        &self,
        group: GroupId,
        who: Party,
        by: SenderId,
        at: Timestamp,
    ) -> Result<()> {
        if !self.cache.is_blacklisted(who.id) || self.cache.bot(BotId(by.0)).is_some() {
            return Ok(());
        }
        let (case, mut tx) = (
            Case::new(group, who.clone(), at, format!("unbanned:{group}/{}/{}", who.id, at.seconds())),
            self.store.begin().await?,
        );
        let is_since = tx
            .person(who.id)
            .await?
            .and_then(|person| person.listing)
            .is_some_and(|listing| listing.since.seconds() <= at.seconds());
        if !is_since || !tx.claim(&Claim { key: case.key.clone(), twin: None, bot: self.bot }).await? {
            return Ok(());
        }
        tx.note_whereabouts(&[(group, who.clone())]).await?;
        tx.set_enforcement(group, who.id, Some(Enforcement::Unbanned), None).await?;
        tx.set_ban_state(group, who.id, BanState::Lifted).await?;
        self.log(
            &mut tx,
            ActivityKind::Blacklist,
            &case,
            format!("Is on the blacklist, but admin {by} has unbanned them there."),
        )
        .await?;
        tx.commit().await
    }

    async fn shut_out(
        &self,
        tx: &mut Transaction<'_>,
        case: &Case,
        occasion: Occasion,
        ruling: Ruling,
    ) -> Result<()> {
        let (group, who, is_log_only) =
            (case.group, case.subject.id, self.cache.settings(case.group).log_only);
        let post = if let Occasion::Posted(id) = occasion { Some(id) } else { None };
        if occasion == Occasion::Asked && !is_log_only {
            let (key, task) = (format!("decline:{}", case.key), Task::Admit { who, is_approved: false });
            tx.enqueue(NewJob { key, bot: self.bot, group, activity: None, task }).await?;
        }
        if ruling == Ruling::Delete {
            return match post {
                Some(post) => self.record(tx, case, blacklisted::delete(post)).await.map(drop),
                None => Ok(()),
            };
        }
        let activity = self.record(tx, case, blacklisted::ban(post)).await?;
        // If the same join comes again, it must not be taken for a return that an admin allowed.
        tx.claim(&Claim { key: format!("return:{}", case.key), twin: None, bot: self.bot }).await?;
        if is_log_only {
            return tx.set_enforcement(group, who, Some(Enforcement::LogOnly), None).await;
        }
        if let Some(waiting) =
            tx.latest_challenge(group, who).await?.filter(|latest| latest.state == ChallengeState::Waiting)
        {
            gate::end(tx, waiting, ChallengeState::Failed).await?;
        }
        tx.set_enforcement(group, who, Some(Enforcement::Banned), Some(activity)).await
    }

    async fn earlier_ban(&self, place: Option<&Whereabouts>, who: SenderId) -> Result<Earlier> {
        let Some(Whereabouts { group, activity: Some(activity), .. }) = place else {
            return Ok(Earlier::None);
        };
        let entry = self.store.activity_entries(vec![*activity]).await?.pop();
        let step = entry
            .and_then(|entry| entry.steps.into_iter().find(|step| step.what == Task::Ban { who }.summary()));
        let was_needless = step.as_ref().is_some_and(|step| step.note.as_deref() == Some(BANNED_ALREADY));
        Ok(match step.map(|step| step.state) {
            Some(TaskState::Failed) => Earlier::None,
            Some(TaskState::Waiting) => Earlier::InHand,
            _ if self.cache.banned_since(group.id, who).is_some() => Earlier::InHand,
            Some(TaskState::Skipped) if !was_needless => Earlier::None,
            _ => Earlier::Placed,
        })
    }
}

fn reason_to_spare(why: Enforcement) -> Option<&'static str> {
    match why {
        Enforcement::Admin => Some("they are an admin there"),
        Enforcement::Unbanned => Some("their ban there has been lifted"),
        _ => None,
    }
}
