//! The ids of each sender's latest messages in a group, so that all of a spammer's can be deleted. Bots can neither
//! search a chat nor ask Telegram to delete by sender.

use std::collections::HashMap;

use ethos_domain::{BotId, GroupId, MessageId, SenderId, Timestamp};
use sea_orm::{ColumnTrait, EntityTrait, QueryFilter, QuerySelect, sea_query::OnConflict};

use crate::{
    Result, Store, Transaction,
    entities::sent_messages::{ActiveModel, Column, Entity, Model},
};

const MOST_OF_ONE: usize = 100;
const PRUNED_AT_A_TIME: u64 = 500;

/// One sender in one group.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Poster {
    who: i64,
    group: i64,
    /// In a basic group each bot has ids of its own.
    seen_by: i64,
}

impl Poster {
    pub fn new(who: SenderId, group: GroupId, bot: BotId) -> Self {
        Self { who: who.0, group: group.0, seen_by: if group.is_basic() { bot.0 } else { 0 } }
    }

    fn of(row: &Model) -> Self {
        Self { who: row.sender_id, group: row.group_id, seen_by: row.seen_by }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SentMessage {
    pub id: MessageId,
    pub at: Timestamp,
}

impl SentMessage {
    /// Leaves the latest that are kept of one sender, each once and in order.
    pub fn keep_latest(messages: &mut Vec<Self>) {
        messages.sort();
        messages.dedup_by_key(|message| message.id);
        messages.drain(..messages.len().saturating_sub(MOST_OF_ONE));
    }
}

impl Store {
    pub async fn sent_messages(&self, Poster { who, group, seen_by }: Poster) -> Result<Vec<SentMessage>> {
        Ok(Entity::find_by_id((who, group, seen_by))
            .one(&self.db)
            .await?
            .as_ref()
            .map(unpack)
            .unwrap_or_default())
    }
}

impl Transaction<'_> {
    /// For at most a few hundred at a time. A sender's are one row, so that the limit costs no query of its own.
    pub async fn keep_sent_messages(&mut self, new: &[(Poster, SentMessage)]) -> Result<()> {
        let mut all: HashMap<_, Vec<_>> = HashMap::new();
        new.iter().for_each(|(poster, message)| all.entry(*poster).or_default().push(*message));
        let senders = Column::SenderId.is_in(all.keys().map(|poster| poster.who));
        for row in Entity::find().filter(senders).all(&self.db).await? {
            all.entry(Poster::of(&row)).and_modify(|messages| messages.extend(unpack(&row)));
        }
        self.write_sent_messages(all).await
    }

    /// Drops some of those from before then, and says whether there may be more.
    pub async fn prune_sent_messages(&mut self, before: Timestamp) -> Result<bool> {
        let query = Entity::find().filter(Column::OldestAt.lt(before.0)).limit(PRUNED_AT_A_TIME);
        let (rows, mut left) = (query.all(&self.db).await?, HashMap::new());
        for row in &rows {
            let young: Vec<_> = unpack(row).into_iter().filter(|message| message.at >= before).collect();
            left.extend((!young.is_empty()).then(|| (Poster::of(row), young)));
            Entity::delete_by_id((row.sender_id, row.group_id, row.seen_by)).exec(&self.db).await?;
        }
        self.write_sent_messages(left).await.map(|()| rows.len() as u64 == PRUNED_AT_A_TIME)
    }

    async fn write_sent_messages(&self, all: HashMap<Poster, Vec<SentMessage>>) -> Result<()> {
        if all.is_empty() {
            return Ok(());
        }
        let mut renew = OnConflict::columns([Column::SenderId, Column::GroupId, Column::SeenBy]);
        renew.update_columns([Column::Messages, Column::OldestAt]);
        let rows = all.into_iter().map(|(poster, messages)| ActiveModel::from(pack(poster, messages)));
        Entity::insert_many(rows).on_conflict(renew).exec_without_returning(&self.db).await?;
        Ok(())
    }
}

/// Each message is its id, an `@` and its date in seconds.
fn pack(Poster { who, group, seen_by }: Poster, mut messages: Vec<SentMessage>) -> Model {
    SentMessage::keep_latest(&mut messages);
    let oldest_at = messages.iter().map(|message| message.at.0).min().unwrap_or(0);
    let words: Vec<_> =
        messages.iter().map(|message| format!("{}@{}", message.id, message.at.seconds())).collect();
    Model { sender_id: who, group_id: group, seen_by, messages: words.join(" "), oldest_at }
}

fn unpack(row: &Model) -> Vec<SentMessage> {
    let read = |word: &str| {
        let (id, seconds) = word.split_once('@')?;
        Some(SentMessage {
            id: MessageId(id.parse().ok()?),
            at: Timestamp::from_seconds(seconds.parse::<i64>().ok()?),
        })
    };
    row.messages.split(' ').filter_map(read).collect()
}
