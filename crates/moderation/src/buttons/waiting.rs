//! An anonymous admin's confirmation, and *Spam* and *Not spam* on a member's report.

use ethos_domain::{
    ActivityKind, AdminRight, Card, GroupId, LessonSource, Party,
    commands::{Invocation, WaitingCommand},
};
use ethos_store::{NewActivity, Result};

use super::{Change, EXPIRED, Presser, Reaction};
use crate::{authority, commands::Commands, context::Context, ledger::lessons, texts::one_line};

pub(super) async fn decide(
    context: &Context,
    commands: &Commands,
    presser: Presser,
    entry: i64,
    is_obeyed: bool,
) -> Result<Reaction> {
    let waiting = context
        .store
        .waiting_command(entry)
        .await?
        .filter(|waiting| is_obeyed || waiting.is_a_members_report);
    let Some(waiting @ WaitingCommand { bot, group, is_a_members_report, .. }) = waiting else {
        return Ok(Reaction::Refused(EXPIRED, None));
    };
    if bot != context.bot {
        return Ok(Reaction::PassOn(bot, group));
    }
    let needed = match Invocation::parse(&waiting.text) {
        Some(invocation) if is_obeyed => invocation.command.needs(),
        _ => &[AdminRight::Ban],
    };
    let admin = match authority::admin(context, group, presser.who, needed).await {
        Ok(admin) => admin,
        Err(objection) => return Ok(Reaction::Refused(objection, Some(group))),
    };
    let (language, report) =
        (context.language(group), context.store.activity_entries(vec![entry]).await?.pop());
    // The data can be sent from under any message of the bot's, such as another group's challenge.
    let is_its_own_message = match presser.message {
        _ if presser.chat == GroupId::private(presser.who) => true,
        Some(message) => context.store.is_waiting_command_shown_at(entry, presser.chat, message).await?,
        None => false,
    };
    let (text, verdict) = match is_obeyed {
        true => match commands.obey_waiting(entry, waiting, admin.clone()).await? {
            Ok(answer) => (answer, "member-report-spam"),
            Err(why_not) => return Ok(Reaction::Done(why_not, None)),
        },
        false if dismiss(context, entry, &admin).await? => {
            (language.say("button-done"), "member-report-not-spam")
        }
        false => return Ok(Reaction::Refused(EXPIRED, Some(group))),
    };
    let replacement = match report.and_then(|report| report.group.zip(report.subject)) {
        _ if !is_its_own_message => return Ok(Reaction::Done(text, None)),
        _ if !is_a_members_report && presser.chat == group => {
            return Ok(Reaction::Done(text, Some(Change::Delete)));
        }
        Some((group, who)) if is_a_members_report => {
            language.log_line(&who, &group, &language.fill(verdict, &[("admin", &admin)]))
        }
        _ => one_line(&text),
    };
    Ok(Reaction::Done(text, Some(Change::Replace(Card::new(replacement, Vec::new())))))
}

/// The post was innocent, so its words and its picture are not kept. False if another admin was quicker.
async fn dismiss(context: &Context, entry: i64, admin: &Party) -> Result<bool> {
    let mut tx = context.store.begin().await?;
    let (true, Some(report)) = (tx.close_waiting_command(entry).await?, tx.activity_entry(entry).await?)
    else {
        return Ok(false);
    };
    lessons::acquit(&mut tx, entry, LessonSource::NotSpam, &admin.to_string()).await?;
    tx.drop_exhibit(entry).await?;
    let change = NewActivity::change(
        &admin.to_string(),
        "Their post, which a member had reported, is not spam.".into(),
    );
    let group = report.group.map(|group| group.id);
    tx.log(NewActivity { kind: ActivityKind::Report, group, subject: report.subject, ..change }).await?;
    tx.commit().await.map(|()| true)
}
