//! A basic group that becomes a supergroup gets a new id. Its settings and history move with it.

use ethos_domain::{BotId, GroupId, Task, TaskState};
use sea_orm::{ColumnTrait, EntityTrait, QueryFilter, Set, sea_query::Expr};

use crate::{
    Result, Transaction,
    entities::{
        activity, ban, chat_group, group_day, group_setting, membership, newcomer, outbox, report, seen_in,
        sighting, standing_ban,
    },
};

impl Transaction<'_> {
    /// Returns false if the move was made already: Telegram announces it several times, to each bot.
    pub async fn move_group(&mut self, from: GroupId, to: GroupId) -> Result<bool> {
        if self.touch_group(from).await? != from {
            return Ok(false);
        }
        self.touch_group(to).await?;
        self.move_settings(from, to).await?;
        if let Some((guards, since)) = self.group(from).await?.map(|state| state.guards) {
            self.set_guards(to, guards, since).await?;
        }
        self.move_bots(from, to).await?;
        self.move_history(from, to).await?;
        let moved = chat_group::ActiveModel { migrated_to: Set(Some(to.0)), ..Default::default() };
        chat_group::Entity::update_many()
            .set(moved)
            .filter(chat_group::Column::Id.eq(from.0))
            .exec(&self.db)
            .await?;
        Ok(true)
    }

    /// A value already given to the new id wins.
    async fn move_settings(&mut self, from: GroupId, to: GroupId) -> Result<()> {
        for row in self.take_rows::<group_setting::Entity>(group_setting::Column::GroupId, from).await? {
            let moved = group_setting::ActiveModel::from(group_setting::Model { group_id: to.0, ..row });
            group_setting::Entity::insert(moved)
                .on_conflict_do_nothing()
                .exec_without_returning(&self.db)
                .await?;
        }
        for row in self.take_rows::<standing_ban::Entity>(standing_ban::Column::GroupId, from).await? {
            let moved = standing_ban::ActiveModel::from(standing_ban::Model { group_id: to.0, ..row });
            standing_ban::Entity::insert(moved)
                .on_conflict_do_nothing()
                .exec_without_returning(&self.db)
                .await?;
        }
        Ok(())
    }

    /// Rights do not move: each bot asks Telegram for its new ones.
    async fn move_bots(&mut self, from: GroupId, to: GroupId) -> Result<()> {
        let rows = self.take_rows::<membership::Entity>(membership::Column::GroupId, from).await?;
        for row in rows.into_iter().filter(|row| row.assigned) {
            let change = membership::ActiveModel {
                assigned: Set(true),
                greeting: Set(row.greeting),
                greeting_error: Set(row.greeting_error),
                ..Default::default()
            };
            self.change_membership(BotId(row.bot_id), to, change).await?;
        }
        // Other tasks name messages, whose ids mean something else in the new group.
        outbox::Entity::update_many()
            .col_expr(outbox::Column::GroupId, Expr::val(to.0))
            .filter(outbox::Column::State.eq(TaskState::Waiting.as_str()))
            .filter(outbox::Column::GroupId.eq(from.0))
            .filter(outbox::Column::Task.eq(serde_json::to_string(&Task::Greet)?))
            .exec(&self.db)
            .await?;
        Ok(())
    }

    async fn move_history(&mut self, from: GroupId, to: GroupId) -> Result<()> {
        for row in self.take_rows::<seen_in::Entity>(seen_in::Column::GroupId, from).await? {
            self.add_to_seen_in(seen_in::Model { group_id: to.0, ..row }).await?;
        }
        for row in self.take_rows::<group_day::Entity>(group_day::Column::GroupId, from).await? {
            self.add_to_group_day(group_day::Model { group_id: to.0, ..row }).await?;
        }
        for row in self.take_rows::<newcomer::Entity>(newcomer::Column::GroupId, from).await? {
            let moved = newcomer::ActiveModel::from(newcomer::Model { group_id: to.0, ..row });
            newcomer::Entity::insert(moved).on_conflict_do_nothing().exec_without_returning(&self.db).await?;
        }
        self.renumber::<ban::Entity>(ban::Column::GroupId, from, to).await?;
        self.renumber::<sighting::Entity>(sighting::Column::GroupId, from, to).await?;
        self.renumber::<report::Entity>(report::Column::GroupId, from, to).await?;
        self.renumber::<activity::Entity>(activity::Column::GroupId, from, to).await
    }

    async fn take_rows<E: EntityTrait>(&self, column: E::Column, group: GroupId) -> Result<Vec<E::Model>> {
        let rows = E::find().filter(column.eq(group.0)).all(&self.db).await?;
        E::delete_many().filter(column.eq(group.0)).exec(&self.db).await?;
        Ok(rows)
    }

    async fn renumber<E: EntityTrait>(&self, column: E::Column, from: GroupId, to: GroupId) -> Result<()> {
        E::update_many().col_expr(column, Expr::val(to.0)).filter(column.eq(from.0)).exec(&self.db).await?;
        Ok(())
    }
}
