//! `/spam`: one reply deletes a spammer's posts, bans and flags them, and reports their pictures.

use std::time::Duration;

use ethos_domain::{
    ActivityKind, AdminRight, Cause, MessageId, Party, ShownAs, Status, Timestamp, commands::Invocation,
    people::Flag,
};
use ethos_rules::{
    Case, Decision, Effect, Occasion,
    commands::{Objection, Wish, grant},
    log_only::touches_nobody,
};
use ethos_store::{ReportEffect, Result, SpamReport, Transaction};

use super::{
    answering::Answering,
    orders::{DEALT_WITH, Obeyed, Refused},
    reports::Reporting,
    targets,
};
use crate::{
    chat::{Message, patiently},
    engine::Engine,
    ledger::{
        blacklist,
        flags::{self, Raising},
        spam_reports,
    },
    list::reports::Filed,
    texts::Receipt,
};

/// The longest that a group deletes a picture's copies on its admin's word alone.
const HOLD: Duration = Duration::from_secs(7 * 24 * 3600);

pub struct Spam<'a> {
    pub engine: &'a Engine,
    pub answering: &'a Answering<'a>,
    pub invocation: Invocation<'a>,
}

impl Spam<'_> {
    pub async fn obey(&self) -> Obeyed {
        let Answering { context, command, .. } = *self.answering;
        let Some(target) = command.reply_to else {
            return Ok(Err(Objection::Because("order-must-reply").into()));
        };
        let post = match patiently(|| context.chat.target_of(command)).await {
            Ok(Some(post)) => post,
            Ok(None) => match self.as_it_was_reported(target).await? {
                Some(post) => post,
                None => return self.delete_unseen(target).await,
            },
            Err(_) => return Ok(Err(Objection::Because("try-again").into())),
        };
        if let Err(key) =
            targets::check_reason_agrees(context, command, &post.sender, self.invocation.arguments).await
        {
            return Ok(Err(Objection::Because(key).into()));
        }
        let (admin, remark) = (command.sender.clone(), Flag::tidy_reason(self.invocation.arguments).ok());
        let wish = Wish { command: self.invocation.command, admin, time: None, remark };
        // Under the command's own key, so that no earlier decision on the post takes its ban for a repeat.
        let case = Case { subject: post.sender.clone(), album: None, ..self.answering.case.clone() };
        let granted =
            match self.engine.inquire(Occasion::Post(&post), &case).ask(|at| grant(at, &wish)).await? {
                Ok(granted) => granted,
                Err(objection) => return Ok(Err(Refused(objection, Some(post.sender.clone())))),
            };
        // The pictures are fetched before the posts go.
        let filed = self.file_pictures(&post).await?;

        let mut tx = context.store.begin().await?;
        if !self.answering.is_first(&mut tx).await? {
            return Ok(Err(DEALT_WITH.into()));
        }
        let is_banned = granted
            .effects
            .iter()
            .any(|effect| matches!(effect, Effect::Decide(decision) if decision.sanction.is_some()));
        let mut ledger =
            context.ledger(&mut tx, case.group).by(&wish.admin).with_albums(self.engine.albums());
        ledger.write(&case, granted.effects).await?;
        let (entry, is_real) = (ledger.last_entry(), !touches_nobody(&context.cache.settings(case.group)));
        if is_real && is_banned && post.sender.id.is_person() {
            self.flag(&mut tx, entry, &post.sender, wish.remark).await?;
        }
        let holds = is_real && context.directory().is_watched(case.group);
        let is_held = self.follow_reports(&mut tx, entry, filed, holds).await?;

        let language = context.language(case.group);
        let keys = [granted.answer].into_iter().chain(is_held.then_some("spam-picture-held"));
        let answer = keys.map(|key| language.say(key)).collect::<Vec<_>>().join(" ");
        self.answering.answer_briefly(&mut tx, Some(entry), answer.clone()).await?;
        tx.commit().await?;
        context.cache.refresh().await.map(|()| Ok(answer))
    }

    /// Its sender may have deleted it since a member reported it, and is known from that report.
    async fn as_it_was_reported(&self, post: MessageId) -> Result<Option<Message>> {
        let Answering { context, command, waited, .. } = *self.answering;
        let Some(waited) = waited.filter(|waited| waited.is_a_members_report) else { return Ok(None) };
        let sender =
            context.store.activity_entries(vec![waited.entry]).await?.pop().and_then(|report| report.subject);
        Ok(sender.map(|sender| Message::empty(command.group.clone(), post, sender, command.sent_at)))
    }

    /// It may be gone, or be of a kind that Telegram keeps from bots. Nobody can be punished for it.
    async fn delete_unseen(&self, target: MessageId) -> Obeyed {
        let Answering { context, command, .. } = *self.answering;
        let group = self.answering.case.group;
        if !context.duty(group).rights.delete {
            return Ok(Err(Objection::BotLacks(AdminRight::Delete).into()));
        }
        let mut tx = context.store.begin().await?;
        if !self.answering.is_first(&mut tx).await? {
            return Ok(Err(DEALT_WITH.into()));
        }
        let subject = Party { id: group.into(), name: "An unknown sender".into() };
        let reason = format!("A post that the bot could not see was marked as spam by {}.", command.sender);
        let deletion = vec![Effect::Decide(Decision::delete(target, Cause::Spam, reason))];
        let mut ledger = context.ledger(&mut tx, group).by(&command.sender);
        ledger.write(&Case { subject, album: None, ..self.answering.case.clone() }, deletion).await?;
        let key =
            if touches_nobody(&context.cache.settings(group)) { "order-only-logged" } else { "spam-unseen" };
        let (entry, answer) = (ledger.last_entry(), context.language(group).say(key));
        self.answering.answer(&mut tx, Some(entry), answer.clone()).await?;
        tx.commit().await.map(|()| Ok(answer))
    }

    /// Of the post and its album, each with its file's key. What they only quote is somebody else's.
    async fn file_pictures(&self, post: &Message) -> Result<Vec<(Receipt, String)>> {
        let album = async |album| {
            patiently(|| self.answering.context.chat.album(post.group.id, post.id, album)).await
        };
        let parts = match post.album {
            Some(id) => album(id).await.ok().filter(|parts| !parts.is_empty()),
            None => None,
        };
        let mut filed = Vec::new();
        for (place, mut part) in parts.unwrap_or_else(|| vec![post.clone()]).into_iter().enumerate() {
            part.pictures.retain(|picture| picture.shown_as != ShownAs::Quote);
            if !part.pictures.is_empty() {
                filed.push(self.reporting().file(self.answering, place, &part).await?);
            }
        }
        Ok(filed)
    }

    /// Says whether the group now deletes the copies of any of them.
    async fn follow_reports(
        &self,
        tx: &mut Transaction<'_>,
        entry: i64,
        filed: Vec<(Receipt, String)>,
        holds: bool,
    ) -> Result<bool> {
        let Answering { context, command, .. } = *self.answering;
        let mut is_held = false;
        for (receipt, file_key) in filed {
            let (case, reason) = self.reporting().entry(self.answering, &receipt);
            context.ledger(tx, case.group).log(ActivityKind::Report, &case, reason).await?;
            let (picture, effect) = match receipt {
                Ok(Filed::Saved(picture)) => (picture.id, ReportEffect::Brought),
                Ok(Filed::Reopened(picture)) => (picture.id, ReportEffect::Reopened),
                Ok(Filed::Known(picture)) => (picture.id, ReportEffect::Joined),
                Ok(Filed::Repeated(picture)) => (picture.id, ReportEffect::Dropped),
                Ok(Filed::GroupFull | Filed::StrangersFull) | Err(_) => continue,
            };
            let Some(status) = tx.picture(picture).await?.map(|record| record.status) else { continue };
            let holds_until = (holds && status == Status::Pending).then(|| Timestamp::now() + HOLD);
            let (group, bot, admin) = (case.group, context.bot, command.sender.clone());
            tx.insert_spam_report(&SpamReport {
                entry,
                picture,
                group,
                bot,
                admin,
                file_key,
                effect,
                holds_until,
            })
            .await?;
            // An operator may have decided on it long ago.
            spam_reports::follow_decision(tx, &[picture], status).await?;
            is_held |= holds_until.is_some();
        }
        Ok(is_held)
    }

    /// Past the group's limit of flags the ban stands without one.
    async fn flag(
        &self,
        tx: &mut Transaction<'_>,
        entry: i64,
        who: &Party,
        remark: Option<String>,
    ) -> Result<()> {
        let Answering { context, command, .. } = *self.answering;
        let reason = remark.unwrap_or_else(|| "An admin marked their post as spam".into());
        let raising = Raising {
            group: &command.group,
            admin: &command.sender,
            bot: context.bot,
            reason,
            entry: Some(entry),
        };
        flags::raise(tx, who, raising).await?;
        blacklist::recompute(tx, &context.name(), who.id).await.map(drop)
    }

    fn reporting(&self) -> Reporting<'_> {
        let Answering { context, command, .. } = *self.answering;
        Reporting { context, downloads: self.engine.downloads(), command, invocation: self.invocation }
    }
}
