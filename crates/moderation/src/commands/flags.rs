//! `/flaguser` and `/unflaguser`.

use ethos_domain::{
    ActivityKind, Party, Timestamp,
    commands::{Command, Invocation, Target},
    people::{Flag, FlagState, Tally},
};
use ethos_rules::Case;
use ethos_store::{Result, Transaction};

use super::{
    answering::Answering,
    targets::{self, Refusal},
};
use crate::{
    census::Census,
    chat::{ChatError, Message, Standing, patiently},
    context::Context,
    ledger::{
        blacklist,
        flags::{self, Raising},
    },
    texts::{Flagged, Language},
};

pub struct Flagging<'a> {
    pub context: &'a Context,
    pub census: &'a Census,
}

impl Flagging<'_> {
    pub async fn obey(&self, command: &Message, invocation: Invocation<'_>) -> Result<()> {
        let (is_raising, language) =
            (invocation.command == Command::FlagUser, self.context.language(command.group.id));
        let named =
            targets::named(command, invocation).map(|(target, rest)| (target, Flag::tidy_reason(rest).ok()));
        let found = match named {
            Some((Target::Phone, _)) => Err("flag-no-such-number"),
            Some((target, Some(reason))) if is_raising => {
                self.the_one_meant(command, target).await.map(|who| (who, Some(reason)))
            }
            Some((target, _)) if !is_raising => {
                self.find_target(command, target).await.map(|who| (who, None))
            }
            _ => Err(if is_raising { "flag-usage" } else { "unflag-usage" }),
        };
        let mut tx = self.context.store.begin().await?;
        let answering = Answering::to(self.context, command);
        if !answering.is_first(&mut tx).await? {
            return Ok(());
        }
        let outcome = match found {
            Ok((who, Some(reason))) => self.raise(&mut tx, command, who, reason).await?,
            Ok((who, None)) => self.withdraw(&mut tx, command, who).await?,
            Err(refusal) => Err(refusal),
        };
        if let Err(refusal) = outcome {
            let reason = format!("/{} did nothing: {}", invocation.name, Language::ENGLISH.say(refusal));
            answering
                .log_and_answer(&mut tx, ActivityKind::Denied, &answering.case, reason, language.say(refusal))
                .await?;
        }
        tx.commit().await?;
        self.context.cache.refresh().await
    }

    async fn find_target(
        &self,
        command: &Message,
        target: Target<'_>,
    ) -> std::result::Result<Party, Refusal> {
        let who = targets::find(self.context, command, target).await?;
        if who.id.is_person() && who.id != self.context.bot.into() {
            Ok(who)
        } else {
            Err("flag-not-a-person")
        }
    }

    /// A reply that names someone else may answer the member who complained, or name whom an impostor imitates.
    async fn the_one_meant(
        &self,
        command: &Message,
        target: Target<'_>,
    ) -> std::result::Result<Party, Refusal> {
        let named = self.member_to_flag(command, target).await;
        if target == Target::Replied || command.reply_to.is_none() {
            return named;
        }
        match self.member_to_flag(command, Target::Replied).await {
            Ok(replied) if named.as_ref().is_ok_and(|named| named.id == replied.id) => named,
            Ok(_) => Err("flag-usage"),
            Err("try-again") => Err("try-again"),
            Err(_) => named,
        }
    }

    async fn member_to_flag(
        &self,
        command: &Message,
        target: Target<'_>,
    ) -> std::result::Result<Party, Refusal> {
        let mut who = self.find_target(command, target).await?;
        let stranger =
            if matches!(target, Target::Id(_)) { "flag-no-such-number" } else { "flag-not-a-member" };
        let (group, tenure) =
            (command.group.id, patiently(|| self.context.chat.tenure(command.group.id, who.id)).await);
        let is_known_here = match tenure {
            Ok(tenure) if tenure.standing == Standing::Admin => return Err("flag-admin"),
            Ok(tenure) => {
                if who.name.is_empty() {
                    who.name = tenure.name;
                }
                tenure.standing != Standing::Absent
            }
            Err(ChatError::Refused(_)) if target != Target::Replied => false,
            Err(_) => return Err("try-again"),
        };
        if is_known_here || target == Target::Replied || self.census.has_met(group, who.id) {
            return Ok(who);
        }
        let places = self.context.store.whereabouts(who.id).await.map_err(|_| "try-again")?;
        if places.iter().any(|place| place.group.id == group) { Ok(who) } else { Err(stranger) }
    }

    async fn raise(
        &self,
        tx: &mut Transaction<'_>,
        command: &Message,
        who: Party,
        reason: String,
    ) -> Result<std::result::Result<(), Refusal>> {
        let group = command.group.id;
        let raising = Raising {
            group: &command.group,
            admin: &command.sender,
            bot: self.context.bot,
            reason,
            entry: None,
        };
        let Some((flag, is_repeat)) = flags::raise(tx, &who, raising).await? else {
            return Ok(Err("flag-limit"));
        };
        let waits = if flag.is_waiting() { ", for an operator to accept" } else { "" };
        let reason = format!("Was flagged by {}{waits}: {}", command.sender, flag.reason);
        // The confirmation goes out ahead of the news of a ban.
        let (tally, is_listed) = tally(tx, &who).await?;
        let flagged = Flagged {
            is_repeat,
            is_waiting: flag.is_waiting(),
            tally,
            is_blacklisted: is_listed || tally.blacklists(),
        };
        let (answering, case) = self.about(command, &who);
        answering
            .log_and_answer(
                tx,
                ActivityKind::Flag,
                &case,
                reason,
                self.context.language(group).flagged(&who, &flagged),
            )
            .await?;
        blacklist::recompute(tx, &self.context.name(), who.id).await.map(|_| Ok(()))
    }

    async fn withdraw(
        &self,
        tx: &mut Transaction<'_>,
        command: &Message,
        who: Party,
    ) -> Result<std::result::Result<(), Refusal>> {
        let group = command.group.id;
        if tx.set_flag_state(who.id, |flag| flag.is_by_admins_of(group), FlagState::Withdrawn).await? == 0 {
            return Ok(Err("flag-none"));
        }
        let who = tx.person(who.id).await?.map_or(who, |person| person.who);
        let reason = format!("The group's flag on them was withdrawn by {}.", command.sender);
        let (answering, case) = self.about(command, &who);
        let entry = self.context.ledger(tx, group).log(ActivityKind::Flag, &case, reason).await?;
        blacklist::recompute(tx, &self.context.name(), who.id).await?;
        let text = self.context.language(group).withdrawn(&who, tally(tx, &who).await?.0);
        answering.answer(tx, Some(entry), text).await.map(Ok)
    }

    fn about<'a>(&'a self, command: &'a Message, who: &Party) -> (Answering<'a>, Case) {
        let answering = Answering::to(self.context, command);
        let case = Case { subject: who.clone(), ..answering.case.clone() };
        (answering, case)
    }
}

/// With whether they are on the blacklist.
async fn tally(tx: &Transaction<'_>, who: &Party) -> Result<(Tally, bool)> {
    let listing = tx.person(who.id).await?.and_then(|person| person.listing);
    Ok((Tally::of(&tx.flags(who.id).await?, listing.as_ref(), Timestamp::now()), listing.is_some()))
}
