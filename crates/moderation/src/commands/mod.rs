//! Decides who may use a command in a group, and hands it to the file that carries it out.

mod answering;
mod flags;
mod language;
mod private;
mod reports;

use std::{sync::Arc, time::Duration};

use ethos_domain::{
    ActivityKind, GroupId, Presence, SenderId, Timestamp,
    commands::{Command, Invocation},
};
use ethos_rules::{
    Effect, Occasion,
    senders::{Sender, sender},
};
use ethos_store::Result;

pub use self::private::PrivateChats;
use self::{answering::Answering, flags::Flagging, reports::Reporting};
use crate::{
    census::Census, chat::Message, clock, context::Context, engine::Engine, groups::Groups, texts,
    throttle::Throttle,
};

/// A command from before an outage may no longer be meant, nor its sender an admin then.
const STALE: Duration = Duration::from_secs(120);
const MINUTE: Duration = Duration::from_secs(60);

pub struct Commands {
    context: Context,
    engine: Arc<Engine>,
    groups: Arc<Groups>,
    census: Arc<Census>,
    pleas_for_rights: Throttle<GroupId>,
    logged_denials: Throttle<GroupId>,
    denied_senders: Throttle<(GroupId, SenderId)>,
}

impl Commands {
    pub fn new(context: Context, engine: Arc<Engine>, groups: Arc<Groups>, census: Arc<Census>) -> Self {
        Self {
            context,
            engine,
            groups,
            census,
            pleas_for_rights: Throttle::new(3, MINUTE),
            logged_denials: Throttle::new(60, MINUTE),
            denied_senders: Throttle::new(5, Duration::from_secs(10)),
        }
    }

    pub async fn obey(&self, message: &Message, invocation: Invocation<'_>) -> Result<()> {
        let (context, group, who, name) =
            (&self.context, message.group.id, message.sender.id, invocation.name);
        if invocation.addressee.is_some_and(|addressee| !addressee.eq_ignore_ascii_case(&context.username()))
        {
            return Ok(());
        }
        let (answering, is_stale) =
            (Answering::to(context, message), Timestamp::now().since(message.sent_at) > STALE);
        // One that is not to be seen is still deleted.
        if is_stale && !answering.is_discreet() {
            tracing::info!(bot = %context.bot, %group, "Ignored a /{name} sent at {}.", message.sent_at);
            return Ok(());
        }
        let deny = |why: &str, answer| self.deny(message, format!("/{name} was denied: {why}"), answer);
        // Each command costs two calls, and a wait earned by a flood of them would hold up bans.
        if self.denied_senders.is_spent(&(group, who), clock::instant()) {
            return deny("its sender was denied a moment ago.", None).await;
        }
        let rights = self.groups.current_rights(group).await?;
        if invocation.addressee.is_none() && !context.duty(group).obeys {
            return Ok(());
        }
        if rights.presence != Presence::Admin {
            let answer = self
                .pleas_for_rights
                .attempt(group, clock::instant())
                .is_ok()
                .then(|| texts::MUST_BE_ADMIN.into());
            return deny("the bot is not an admin there.", answer).await;
        }
        let from =
            self.engine.inquire(Occasion::Post(message), &answering.case).ask(|at| sender(at, who)).await?;
        match (from, invocation.command) {
            (Sender::Admin, _) if is_stale => {
                deny("it came too late.", Some(context.language(group).say("try-again"))).await
            }
            (Sender::Admin, Command::Md5Add | Command::Md5Report) => {
                Reporting { context, downloads: self.engine.downloads(), command: message, invocation }
                    .obey()
                    .await
            }
            (Sender::Admin, Command::Lang) => language::obey(context, message, invocation.arguments).await,
            (Sender::Admin, Command::FlagUser | Command::UnflagUser) => {
                Flagging { context, census: &self.census }.obey(message, invocation).await
            }
            (Sender::Unknown(why), _) => deny(&format!("its sender could not be checked. {why}"), None).await,
            _ => {
                let _ = self.denied_senders.attempt((group, who), clock::instant());
                deny("its sender is not an admin.", None).await
            }
        }
    }

    /// In a flood of denials, those past the limit reach the program's log but not the database.
    async fn deny(&self, message: &Message, reason: String, answer: Option<String>) -> Result<()> {
        let (context, group) = (&self.context, message.group.id);
        if answer.is_none() && self.logged_denials.attempt(group, clock::instant()).is_err() {
            tracing::info!(bot = %context.bot, %group, sender = %message.sender.id, "denied");
            return Ok(());
        }
        let (answering, mut tx) = (Answering::to(context, message), context.store.begin().await?);
        if answering.is_first(&mut tx).await? {
            let entry =
                context.ledger(&mut tx, group).log(ActivityKind::Denied, &answering.case, reason).await?;
            match answer {
                Some(answer) => answering.answer(&mut tx, entry, answer).await?,
                // A stranger's picture is still to be judged, whatever its caption.
                None if !message.pictures.is_empty() => {}
                None => {
                    context
                        .ledger(&mut tx, group)
                        .write(&answering.case, vec![Effect::touch(answering.hiding(entry))])
                        .await?
                }
            }
        }
        tx.commit().await
    }
}
