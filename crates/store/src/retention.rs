//! Drops what has grown old from the log. Counts are kept elsewhere, and stay.

use ethos_domain::{
    TaskState, Timestamp,
    gate::{ChallengeState, PromptState},
};
use sea_orm::{ColumnTrait, EntityTrait, ExprTrait, QueryFilter, QuerySelect, QueryTrait, sea_query::Expr};

use crate::{
    Result, Transaction,
    entities::{activity, ban, challenge, handled, outbox, prompt, sighting, vote},
};

/// Few enough that the bots' own writes are not kept waiting.
const AT_A_TIME: u64 = 1000;

impl Transaction<'_> {
    /// Drops some of what is older than `before`, and says whether there may be more. An entry stays
    /// while its ban stands or one of its steps is still to be done.
    pub async fn prune_history(&mut self, before: Timestamp) -> Result<bool> {
        let entry = || activity::Column::Id.into_expr();
        let bans = ban::Entity::find().filter(ban::Column::ActivityId.into_expr().eq(entry()));
        let bans = bans.filter(crate::bans::is_in_force());
        let waiting = outbox::Entity::find().select_only().column(outbox::Column::ActivityId);
        let waiting = waiting.filter(outbox::Column::State.eq(TaskState::Waiting.as_str()));
        let old = activity::Entity::find().select_only().column(activity::Column::Id);
        let old = old
            .filter(activity::Column::At.lt(before.0))
            .filter(Expr::exists(bans.into_query()).not())
            .filter(
                entry()
                    .not_in_subquery(waiting.filter(outbox::Column::ActivityId.is_not_null()).into_query()),
            );
        let old: Vec<i64> = old.limit(AT_A_TIME).into_tuple().all(&self.db).await?;

        let unlogged = outbox::Column::ActivityId
            .is_null()
            .and(outbox::Column::State.ne(TaskState::Waiting.as_str()))
            .and(outbox::Column::CreatedAt.lt(before.0));
        outbox::Entity::delete_many()
            .filter(outbox::Column::ActivityId.is_in(old.clone()))
            .exec(&self.db)
            .await?;
        let old_challenge = challenge::Column::JoinedAt
            .lt(before.0)
            .and(challenge::Column::State.ne(ChallengeState::Waiting.as_str()));
        let old_vote = vote::Column::OpenedAt.lt(before.0).and(vote::Column::IsOpen.eq(false));
        let old_prompt = prompt::Column::CreatedAt
            .lt(before.0)
            .and(prompt::Column::State.eq(PromptState::Closed.as_str()));
        let dropped = [
            self.drop_some::<activity::Entity>(activity::Column::Id, activity::Column::Id.is_in(old)).await?,
            self.drop_some::<outbox::Entity>(outbox::Column::Id, unlogged).await?,
            self.drop_some::<sighting::Entity>(sighting::Column::Id, sighting::Column::SeenAt.lt(before.0))
                .await?,
            self.drop_some::<handled::Entity>(handled::Column::Key, handled::Column::At.lt(before.0)).await?,
            self.drop_some::<challenge::Entity>(challenge::Column::Id, old_challenge).await?,
            self.drop_some::<vote::Entity>(vote::Column::Id, old_vote).await?,
            self.drop_some::<prompt::Entity>(prompt::Column::Id, old_prompt).await?,
        ];
        Ok(dropped.contains(&AT_A_TIME))
    }

    async fn drop_some<E: EntityTrait>(&self, key: E::Column, which: Expr) -> Result<u64> {
        let some = E::find().select_only().column(key).filter(which).limit(AT_A_TIME).into_query();
        Ok(E::delete_many().filter(key.in_subquery(some)).exec(&self.db).await?.rows_affected)
    }
}
