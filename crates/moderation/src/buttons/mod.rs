//! The buttons for admins and operators. A press brings whatever data its sender chose, so it proves only who they are.

mod not_spam;
mod review;
mod waiting;

use std::{sync::Arc, time::Duration};

use ethos_domain::{BotId, Card, GroupId, JobKey, MessageId, SenderId, Task, buttons::ButtonData};
use ethos_rules::commands::Objection;
use ethos_store::{Job, NewJob, Result};

use crate::{
    authority::NOT_AN_ADMIN, chat::Press, clock, commands::Commands, context::Context,
    settings_menu::SettingsMenu, throttle::Throttle,
};

const EXPIRED: Objection = Objection::Because("button-expired");

pub struct Buttons {
    context: Context,
    commands: Arc<Commands>,
    menu: Arc<SettingsMenu>,
    /// Each press costs a call, and a wait earned by a stranger's would hold up bans.
    strangers: Throttle<SenderId>,
}

/// Who pressed, and where.
#[derive(Clone, Copy)]
struct Presser {
    who: SenderId,
    chat: GroupId,
    /// `None` if it is another bot's.
    message: Option<MessageId>,
}

/// What comes of a press.
enum Reaction {
    /// They are shown the text for a moment, and the pressed message may change.
    Done(String, Option<Change>),
    /// In the language of this group, if the press names a real one.
    Refused(Objection, Option<GroupId>),
    /// Only this other bot of ours, which is in that group, can check their rights.
    PassOn(BotId, GroupId),
}

enum Change {
    Replace(Card),
    Follow(Card),
    Delete,
}

impl Buttons {
    pub fn new(context: Context, commands: Arc<Commands>, menu: Arc<SettingsMenu>) -> Self {
        Self { context, commands, menu, strangers: Throttle::new(8, Duration::from_secs(20)) }
    }

    /// Returns what the presser is shown.
    pub async fn take(&self, press: &Press, data: ButtonData) -> Result<String> {
        let (context, presser) =
            (&self.context, Presser { who: press.who, chat: press.chat, message: Some(press.message) });
        if self.strangers.is_spent(&press.who, clock::instant()) {
            return Ok(context.language(press.chat).say("try-again"));
        }
        let (asked, text) = (format!("{}/{}", context.bot, press.id), data.to_string());
        let reaction = self.react(presser, data).await?;
        if matches!(reaction, Reaction::PassOn(..) | Reaction::Refused(NOT_AN_ADMIN, _)) {
            let _ = self.strangers.attempt(press.who, clock::instant());
        }
        match reaction {
            Reaction::Done(text, None) => Ok(text),
            Reaction::Done(text, Some(change)) => {
                self.enqueue(asked, context.bot, press.chat, change.task(press.message)).await.map(|()| text)
            }
            Reaction::Refused(objection, group) => {
                Ok(context.language(group.unwrap_or(press.chat)).objection(objection, &[]))
            }
            Reaction::PassOn(bot, group) => {
                self.enqueue(asked, bot, group, Task::Relay { chat: press.chat, who: press.who, data: text })
                    .await?;
                Ok(context.language(group).say("button-passed-on"))
            }
        }
    }

    /// The pressed message is another bot's, and stays as it is.
    pub async fn take_relayed(&self, job: &Job, chat: GroupId, who: SenderId, data: &str) -> Result<()> {
        let Some(data) = ButtonData::read(data.as_bytes()) else { return Ok(()) };
        if let Reaction::Refused(objection, _) =
            self.react(Presser { who, chat, message: None }, data).await?
        {
            tracing::info!(bot = %job.bot, group = %job.group, sender = %who, "A press that was passed on is refused: {objection:?}");
        }
        Ok(())
    }

    async fn react(&self, presser: Presser, data: ButtonData) -> Result<Reaction> {
        let (context, is_private) = (&self.context, presser.chat == GroupId::private(presser.who));
        let replace = |card| Reaction::Done(String::new(), Some(Change::Replace(card)));
        match data {
            ButtonData::Obey(entry) => waiting::decide(context, &self.commands, presser, entry, true).await,
            ButtonData::Dismiss(entry) => {
                waiting::decide(context, &self.commands, presser, entry, false).await
            }
            ButtonData::NotSpam(entry) => not_spam::press(context, presser, entry).await,
            // The rest are offered only in private, and would show their answers to everyone in a group.
            _ if !is_private => Ok(Reaction::Refused(EXPIRED, None)),
            ButtonData::Groups => Ok(self
                .menu
                .groups(presser.who)
                .await?
                .map_or_else(|objection| Reaction::Refused(objection, None), replace)),
            ButtonData::Menu(group, step) => {
                let is_a_change = matches!(step, ethos_domain::buttons::MenuStep::Set(..));
                Ok(match self.menu.take(presser.who, group, step).await? {
                    Ok(card) if is_a_change => {
                        Reaction::Done(context.language(group).say("menu-saved"), Some(Change::Replace(card)))
                    }
                    Ok(card) => replace(card),
                    Err(objection) => Reaction::Refused(objection, Some(group)),
                })
            }
            ButtonData::Review(picture, revision, step) => {
                review::press(context, presser.who, Some((picture, revision, step))).await
            }
            ButtonData::ReviewNext => review::press(context, presser.who, None).await,
        }
    }

    async fn enqueue(&self, asked: String, bot: BotId, group: GroupId, task: Task) -> Result<()> {
        let mut tx = self.context.store.begin().await?;
        tx.enqueue(NewJob {
            key: JobKey::Answer("press", asked).to_string(),
            bot,
            group,
            activity: None,
            task,
        })
        .await?;
        tx.commit().await
    }
}

impl Change {
    fn task(self, pressed: MessageId) -> Task {
        match self {
            Self::Replace(card) => Task::Show(Card { replaces: Some(pressed), ..card }),
            Self::Follow(card) => Task::Show(card),
            Self::Delete => Task::Tidy { messages: vec![pressed], private_to: None },
        }
    }
}
