//! `/ban`, `/mute`, `/unban`, `/unmute`, `/allow` and `/disallow`. What each comes to is up to the rules.

use ethos_domain::{
    Party,
    commands::{Command, Invocation, Target, split_time},
    people::Flag,
};
use ethos_rules::{
    Case, Occasion,
    commands::{Objection, Wish, grant},
};
use ethos_store::Result;

use super::{
    answering::Answering,
    targets::{self, Refusal},
};
use crate::{
    chat::{Standing, patiently},
    engine::Engine,
    texts::in_public,
};

/// Why nothing was done, and about whom, if that is known.
pub struct Refused(pub Objection, pub Option<Party>);

impl From<Objection> for Refused {
    fn from(objection: Objection) -> Self {
        Self(objection, None)
    }
}

/// The answer, which has been written with all else, or why nothing was.
pub type Obeyed = Result<std::result::Result<String, Refused>>;

pub const DEALT_WITH: Objection = Objection::Because("button-expired");

pub async fn obey(engine: &Engine, answering: &Answering<'_>, invocation: Invocation<'_>) -> Obeyed {
    let (context, group) = (answering.context, answering.case.group);
    let (who, wish) = match understand(answering, invocation).await {
        Ok(understood) => understood,
        Err(key) => return Ok(Err(Objection::Because(key).into())),
    };
    let case = Case { subject: who.clone(), album: None, ..answering.case.clone() };
    let granted = match engine.inquire(Occasion::Named, &case).ask(|at| grant(at, &wish)).await? {
        Ok(granted) => granted,
        Err(objection) => return Ok(Err(Refused(objection, Some(who)))),
    };
    let (language, mut tx) = (context.language(group), context.store.begin().await?);
    if !answering.is_first(&mut tx).await? {
        return Ok(Err(DEALT_WITH.into()));
    }
    let mut ledger = context.ledger(&mut tx, group).by(&wish.admin);
    ledger.write(&case, granted.effects).await?;
    let (entry, time) =
        (ledger.last_entry(), granted.time.map(|time| language.time(time)).unwrap_or_default());
    let answer = language.fill(granted.answer, &[("who", &in_public(&who)), ("time", &time)]);
    answering.answer(&mut tx, Some(entry), answer.clone()).await?;
    tx.commit().await?;
    context.cache.refresh().await.map(|()| Ok(answer))
}

async fn understand(
    answering: &Answering<'_>,
    invocation: Invocation<'_>,
) -> std::result::Result<(Party, Wish), Refusal> {
    let Answering { context, command, .. } = *answering;
    let (target, rest) = targets::named(command, invocation).ok_or("order-usage")?;
    let (time, rest) = match invocation.command {
        Command::Ban | Command::Mute => split_time(rest).map_err(|_| "order-bad-time")?,
        _ => (None, rest),
    };
    let mut who = targets::find(context, command, target).await?;
    match target {
        Target::Replied => targets::check_reason_agrees(context, command, &who, rest).await?,
        _ => targets::check_reply_agrees(context, command, &who).await?,
    }
    if matches!(target, Target::Id(_)) {
        let tenure = patiently(|| context.chat.tenure(command.group.id, who.id)).await;
        who.name = match tenure {
            Err(why) if why.may_pass() => return Err("try-again"),
            Ok(tenure) if tenure.standing != Standing::Absent || !target.is_a_short_number() => tenure.name,
            // A basic group does not list someone who is banned from it.
            _ if context.directory().banned_since(command.group.id, who.id).is_some() => String::new(),
            _ => return Err("flag-no-such-number"),
        };
    }
    let (admin, remark) = (command.sender.clone(), Flag::tidy_reason(rest).ok());
    Ok((who, Wish { command: invocation.command, admin, time, remark }))
}
