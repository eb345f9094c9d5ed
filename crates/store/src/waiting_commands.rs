//! Commands that wait for an admin's press, each under its entry in the log.

use ethos_domain::{GroupId, MessageId, Timestamp, commands::WaitingCommand};
use sea_orm::{ColumnTrait, EntityTrait, QueryFilter, QuerySelect, QueryTrait, Set};

use crate::{
    Result, Store, Transaction,
    entities::{
        exhibit,
        waiting_command::{ActiveModel, Column, Entity, Model},
    },
};

impl Store {
    /// `None` once it has been dealt with, or its time is over.
    pub async fn waiting_command(&self, entry: i64) -> Result<Option<WaitingCommand>> {
        let row =
            Entity::find_by_id(entry).filter(Column::EndsAt.gt(Timestamp::now().0)).one(&self.db).await?;
        Ok(row.map(|row| serde_json::from_str(&row.command)).transpose()?)
    }

    /// Whether this is the message in a group or a channel that has its buttons.
    pub async fn is_waiting_command_shown_at(
        &self,
        entry: i64,
        chat: GroupId,
        message: MessageId,
    ) -> Result<bool> {
        Ok(Entity::find_by_id(entry)
            .filter(Column::ShownAt.eq(place(chat, message)))
            .one(&self.db)
            .await?
            .is_some())
    }
}

impl Transaction<'_> {
    pub async fn note_waiting_command_shown(
        &mut self,
        entry: i64,
        chat: GroupId,
        message: MessageId,
    ) -> Result<()> {
        let change = ActiveModel { shown_at: Set(Some(place(chat, message))), ..Default::default() };
        Entity::update_many().set(change).filter(Column::ActivityId.eq(entry)).exec(&self.db).await?;
        Ok(())
    }

    pub async fn keep_waiting_command(
        &mut self,
        entry: i64,
        command: &WaitingCommand,
        ends_at: Timestamp,
    ) -> Result<()> {
        let row = Model {
            activity_id: entry,
            command: serde_json::to_string(command)?,
            ends_at: ends_at.0,
            shown_at: None,
        };
        self.insert_all([ActiveModel::from(row)]).await
    }

    /// True the first time only.
    pub async fn close_waiting_command(&mut self, entry: i64) -> Result<bool> {
        Ok(Entity::delete_by_id(entry).exec(&self.db).await?.rows_affected > 0)
    }

    /// A reported post that no admin has called spam loses its exhibit too.
    pub async fn prune_waiting_commands(&mut self) -> Result<()> {
        let is_over = Column::EndsAt.lte(Timestamp::now().0);
        let entries =
            Entity::find().select_only().column(Column::ActivityId).filter(is_over.clone()).into_query();
        exhibit::Entity::delete_many()
            .filter(exhibit::Column::ActivityId.in_subquery(entries))
            .exec(&self.db)
            .await?;
        Entity::delete_many().filter(is_over).exec(&self.db).await?;
        Ok(())
    }
}

fn place(chat: GroupId, message: MessageId) -> String {
    format!("{chat} {message}")
}
