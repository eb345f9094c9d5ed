//! Decides who may use a command in a group, and hands it to the file that carries it out.

mod answering;
mod flags;
mod information;
mod language;
mod orders;
mod private;
mod reports;
mod spam;
mod targets;
mod waiting;

use std::{sync::Arc, time::Duration};

use ethos_domain::{
    ActivityKind, Group, GroupId, Party, Powers, Presence, SenderId, Timestamp,
    commands::{Command, Invocation, WaitingCommand},
};
use ethos_rules::{
    Effect, Occasion,
    commands::check_rights,
    senders::{Sender, sender},
};
use ethos_store::Result;

pub use self::private::PrivateChats;
use self::{
    answering::{Answering, Waited},
    flags::Flagging,
    orders::{DEALT_WITH, Obeyed, Refused},
    reports::Reporting,
    spam::Spam,
    waiting::MemberReports,
};
use crate::{
    census::Census,
    chat::Message,
    clock,
    context::Context,
    engine::Engine,
    groups::Groups,
    texts::{self, Language},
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
    member_reports: MemberReports,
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
            member_reports: MemberReports::default(),
            pleas_for_rights: Throttle::new(3, MINUTE),
            logged_denials: Throttle::new(60, MINUTE),
            denied_senders: Throttle::new(5, Duration::from_secs(10)),
        }
    }

    pub async fn obey(&self, message: &Message, invocation: Invocation<'_>) -> Result<()> {
        let (context, group, name) = (&self.context, message.group.id, invocation.name);
        let settings = context.cache.settings(group);
        let is_for_us = match invocation.addressee {
            Some(addressee) => addressee.eq_ignore_ascii_case(&context.username()),
            None => settings.short_commands || !invocation.command.is_short(),
        };
        if !is_for_us {
            return Ok(());
        }
        let (answering, is_stale) =
            (Answering::to(context, message), Timestamp::now().since(message.sent_at) > STALE);
        // One that is not to be seen is still deleted.
        if is_stale && (!answering.is_discreet() || invocation.command.is_for_members()) {
            tracing::info!(bot = %context.bot, %group, "Ignored a /{name} sent at {}.", message.sent_at);
            return Ok(());
        }
        if !invocation.command.is_for_members() {
            return self.obey_if_admin(&answering, invocation, is_stale).await;
        }
        let is_ours = invocation.addressee.is_some() || context.duty(group).obeys;
        if settings.member_reports && is_ours {
            self.member_reports.take(&self.engine, &answering).await
        } else {
            Ok(())
        }
    }

    /// For an admin who has pressed its button, and whose rights the caller has checked. Returns what to tell them,
    /// as an error if nothing was done.
    pub async fn obey_waiting(
        &self,
        entry: i64,
        waiting: WaitingCommand,
        admin: Party,
    ) -> Result<std::result::Result<String, String>> {
        let WaitingCommand {
            group,
            message,
            sent_at,
            text,
            mentions,
            reply_to,
            topic,
            is_a_members_report,
            ..
        } = waiting;
        let known =
            self.context.directory().group(group).map_or(Group::unknown(group), |state| state.group.clone());
        let command =
            Message { text, mentions, reply_to, topic, ..Message::empty(known, message, admin, sent_at) };
        let Some(invocation) = Invocation::parse(&command.text) else { return Ok(Err(String::new())) };
        self.groups.current_rights(group).await?;
        let answering = Answering {
            waited: Some(Waited { entry, is_a_members_report }),
            ..Answering::to(&self.context, &command)
        };
        let obeyed = self.carry_out(&answering, invocation, Powers::ALL).await?;
        Ok(obeyed.map_err(|refused| explain(self.context.language(group), &refused, invocation)))
    }

    async fn obey_if_admin(
        &self,
        answering: &Answering<'_>,
        invocation: Invocation<'_>,
        is_stale: bool,
    ) -> Result<()> {
        let Answering { context, command: message, .. } = *answering;
        let name = invocation.name;
        let (group, who) = (message.group.id, message.sender.id);
        let deny = |why: &str, answer| {
            self.deny(answering, invocation, format!("/{name} was denied: {why}"), answer)
        };
        // Each command costs two calls, and a wait earned by a flood of them would hold up bans.
        if self.denied_senders.is_spent(&(group, who), clock::instant()) {
            return deny("its sender was denied a moment ago.", None).await;
        }
        let rights = self.groups.current_rights(group).await?;
        if invocation.addressee.is_none() && !context.duty(group).obeys {
            return Ok(());
        }
        let (from, powers) = match rights.presence {
            Presence::Admin => self.authority(answering).await?,
            _ if invocation.command.is_short() => self.authority_by_list(message).await,
            _ => (Sender::Admin, Powers::NONE),
        };
        match (from, invocation.command) {
            (Sender::Admin, command)
                if rights.presence != Presence::Admin
                    && !matches!(command, Command::Status | Command::Help) =>
            {
                let may_plead = self.pleas_for_rights.attempt(group, clock::instant()).is_ok();
                deny("the bot is not an admin there.", may_plead.then(|| texts::MUST_BE_ADMIN.into())).await
            }
            (Sender::Admin, _) if is_stale => {
                deny("it came too late.", Some(context.language(group).say("try-again"))).await
            }
            (Sender::Admin, Command::Md5Add | Command::Md5Report) => {
                Reporting { context, downloads: self.engine.downloads(), command: message, invocation }
                    .obey(powers)
                    .await
            }
            (Sender::Admin, Command::Lang) => language::obey(context, message, invocation.arguments).await,
            (Sender::Admin, Command::FlagUser | Command::UnflagUser) => {
                Flagging { context, census: &self.census }.obey(message, invocation).await
            }
            (Sender::Admin, command) if !who.is_person() && !command.needs().is_empty() => {
                waiting::ask_who(answering, invocation).await
            }
            (Sender::Admin, _) => match self.carry_out(answering, invocation, powers).await? {
                Ok(_) | Err(Refused(DEALT_WITH, _)) => Ok(()),
                Err(refused) => {
                    let why = explain(Language::ENGLISH, &refused, invocation);
                    deny(&why, Some(explain(context.language(group), &refused, invocation))).await
                }
            },
            (Sender::Unknown(why), _) => deny(&format!("its sender could not be checked. {why}"), None).await,
            _ => {
                let _ = self.denied_senders.attempt((group, who), clock::instant());
                deny("its sender is not an admin.", None).await
            }
        }
    }

    /// One of the short commands, for an admin with these powers.
    async fn carry_out(
        &self,
        answering: &Answering<'_>,
        invocation: Invocation<'_>,
        powers: Powers,
    ) -> Obeyed {
        if let Err(objection) = check_rights(invocation.command.needs(), powers) {
            return Ok(Err(objection.into()));
        }
        match invocation.command {
            Command::Help => information::help(answering, powers).await,
            Command::Status => information::status(answering).await,
            Command::Settings => information::settings(answering).await,
            Command::Spam => Spam { engine: &self.engine, answering, invocation }.obey().await,
            _ => orders::obey(&self.engine, answering, invocation).await,
        }
    }

    /// An anonymous admin's powers are checked when they confirm.
    async fn authority(&self, Answering { command, case, .. }: &Answering<'_>) -> Result<(Sender, Powers)> {
        let (mut inquiry, who) = (self.engine.inquire(Occasion::Post(command), case), command.sender.id);
        let asked = inquiry.ask(|at| {
            let powers = match who.is_person() {
                true => at.facts.tenure(who)?.as_ref().map_or(Powers::NONE, |tenure| tenure.powers),
                false => Powers::ALL,
            };
            Ok((sender(at, who)?, powers))
        });
        asked.await
    }

    /// A bot that is no admin cannot ask about one person, but may list the admins.
    async fn authority_by_list(&self, command: &Message) -> (Sender, Powers) {
        let (group, who) = (command.group.id, command.sender.id);
        let is_listed = async || {
            self.context.chat.admins(group).await.is_ok_and(|all| all.iter().any(|admin| admin.id == who))
        };
        (if who == group.into() || is_listed().await { Sender::Admin } else { Sender::Other }, Powers::ALL)
    }

    /// In a flood of denials, those past the limit reach the program's log but not the database.
    async fn deny(
        &self,
        answering: &Answering<'_>,
        invocation: Invocation<'_>,
        reason: String,
        answer: Option<String>,
    ) -> Result<()> {
        let Answering { context, command: message, .. } = *answering;
        let group = answering.case.group;
        if answer.is_none() && self.logged_denials.attempt(group, clock::instant()).is_err() {
            tracing::info!(bot = %context.bot, %group, sender = %message.sender.id, "denied");
            return Ok(());
        }
        let mut tx = context.store.begin().await?;
        if answering.is_first(&mut tx).await? {
            let entry = Some(
                context.ledger(&mut tx, group).log(ActivityKind::Denied, &answering.case, reason).await?,
            );
            let may_be_anothers = invocation.command.is_short() && invocation.addressee.is_none();
            match answer {
                Some(answer) => answering.answer(&mut tx, entry, answer).await?,
                // A stranger's picture is still to be judged, whatever its caption.
                None if !message.pictures.is_empty() || may_be_anothers => {}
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

fn explain(language: Language, Refused(objection, who): &Refused, invocation: Invocation<'_>) -> String {
    let who = who.as_ref().map(texts::in_public).unwrap_or_default();
    language.objection(*objection, &[("who", &who), ("command", &invocation.name)])
}
