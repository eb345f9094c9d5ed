//! Notices when someone whom Ethos banned from a group is back in it.

use ethos_domain::{ActivityKind, BanState, RunLevel, SenderId};
use ethos_store::{Claim, Result};

use super::{Moderator, ledger::Case};
use crate::{
    chat::{Join, Message, Standing, patiently},
    protections::{
        Sender,
        returning::{self, Return},
    },
};

impl Moderator {
    pub(super) async fn on_join_by_banned(&self, join: &Join) -> Result<()> {
        if join.group.is_basic() {
            // The ban may be only a moment old.
            self.cache.refresh().await?;
        } else if self.cache.banned_since(join.group, join.who.id).is_none() {
            return self.notice_unbanning(join).await;
        }
        // An admin's pardon counts at run level 1 too.
        let level = if join.added_by.is_some() { RunLevel::Commands } else { RunLevel::Watch };
        let is_back = self.cache.banned_since(join.group, join.who.id).is_some_and(|since| join.at >= since);
        if !is_back || !self.cache.is_chosen(self.bot, join.group, level) {
            return Ok(());
        }
        self.on_return(&self.case_of_join(join), join.added_by).await
    }

    /// Names this bot's one notice of the join.
    pub(super) fn case_of_join(&self, join: &Join) -> Case {
        Case::new(
            join.group,
            join.who.clone(),
            join.at,
            format!("{}/{}/{}/{}", join.group, self.bot, join.who.id, join.notice),
        )
    }

    /// Telegram lets nobody who is banned into a supergroup, so an admin has lifted our ban.
    async fn notice_unbanning(&self, join: &Join) -> Result<()> {
        if !self.store.has_ban(join.group, join.who.id).await? {
            return Ok(());
        }
        // The join may be an old one, from before the ban.
        if patiently(|| self.chat.standing(join.group, join.who.id)).await == Ok(Standing::Member) {
            let mut tx = self.store.begin().await?;
            tx.set_ban_state(join.group, join.who.id, BanState::Lifted).await?;
            if tx.newcomer(join.group, join.who.id).await?.caught_at.is_some() {
                tx.pass_newcomer(join.group, join.who.id).await?;
            }
            tx.commit().await?;
        }
        Ok(())
    }

    /// Catches a return that the bot did not see.
    pub(super) async fn on_post_by_banned(&self, message: &Message) -> Result<()> {
        if self
            .cache
            .banned_since(message.group.id, message.sender.id)
            .is_none_or(|since| message.sent_at <= since)
        {
            return Ok(());
        }
        // If an admin has just added them, that comes first.
        self.arrivals.includes(message.group.id, message.sender.id).await;
        Box::pin(self.on_return(&self.case(message, None), None)).await
    }

    async fn on_return(&self, case: &Case, added_by: Option<SenderId>) -> Result<()> {
        let _turn = self.returns.take(case.group).await;
        if self.cache.banned_since(case.group, case.subject.id).is_none() {
            return Ok(());
        }
        let person = match patiently(|| self.chat.standing(case.group, case.subject.id)).await {
            Ok(Standing::Absent) if added_by.is_none() => return Ok(()),
            Ok(Standing::Admin) => Sender::Admin,
            Ok(_) => Sender::Other,
            Err(error) => Sender::Unknown(error.to_string()),
        };
        let added_by = match added_by {
            Some(adder) => Some(self.identify(case.group, adder).await),
            None => None,
        };

        let mut tx = self.store.begin().await?;
        if !tx.claim(&Claim { key: format!("return:{}", case.key), twin: None, bot: self.bot }).await? {
            return Ok(());
        }
        match returning::decide(&person, added_by.as_ref()) {
            Return::Pardoned(decision) => {
                tx.drop_kept_ban(case.group, case.subject.id).await?;
                tx.set_ban_state(case.group, case.subject.id, BanState::Lifted).await?;
                tx.pass_newcomer(case.group, case.subject.id).await?;
                self.log(&mut tx, ActivityKind::Change, case, decision.reason).await?;
            }
            Return::Judged(decision) if self.cache.is_chosen(self.bot, case.group, RunLevel::Watch) => {
                self.record(&mut tx, case, decision).await?;
            }
            Return::Judged(_) => {}
        }
        tx.commit().await?;
        self.cache.refresh().await
    }
}
