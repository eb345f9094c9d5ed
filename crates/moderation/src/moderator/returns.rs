//! Notices when someone whom Ethos banned from a group is back in it.

use ethos_domain::{ActivityKind, BanState, Party, RunLevel, SenderId, Task, Timestamp};
use ethos_store::{Claim, Job, NewJob, Result};

use super::{Moderator, ledger::Case, rechecks::FIRST_PAUSE};
use crate::{
    chat::{ChatError, ChatResult, Join, Message, Standing, patiently},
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
        let case = self.case(message, None);
        if self.store.claimed_at(&self.addition_in_doubt(&case).key).await?.is_some() {
            return Ok(());
        }
        Box::pin(self.on_return(&case, None)).await
    }

    /// Claimed while it is not known whether whoever added them is an admin.
    fn addition_in_doubt(&self, case: &Case) -> Claim {
        let since = self.cache.banned_since(case.group, case.subject.id).map_or(0, Timestamp::seconds);
        Claim {
            key: format!("undecided return:{}/{}/{since}", case.group, case.subject.id),
            twin: None,
            bot: self.bot,
        }
    }

    async fn on_return(&self, case: &Case, added_by: Option<SenderId>) -> Result<()> {
        let Err(error) = self.judge_return(case, added_by).await? else { return Ok(()) };
        let mut tx = self.store.begin().await?;
        if tx.claim(&Claim { key: format!("recheck return:{}", case.key), twin: None, bot: self.bot }).await?
        {
            if added_by.is_some() {
                tx.claim(&self.addition_in_doubt(case)).await?;
            }
            let reason = format!(
                "Came back after a ban, and an admin may have wanted that. The ban is kept for now. {error}"
            );
            let activity = self.log(&mut tx, ActivityKind::Unjudged, case, reason).await?;
            let task = Task::RecheckReturn { who: case.subject.clone(), added_by, event: case.key.clone() };
            let job = NewJob {
                key: format!("recheck:{activity}"),
                bot: self.bot,
                group: case.group,
                activity: Some(activity),
                task,
            };
            tx.enqueue_for(job, Timestamp::now() + FIRST_PAUSE).await?;
        }
        tx.commit().await
    }

    pub(crate) async fn recheck_return(
        &self,
        job: &Job,
        who: Party,
        added_by: Option<SenderId>,
        event: String,
    ) -> Result<ChatResult<()>> {
        let judged = self.judge_return(&Case::new(job.group, who, job.created_at, event), added_by).await?;
        Ok(judged.map_err(|error| ChatError::Unavailable(error.to_string())))
    }

    /// The inner error is why Telegram would not say.
    async fn judge_return(&self, case: &Case, added_by: Option<SenderId>) -> Result<ChatResult<()>> {
        let _turn = self.returns.take(case.group).await;
        if self.cache.banned_since(case.group, case.subject.id).is_none() {
            return Ok(Ok(()));
        }
        let person = match patiently(|| self.chat.standing(case.group, case.subject.id)).await {
            Ok(Standing::Absent) if added_by.is_none() => return Ok(Ok(())),
            Ok(Standing::Admin) => Sender::Admin,
            Ok(_) => Sender::Other,
            Err(error) => Sender::Unknown(error),
        };
        let added_by = match added_by {
            Some(adder) => Some(self.identify(case.group, adder).await),
            None => None,
        };

        let mut tx = self.store.begin().await?;
        if !tx.claim(&Claim { key: format!("return:{}", case.key), twin: None, bot: self.bot }).await? {
            return Ok(Ok(()));
        }
        tx.drop_claim(&self.addition_in_doubt(case)).await?;
        match returning::decide(&person, added_by.as_ref()) {
            Return::Unsure(error) => return Ok(Err(error)),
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
        self.cache.refresh().await.map(Ok)
    }
}
