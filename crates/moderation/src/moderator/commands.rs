//! Decides who may use a command, and carries out `/md5add` and `/md5report`.

use std::time::{Duration, Instant};

use ethos_domain::{
    ActivityKind, Presence, Report, RunLevel, Task, Timestamp,
    commands::{Command, Invocation},
};
use ethos_store::{Result, Transaction};

use super::{Moderator, downloads::NoPicture, ledger::Case};
use crate::{
    chat::{Message, Origin, patiently},
    manage::Upload,
    protections::{Decision, Sender},
    reports, texts,
};

/// A command from before an outage may no longer be meant, nor its sender an admin then.
const STALE: Duration = Duration::from_secs(120);

struct Reported {
    post: Message,
    file_key: String,
    upload: Upload,
}

impl Moderator {
    pub(super) async fn on_command(&self, message: &Message, invocation: Invocation<'_>) -> Result<()> {
        let group = message.group.id;
        let username = self.cache.bot(self.bot).and_then(|bot| bot.username).unwrap_or_default();
        if invocation.addressee.is_some_and(|addressee| !addressee.eq_ignore_ascii_case(&username)) {
            return Ok(());
        }
        if Timestamp::now().since(message.sent_at) > STALE {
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
            (Sender::Admin, Command::Md5Add | Command::Md5Report) => self.report(message, invocation).await,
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
            tracing::info!(bot = %self.bot, group = %case.group, sender = %case.subject.id, "denied: {reason:?}");
            return Ok(());
        }
        let mut tx = self.store.begin().await?;
        if tx.claim(&self.claim("command", message)).await? {
            let activity = self.log(&mut tx, ActivityKind::Denied, &case, reason).await?;
            if let Some(answer) = answer {
                self.answer(&mut tx, message, &case, activity, answer.into()).await?;
            }
        }
        tx.commit().await
    }

    async fn report(&self, command: &Message, invocation: Invocation<'_>) -> Result<()> {
        let mut fetched = self.reported_picture(command, invocation.name).await;
        let _turn = self.cache.turn_to_file().await?;
        let closest = match &mut fetched {
            Ok(reported) => self.cache.situate(&mut reported.upload).await?,
            Err(_) => None,
        };
        let mut tx = self.store.begin().await?;
        if !tx.claim(&self.claim("command", command)).await? {
            return Ok(());
        }
        let (answer, picture) = match fetched {
            Err(answer) => (answer, None),
            Ok(Reported { post, file_key, upload }) => {
                let md5 = Some(upload.md5);
                let report = Report {
                    group: command.group.clone(),
                    reporter: command.sender.clone(),
                    poster: post.sender.clone(),
                    caption: post.text.clone(),
                    command: Some(command.text.clone()),
                    details: invocation.details(),
                    created_at: Timestamp::now(),
                };
                let settings = self.cache.settings(command.group.id);
                let filed = reports::file(&mut tx, upload, closest, &report, settings.trusted).await?;
                if let Some(same) = filed.picture().filter(|picture| picture.md5 == md5) {
                    tx.note_same_file(same.id, &file_key).await?;
                }
                let picture = filed.picture().map(|picture| picture.id);
                // Deleting a linked channel's post would turn off its comments.
                if settings.delete_reported && picture.is_some() && post.origin != Origin::LinkedChannel {
                    let reason =
                        format!("Reported with /{}, in a group with delete_reported on.", invocation.name);

                    self.record(&mut tx, &self.case(&post, picture), Decision::delete(post.id, reason))
                        .await?;
                }
                (texts::filed(&filed), picture)
            }
        };
        let case = self.case(command, picture);
        let reason = format!("/{}: {}", invocation.name, answer.lines().next().unwrap_or_default());
        let activity = self.log(&mut tx, ActivityKind::Report, &case, reason).await?;
        self.answer(&mut tx, command, &case, activity, answer).await?;
        tx.commit().await
    }

    /// The post replied to and its picture, or else the answer that says what went wrong.
    async fn reported_picture(&self, command: &Message, name: &str) -> std::result::Result<Reported, String> {
        let group = command.group.id;
        let target = [command.reply_to.ok_or_else(|| texts::must_reply(name))?];
        let found = patiently(|| self.chat.messages(group, &target))
            .await
            .map_err(|error| texts::not_saved(&error))?;
        let post = found.into_iter().find(|post| post.group.id == group).ok_or(texts::MESSAGE_GONE)?;
        // A video is no picture, but its thumbnail is.
        let mut first_failure = None;
        for picture in &post.pictures {
            let read =
                async { Ok(Upload::read(self.download(&post, &picture.largest).await?.into_bytes()).await?) };
            match read.await {
                Ok(upload) => return Ok(Reported { file_key: picture.key(), post, upload }),
                Err::<_, NoPicture>(cause) => {
                    first_failure = first_failure.or(Some(texts::not_saved(&cause)))
                }
            }
        }
        Err(first_failure.unwrap_or(texts::NO_PICTURE.into()))
    }

    async fn answer(
        &self,
        tx: &mut Transaction<'_>,
        to: &Message,
        case: &Case,
        activity: i64,
        text: String,
    ) -> Result<()> {
        self.enqueue(tx, case, activity, Task::Say { text, reply_to: Some(to.id), topic: to.topic }).await
    }
}
