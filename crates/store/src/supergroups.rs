//! A basic group that becomes a supergroup gets a new id. Its settings and history move with it.

use ethos_domain::{BotId, GroupId, Task, TaskState};
use sea_orm::{
    ActiveModelTrait, ColumnTrait, EntityTrait, IntoActiveModel, QueryFilter, Set, sea_query::Expr,
};

use crate::{
    Result, Transaction,
    entities::{
        activity, ban, chat_group, exemption, flag, group_day, group_setting, lesson, membership, newcomer,
        outbox, report, seen_in, sighting, spam_report, standing_ban, talker, whereabouts,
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
        if let Some(old) = self.group(from).await? {
            self.set_guards(to, old.guards.0, old.guards.1).await?;
            if old.is_allowed {
                self.set_allowed(to, true).await?;
            }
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

    async fn move_settings(&mut self, from: GroupId, to: GroupId) -> Result<()> {
        self.move_rows::<group_setting::ActiveModel>(group_setting::Column::GroupId, from, to).await?;
        self.move_rows::<exemption::ActiveModel>(exemption::Column::GroupId, from, to).await?;
        self.renumber::<spam_report::Entity>(spam_report::Column::GroupId, from, to).await?;
        self.move_rows::<standing_ban::ActiveModel>(standing_ban::Column::GroupId, from, to).await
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
        self.move_rows::<newcomer::ActiveModel>(newcomer::Column::GroupId, from, to).await?;
        self.move_rows::<whereabouts::ActiveModel>(whereabouts::Column::GroupId, from, to).await?;
        self.move_rows::<talker::ActiveModel>(talker::Column::GroupId, from, to).await?;
        self.renumber::<lesson::Entity>(lesson::Column::GroupId, from, to).await?;
        self.renumber::<flag::Entity>(flag::Column::GroupId, from, to).await?;
        self.renumber::<ban::Entity>(ban::Column::GroupId, from, to).await?;
        self.renumber::<sighting::Entity>(sighting::Column::GroupId, from, to).await?;
        self.renumber::<report::Entity>(report::Column::GroupId, from, to).await?;
        self.renumber::<activity::Entity>(activity::Column::GroupId, from, to).await
    }

    /// For a table in whose key the group is. A row that the new id has already wins.
    async fn move_rows<A>(
        &self,
        column: <A::Entity as EntityTrait>::Column,
        from: GroupId,
        to: GroupId,
    ) -> Result<()>
    where
        A: ActiveModelTrait + Send,
        <A::Entity as EntityTrait>::Model: IntoActiveModel<A>,
    {
        for row in self.take_rows::<A::Entity>(column, from).await? {
            let mut moved = row.into_active_model();
            moved.set(column, to.0.into());
            A::Entity::insert(moved).on_conflict_do_nothing().exec_without_returning(&self.db).await?;
        }
        Ok(())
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
