//! Decides who may use a command, and carries out `/md5add`, `/md5report` and `/lang`.

use std::time::{Duration, Instant};

use ethos_domain::{
    ActivityKind, Cause, Presence, RunLevel, Task, Timestamp,
    commands::{Command, Invocation},
    settings,
};
use ethos_store::{Result, Transaction};

use super::Moderator;
use crate::{
    chat::{Message, Origin},
    letters,
    protections::{Decision, Sender},
    reports::Filed,
    texts::{self, Language, NotSaved},
};

/// A command from before an outage may no longer be meant, nor its sender an admin then.
const STALE: Duration = Duration::from_secs(120);

impl Moderator {
    pub(super) async fn on_command(&self, message: &Message, invocation: Invocation<'_>) -> Result<()> {
        let group = message.group.id;
        let username = self.cache.bot(self.bot).and_then(|bot| bot.username).unwrap_or_default();
        if invocation.addressee.is_some_and(|addressee| !addressee.eq_ignore_ascii_case(&username)) {
            return Ok(());
        }
        let is_stale = Timestamp::now().since(message.sent_at) > STALE;
        // One that is not to be seen is still deleted.
        if is_stale && !self.is_discreet(message) {
            tracing::info!(bot = %self.bot, %group, "Ignored a /{} sent at {}.", invocation.name, message.sent_at);
            return Ok(());
        }
        // Each command costs two calls, and a wait earned by a flood of them would hold up bans.
        if self.pests.is_spent(&(group, message.sender.id), Instant::now()) {
            let reason = format!("/{} was denied: its sender was denied a moment ago.", invocation.name);
            return self.deny(message, reason, None).await;
        }
        let rights = self.current_rights(group).await?;
        if invocation.addressee.is_none() && !self.cache.is_chosen(self.bot, group, RunLevel::Commands) {
            return Ok(());
        }

        let name = invocation.name;
        if rights.presence != Presence::Admin {
            let answer =
                self.complaints.attempt(group, Instant::now()).is_ok().then_some(texts::MUST_BE_ADMIN);
            return self
                .deny(message, format!("/{name} was denied: the bot is not an admin there."), answer)
                .await;
        }
        match (self.identify(group, message.sender.id).await, invocation.command) {
            (Sender::Admin, _) if is_stale => {
                self.deny(
                    message,
                    format!("/{name} was denied: it came too late."),
                    Some(&self.language(group).say("try-again")),
                )
                .await
            }
            (Sender::Admin, Command::Md5Add | Command::Md5Report) => self.report(message, invocation).await,
            (Sender::Admin, Command::Lang) => self.set_language(message, invocation.arguments).await,
            (Sender::Admin, Command::FlagUser | Command::UnflagUser) => {
                self.on_flag(message, invocation).await
            }
            (Sender::Unknown(why), _) => {
                self.deny(
                    message,
                    format!("/{name} was denied: its sender could not be checked. {why}"),
                    None,
                )
                .await
            }
            _ => {
                let _ = self.pests.attempt((group, message.sender.id), Instant::now());
                self.deny(message, format!("/{name} was denied: its sender is not an admin."), None).await
            }
        }
    }

    /// In a flood of denials, those past the limit reach the program's log but not the database.
    async fn deny(&self, message: &Message, reason: String, answer: Option<&str>) -> Result<()> {
        let case = self.case(message, None);
        if answer.is_none() && self.denials.attempt(case.group, Instant::now()).is_err() {
            tracing::info!(bot = %self.bot, group = %case.group, sender = %case.subject.id, "denied");
            return Ok(());
        }
        let mut tx = self.store.begin().await?;
        if tx.claim(&self.claim("command", message)).await? {
            let activity = self.log(&mut tx, ActivityKind::Denied, &case, reason).await?;
            match answer {
                Some(answer) => self.answer(&mut tx, message, activity, answer.into()).await?,
                // A stranger's picture is still to be judged, whatever its caption.
                None if self.cache.settings(case.group).log_only || !message.pictures.is_empty() => {}
                None => self.hide(&mut tx, message, activity).await?,
            }
        }
        tx.commit().await
    }

    async fn report(&self, command: &Message, invocation: Invocation<'_>) -> Result<()> {
        let (group, settings) = (command.group.id, self.cache.settings(command.group.id));
        let fetched = match command.reply_to {
            Some(target) => self.reported_picture(group, target).await,
            None => Err(NotSaved::NoReply(invocation.name)),
        };
        let _turn = self.cache.turn_to_file().await?;
        let reported = self.situate(fetched).await?;
        let mut tx = self.store.begin().await?;
        if !tx.claim(&self.claim("command", command)).await? {
            return Ok(());
        }
        let outcome = match reported {
            Err(why) => Err(why),
            Ok(reported) => {
                let (post, typed) = (reported.post.clone(), Some(command.text.clone()));
                let filed =
                    self.file(&mut tx, reported, command.sender.clone(), typed, invocation.details()).await?;
                let picture = filed.picture().map(|picture| picture.id);
                // Deleting a linked channel's post would turn off its comments.
                if settings.delete_reported && picture.is_some() && post.origin != Origin::LinkedChannel {
                    let reason =
                        format!("Reported with /{}, in a group with delete_reported on.", invocation.name);
                    self.record(
                        &mut tx,
                        &self.case(&post, picture),
                        Decision::delete(post.id, Cause::Reported, reason),
                    )
                    .await?;
                }
                Ok(filed)
            }
        };
        let case =
            self.case(command, outcome.as_ref().ok().and_then(Filed::picture).map(|picture| picture.id));
        let reason = format!(
            "/{}: {}",
            invocation.name,
            Language::ENGLISH.report(&outcome).lines().next().unwrap_or_default()
        );
        let activity = self.log(&mut tx, ActivityKind::Report, &case, reason).await?;
        self.answer(&mut tx, command, activity, self.language(group).report(&outcome)).await?;
        tx.commit().await
    }

    async fn set_language(&self, command: &Message, code: &str) -> Result<()> {
        let (case, mut tx) = (self.case(command, None), self.store.begin().await?);
        if !tx.claim(&self.claim("command", command)).await? {
            return Ok(());
        }
        let chosen =
            settings::language(code).and_then(|code| Some((code, format!("language={code}").parse().ok()?)));
        let (kind, reason, answer) = match chosen {
            Some((code, assignment)) => {
                tx.assign_setting(Some(case.group), &assignment).await?;
                (
                    ActivityKind::Change,
                    format!("Set language to {code} with /lang."),
                    Language::of(code).say("language-set"),
                )
            }
            None => {
                let usage = self
                    .language(case.group)
                    .fill("language-usage", &[("codes", &settings::LANGUAGES.join(", "))]);
                (ActivityKind::Denied, "/lang named no language that the bot speaks.".into(), usage)
            }
        };
        let activity = self.log(&mut tx, kind, &case, reason).await?;
        self.answer(&mut tx, command, activity, answer).await?;
        tx.commit().await?;
        self.cache.refresh().await
    }

    /// In the group, or where that must stay silent, in private.
    pub(super) async fn answer(
        &self,
        tx: &mut Transaction<'_>,
        to: &Message,
        activity: i64,
        text: String,
    ) -> Result<()> {
        if !self.is_discreet(to) {
            let task = Task::Say { text, reply_to: Some(to.id), topic: to.topic, lifetime: None };
            return self.enqueue(tx, &self.case(to, None), activity, task).await;
        }
        self.hide(tx, to, activity).await?;
        let text = format!("{}\n{text}", texts::one_line(&to.group.name()));
        letters::write(tx, format!("answer:{activity}"), self.bot, &to.sender, text, Some(activity)).await
    }

    /// Deletes a command that is not to be seen.
    async fn hide(&self, tx: &mut Transaction<'_>, command: &Message, activity: i64) -> Result<()> {
        if !self.is_discreet(command) || !self.cache.rights(self.bot, command.group.id).delete {
            return Ok(());
        }
        self.enqueue(
            tx,
            &self.case(command, None),
            activity,
            Task::Tidy { messages: vec![command.id], private_to: None },
        )
        .await
    }

    fn is_discreet(&self, command: &Message) -> bool {
        self.cache.settings(command.group.id).discreet
            || Invocation::parse(&command.text)
                .is_some_and(|invocation| invocation.command.is_always_discreet())
    }
}
