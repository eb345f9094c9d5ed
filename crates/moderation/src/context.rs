//! What every part of one bot shares. With it they can ask Telegram, and cannot change a chat.

use std::sync::Arc;

use ethos_domain::{BotId, GroupId, Party, SenderId};
use ethos_rules::{ClaimKey, Duty};
use ethos_store::{Claim, Store, Transaction};

use crate::{cache::Cache, chat::ChatView, directory::Directory, ledger::Ledger, texts::Language};

#[derive(Clone)]
pub struct Context {
    pub bot: BotId,
    pub chat: ChatView,
    pub store: Store,
    pub cache: Arc<Cache>,
}

impl Context {
    pub fn directory(&self) -> &Directory {
        &self.cache.directory
    }

    pub fn name(&self) -> String {
        self.directory().bot(self.bot).map_or_else(|| self.bot.to_string(), |bot| bot.name)
    }

    pub fn username(&self) -> String {
        self.directory().bot(self.bot).and_then(|bot| bot.username).unwrap_or_default()
    }

    /// The bot, as the author of a report.
    pub fn party(&self) -> Party {
        Party { id: self.bot.into(), name: self.name() }
    }

    pub fn duty(&self, group: GroupId) -> Duty {
        self.directory().duty(self.bot, group)
    }

    pub fn language(&self, group: GroupId) -> Language {
        Language::of(self.cache.settings(group).language)
    }

    /// In private: that of the group in which they were last seen, or else the one that groups inherit.
    pub async fn language_of(&self, person: SenderId) -> ethos_store::Result<Language> {
        let latest = self.store.whereabouts(person).await?.first().map(|place| place.group.id);
        Ok(self.language(latest.unwrap_or(GroupId::private(person))))
    }

    /// For a chore, which comes round again anyway.
    pub fn note_failure(&self, done: ethos_store::Result<()>) {
        if let Err(error) = done {
            tracing::error!(bot = %self.bot, "A chore was not done: {error}");
        }
    }

    pub fn claim(&self, ClaimKey { key, twin }: ClaimKey) -> Claim {
        Claim { key, twin, bot: self.bot }
    }

    /// For writing in the bot's name, under the group's settings as they are now.
    pub fn ledger<'t, 's>(&self, tx: &'t mut Transaction<'s>, group: GroupId) -> Ledger<'t, 's> {
        Ledger::new(tx, self.name(), self.bot, self.cache.settings(group))
    }
}
