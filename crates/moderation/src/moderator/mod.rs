//! Turns one bot's events into log entries and jobs in the outbox. It only ever asks Telegram
//! questions; whatever changes a chat is left to the actioner.

mod albums;
mod cleanups;
mod commands;
mod downloads;
mod examining;
mod groups;
mod ledger;
mod pictures;
mod returns;

use std::{sync::Arc, time::Duration};

use ethos_domain::{BotId, GroupId, SenderId, commands::Invocation};
use ethos_store::{Result, Store};
use futures::future::BoxFuture;

use self::{albums::Albums, downloads::Turns};
use crate::{
    Cache, Chat, Throttle,
    chat::{Event, Message, Origin, Standing, patiently},
    protections::Sender,
    upkeep::every,
};

const MINUTE: Duration = Duration::from_secs(60);

pub struct Moderator {
    bot: BotId,
    chat: Arc<dyn Chat>,
    store: Store,
    cache: Arc<Cache>,
    albums: Albums,
    downloads: Turns,
    inspections: Turns,
    returns: Turns,
    complaints: Throttle<GroupId>,
    denials: Throttle<GroupId>,
    pests: Throttle<(GroupId, SenderId)>,
}

impl Moderator {
    pub fn new(bot: BotId, chat: Arc<dyn Chat>, store: Store, cache: Arc<Cache>) -> Arc<Self> {
        Arc::new(Self {
            bot,
            chat,
            store,
            cache,
            albums: Albums::default(),
            downloads: Turns::new(4),
            inspections: Turns::new(1),
            returns: Turns::new(1),
            complaints: Throttle::new(3, MINUTE),
            denials: Throttle::new(60, MINUTE),
            pests: Throttle::new(5, Duration::from_secs(10)),
        })
    }

    /// Keeps the bot's groups surveyed and does its part of clean-ups, for as long as it is polled.
    pub async fn do_chores(self: Arc<Self>) {
        futures::join!(self.survey(), every(Duration::from_secs(1), "clean up", || self.clean_up()));
    }

    /// Takes events in the order of their arrival. What later events depend on is done before this
    /// returns; the rest is handed back, to be run alongside other events' work.
    pub async fn admit(self: &Arc<Self>, event: Event) -> BoxFuture<'static, ()> {
        let this = Arc::clone(self);
        match event {
            Event::Message(message) => {
                let in_removed_album = self.albums.note(&message);
                Box::pin(async move { this.finish(this.on_message(&message, in_removed_album).await) })
            }
            Event::Joined(join) => Box::pin(async move { this.finish(this.on_join(&join).await) }),
            Event::GroupChanged(group) => Box::pin(async move { this.finish(this.inspect(group).await) }),
            Event::BecameSupergroup { from, to } => {
                self.finish(self.move_group(from, to).await);
                Box::pin(async move { this.finish(this.inspect(to).await) })
            }
        }
    }

    async fn on_message(&self, message: &Message, in_removed_album: bool) -> Result<()> {
        self.notice_group(&message.group).await?;
        if self.cache.group(message.group.id).is_some_and(|state| state.migrated_to.is_some()) {
            return Ok(());
        }
        // A command in a caption must not shield its picture, nor the other way round.
        let command = async {
            match Invocation::parse(&message.text).filter(|_| message.origin == Origin::Written) {
                Some(invocation) => self.on_command(message, invocation).await,
                None => Ok(()),
            }
        };
        let (watched, obeyed) = futures::join!(self.watch(message, in_removed_album), command);
        watched.and(obeyed)
    }

    fn name(&self) -> String {
        self.cache.bot(self.bot).map_or_else(|| self.bot.to_string(), |bot| bot.name)
    }

    fn finish(&self, outcome: Result<()>) {
        if let Err(error) = outcome {
            tracing::error!(bot = %self.bot, "An event was not dealt with: {error}");
        }
    }

    /// Asks Telegram every time, so that a demotion counts at once.
    async fn identify(&self, group: GroupId, sender: SenderId) -> Sender {
        let answer = if sender == group.into() {
            Ok(Sender::Admin)
        } else if sender.is_person() {
            let standing = patiently(|| self.chat.standing(group, sender)).await;
            standing.map(|standing| if standing == Standing::Admin { Sender::Admin } else { Sender::Other })
        } else {
            let facts = patiently(|| self.chat.facts(group)).await;
            facts.map(|facts| {
                if facts.linked_channel == Some(sender) { Sender::LinkedChannel } else { Sender::Other }
            })
        };
        answer.unwrap_or_else(|error| Sender::Unknown(error.to_string()))
    }
}
