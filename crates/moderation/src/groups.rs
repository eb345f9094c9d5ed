//! Keeps the record of a bot's groups true: their titles, sizes and topics, its rights in them, and their new ids.

use std::{num::NonZeroUsize, time::Duration};

use ethos_domain::{AdminRight, Group, GroupId, GroupKind, Membership, MessageId, Presence, Rights};
use ethos_rules::{EventKey, Once};
use ethos_store::{Claim, NewActivity, Result};
use lru::LruCache;
use parking_lot::Mutex;

use crate::{
    alerts::Trouble,
    chat::{ChatError, Message, patiently},
    clock::{self, Busy},
    context::Context,
    turns::Turns,
};

const TOPICS_REMEMBERED: NonZeroUsize = NonZeroUsize::new(2000).unwrap();
/// Telegram announces changes of rights, but not to a bot that was away.
const SURVEY_EVERY: Duration = Duration::from_secs(3600);
/// Keeps a survey of many groups well under Telegram's limits.
const SURVEY_PAUSE: Duration = Duration::from_millis(200);

pub struct Groups {
    context: Context,
    inspections: Turns<GroupId>,
    /// The topics that have been written down.
    topics: Mutex<LruCache<(GroupId, Option<MessageId>), ()>>,
}

impl Groups {
    pub fn new(context: Context) -> Self {
        Self { context, inspections: Turns::new(1), topics: Mutex::new(LruCache::new(TOPICS_REMEMBERED)) }
    }

    /// Looks at each of the bot's groups now and then, for as long as it is polled.
    pub async fn survey(&self) {
        loop {
            let busy = Busy::begin();
            match self.context.store.memberships(Some(self.context.bot)).await {
                Ok(memberships) => {
                    for membership in memberships {
                        self.context.note_failure(self.inspect(membership.group.id).await);
                        clock::nap(SURVEY_PAUSE, std::future::pending::<()>()).await;
                    }
                }
                Err(error) => self.context.note_failure(Err(error)),
            }
            drop(busy);
            tokio::time::sleep(SURVEY_EVERY).await;
        }
    }

    /// A message shows that the bot is in a group, and what the group is called.
    pub async fn notice_group(&self, group: &Group) -> Result<()> {
        let is_known = || self.context.directory().rights(self.context.bot, group.id).is_present();
        if !is_known() {
            let _turn = self.inspections.take(group.id).await;
            if !is_known() {
                Box::pin(self.look_at(group.id)).await?;
            }
        }
        self.note_title(group).await
    }

    pub async fn inspect(&self, group: GroupId) -> Result<()> {
        let _turn = self.inspections.take(group).await;
        self.look_at(group).await
    }

    /// Asks for the bot's rights. If Telegram will not say, the last known ones stand.
    pub async fn current_rights(&self, group: GroupId) -> Result<Rights> {
        let known = self.context.directory().rights(self.context.bot, group);
        let rights = patiently(|| self.context.chat.own_rights(group)).await.unwrap_or_else(|error| {
            tracing::warn!(bot = %self.context.bot, %group, "Could not learn the bot's rights. {error}");
            known
        });
        if rights != known {
            let mut tx = self.context.store.begin().await?;
            tx.set_rights(self.context.bot, group, rights).await?;
            for right in self.lost_rights(group, rights) {
                tx.note_trouble(Trouble::RightLost(self.context.bot, group, right).to_string()).await?;
            }
            tx.commit().await?;
            self.context.cache.refresh().await?;
        }
        Ok(rights)
    }

    /// Only a trusted group's, since a stranger could take a right away and give it back all day.
    fn lost_rights(&self, group: GroupId, rights: Rights) -> Vec<AdminRight> {
        let before = self.context.directory().membership(self.context.bot, group);
        let Some(before) = before.filter(|before| before.rights.presence == Presence::Admin) else {
            return Vec::new();
        };
        let mut lost = Membership { rights, ..before.clone() }.missing();
        lost.retain(|right| before.rights.has(*right) && self.context.cache.settings(group).trusted);
        lost
    }

    pub async fn move_group(&self, from: GroupId, to: GroupId) -> Result<()> {
        if self.context.directory().group(from).is_none_or(|state| state.migrated_to.is_some()) {
            return Ok(());
        }

        let mut tx = self.context.store.begin().await?;
        for member in tx
            .group(from)
            .await?
            .into_iter()
            .flat_map(|state| state.bots)
            .filter(|member| member.rights.is_present())
        {
            // Telegram may announce the move as an addition.
            let key = EventKey::Migration(to, member.bot).claim(Once::CarriedOver).key;
            tx.claim(&Claim { key, twin: None, bot: member.bot }).await?;
        }
        if tx.move_group(from, to).await? {
            let reason =
                format!("The basic group {from} became this supergroup, and its settings moved with it.");
            tx.log(NewActivity { group: Some(to), ..NewActivity::change("Telegram", reason) }).await?;
            tx.commit().await?;
        }
        self.context.cache.refresh().await
    }

    /// A move comes first, so that the old group's settings hold before the bot counts as present.
    async fn look_at(&self, mut group: GroupId) -> Result<()> {
        group = self.context.directory().current_id(group);
        match patiently(|| self.context.chat.facts(group)).await {
            Ok(facts) => {
                self.note_title(&facts.group).await?;
                self.note_members(group, facts.members).await?;
                if let Some((from, to)) = facts.migration {
                    self.move_group(from, to).await?;
                    group = to;
                }
            }
            Err(ChatError::Refused(_)) => {}
            Err(error) => {
                tracing::warn!(bot = %self.context.bot, %group, "Could not look at the group. {error}")
            }
        }
        self.current_rights(group).await.map(drop)
    }

    /// A bot cannot list a forum's topics, so it learns them from what is posted in them.
    pub async fn notice_topic(&self, message: &Message) -> Result<()> {
        let is_news = message.group.kind == Some(GroupKind::Forum)
            && message.topic.is_some()
            && self.topics.lock().get(&(message.group.id, message.topic)).is_none();
        if is_news { Box::pin(self.note_topic(message.group.id, message.topic, true)).await } else { Ok(()) }
    }

    pub async fn note_topic(&self, group: GroupId, topic: Option<MessageId>, is_open: bool) -> Result<()> {
        self.topics.lock().put((group, topic), ());
        let mut tx = self.context.store.begin().await?;
        tx.note_topic(group, topic, is_open).await?;
        tx.commit().await
    }

    async fn note_members(&self, group: GroupId, members: Option<u64>) -> Result<()> {
        let known = self.context.directory().group(group).and_then(|state| state.members);
        let Some(members) = members.filter(|members| known != Some(*members)) else { return Ok(()) };
        let mut tx = self.context.store.begin().await?;
        tx.set_member_count(group, members).await?;
        tx.commit().await
    }

    async fn note_title(&self, group: &Group) -> Result<()> {
        let is_news = |known: &Group| group.title.is_some() && known != group;
        if self
            .context
            .directory()
            .group(group.id)
            .is_none_or(|state| state.migrated_to.is_none() && is_news(&state.group))
        {
            let describe = async {
                let mut tx = self.context.store.begin().await?;
                tx.describe_group(group).await?;
                tx.commit().await?;
                self.context.cache.refresh().await
            };
            Box::pin(describe).await?;
        }
        Ok(())
    }
}
