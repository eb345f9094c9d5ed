//! The bots' messages with buttons, and the topics of a forum in which one can be posted.

use ethos_domain::{
    BotId, GroupId, MessageId, SenderId, Timestamp,
    gate::{Prompt, PromptState},
};
use sea_orm::{
    ActiveModelTrait, ColumnTrait, ConnectionTrait, EntityTrait, ExprTrait, QueryFilter, QueryOrder, Set,
    sea_query::OnConflict,
};

use crate::{
    Result, Store, Transaction,
    entities::{prompt, topic},
    parse,
};

/// The id of a forum's General topic, to which a message goes that names none.
const GENERAL: i32 = 1;
/// Besides General. Members can make topics without end, and one open one is all that is needed.
const MOST_TOPICS: usize = 50;

impl Store {
    pub async fn prompt(&self, id: i64) -> Result<Option<Prompt>> {
        find(&self.db, id).await
    }
}

impl Transaction<'_> {
    pub async fn prompt(&self, id: i64) -> Result<Option<Prompt>> {
        find(&self.db, id).await
    }

    /// Returns its id.
    pub async fn insert_prompt(
        &mut self,
        bot: BotId,
        group: GroupId,
        private_to: Option<SenderId>,
        answer: u8,
    ) -> Result<i64> {
        let row = prompt::ActiveModel {
            bot_id: Set(bot.0),
            group_id: Set(group.0),
            private_to: Set(private_to.map(|person| person.0)),
            answer: Set(answer.into()),
            state: Set(PromptState::Unsent.to_string()),
            created_at: Set(Timestamp::now().0),
            ..Default::default()
        };
        Ok(prompt::Entity::insert(row).exec(&self.db).await?.last_insert_id)
    }

    pub async fn update_prompt(
        &mut self,
        id: i64,
        state: PromptState,
        message: Option<MessageId>,
    ) -> Result<()> {
        let (state, message_id) = (Set(state.to_string()), Set(message.map(|id| id.0)));
        prompt::ActiveModel { id: Set(id), state, message_id, ..Default::default() }.update(&self.db).await?;
        Ok(())
    }

    /// `None` is General.
    pub async fn note_topic(
        &mut self,
        group: GroupId,
        topic: Option<MessageId>,
        is_open: bool,
    ) -> Result<()> {
        use topic::Column::{GroupId, Id, IsOpen, SeenAt};
        let row = topic::Model {
            group_id: group.0,
            id: topic.map_or(GENERAL, |id| id.0),
            is_open,
            seen_at: Timestamp::now().0,
        };
        let renew = OnConflict::columns([GroupId, Id]).update_columns([IsOpen, SeenAt]).to_owned();
        topic::Entity::insert(topic::ActiveModel::from(row))
            .on_conflict(renew)
            .exec_without_returning(&self.db)
            .await?;
        let others = || GroupId.eq(group.0).and(Id.ne(GENERAL));
        let known = topic::Entity::find()
            .filter(others())
            .order_by_desc(IsOpen)
            .order_by_desc(SeenAt)
            .order_by_desc(Id);
        if let Some(kept) = known.all(&self.db).await?.get(..=MOST_TOPICS) {
            let is_surplus = Id.is_not_in(kept[..MOST_TOPICS].iter().map(|topic| topic.id));
            topic::Entity::delete_many().filter(others().and(is_surplus)).exec(&self.db).await?;
        }
        Ok(())
    }

    /// General (`None`), unless that is known to be closed and some other topic to be open.
    pub async fn open_topic(&self, group: GroupId) -> Result<Option<MessageId>> {
        let known = topic::Entity::find().filter(topic::Column::GroupId.eq(group.0));
        let known = known.order_by_desc(topic::Column::SeenAt).all(&self.db).await?;
        let is_general_closed = known.iter().any(|topic| topic.id == GENERAL && !topic.is_open);
        Ok(known.iter().find(|topic| is_general_closed && topic.is_open).map(|topic| MessageId(topic.id)))
    }
}

async fn find(db: &impl ConnectionTrait, id: i64) -> Result<Option<Prompt>> {
    let Some(row) = prompt::Entity::find_by_id(id).one(db).await? else { return Ok(None) };
    Ok(Some(Prompt {
        id,
        bot: BotId(row.bot_id),
        group: GroupId(row.group_id),
        private_to: row.private_to.map(SenderId),
        message: row.message_id.map(MessageId),
        answer: row.answer as u8,
        state: parse(&row.state)?,
    }))
}
