//! Drops what has grown old from the log. Counts are kept elsewhere, and stay.

use ethos_domain::{
    TaskState, Timestamp,
    gate::{ChallengeState, PromptState},
    people::{Flag, FlagState},
};
use sea_orm::{ColumnTrait, EntityTrait, ExprTrait, QueryFilter, QuerySelect, QueryTrait, sea_query::Expr};

use crate::{
    Result, Transaction,
    entities::{
        activity, association, ban, bot_peer, challenge, chat_group, exhibit, flag, handled, letter,
        newcomer, outbox, peer_event, person, prompt, sighting, spam_report, vote, whereabouts,
    },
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
        exhibit::Entity::delete_many()
            .filter(exhibit::Column::ActivityId.is_in(old.clone()))
            .exec(&self.db)
            .await?;
        let old_report =
            spam_report::Column::ActivityId.is_in(old.clone()).and(spam_report::Column::HoldsUntil.is_null());
        spam_report::Entity::delete_many().filter(old_report).exec(&self.db).await?;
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

    /// Drops some of what is known of people and older than `before`, and says whether there may be more. A
    /// flag of an admin's stays until it is withdrawn, and nothing goes of someone who is on the blacklist.
    pub async fn prune_people(&mut self, before: Option<Timestamp>) -> Result<bool> {
        let listed = || {
            person::Entity::find()
                .select_only()
                .column(person::Column::Id)
                .filter(person::Column::BlacklistedAt.gte(0))
                .into_query()
        };
        let before = before.map_or(i64::MIN, |before| before.0);
        let has_expired = flag::Column::IsAutomatic
            .eq(true)
            .and(flag::Column::At.lt((Timestamp::now() - Flag::AUTOMATIC_LIFE).0));
        let was_withdrawn =
            flag::Column::State.eq(FlagState::Withdrawn.as_str()).and(flag::Column::At.lt(before));
        let old_flag = has_expired.or(was_withdrawn).and(flag::Column::PersonId.not_in_subquery(listed()));
        let old_place =
            whereabouts::Column::SeenAt.lt(before).and(whereabouts::Column::Enforcement.is_null());
        let old_person = person::Column::ChangedAt
            .lt(before)
            .and(person::Column::BlacklistedAt.is_null())
            .and(person::Column::Id.not_in_subquery(
                flag::Entity::find().select_only().column(flag::Column::PersonId).into_query(),
            ));
        let visitors = whereabouts::Entity::find()
            .select_only()
            .column(whereabouts::Column::PersonId)
            .filter(old_place.clone());
        let visited = whereabouts::Entity::delete_many()
            .filter(old_place)
            .filter(whereabouts::Column::PersonId.in_subquery(visitors.limit(AT_A_TIME).into_query()));
        let unknown =
            bot_peer::Column::PeerId
                .not_in_subquery(person::Entity::find().select_only().column(person::Column::Id).into_query())
                .and(bot_peer::Column::PeerId.not_in_subquery(
                    ban::Entity::find().select_only().column(ban::Column::UserId).into_query(),
                ));
        // A forward brings the hash of any channel at all.
        let groups = chat_group::Entity::find().select_only().column(chat_group::Column::Id).into_query();
        let old_hash = bot_peer::Column::SavedAt
            .lt(before)
            .and(bot_peer::Column::PeerId.not_in_subquery(groups))
            .and(unknown);
        // Telegram dates the join of anyone who is still there.
        let never_passed = newcomer::Column::PassedAt.is_null().and(newcomer::Column::JoinedAt.lt(before));
        newcomer::Entity::delete_many().filter(never_passed).exec(&self.db).await?;
        let dropped = [
            visited.exec(&self.db).await?.rows_affected,
            association::Entity::delete_many()
                .filter(association::Column::At.lt(before))
                .exec(&self.db)
                .await?
                .rows_affected,
            self.drop_some::<peer_event::Entity>(peer_event::Column::Id, peer_event::Column::At.lt(before))
                .await?,
            self.drop_some::<flag::Entity>(flag::Column::Id, old_flag).await?,
            self.drop_some::<letter::Entity>(letter::Column::Id, letter::Column::At.lt(before)).await?,
            self.drop_some::<person::Entity>(person::Column::Id, old_person).await?,
            bot_peer::Entity::delete_many().filter(old_hash).exec(&self.db).await?.rows_affected,
        ];
        Ok(dropped.iter().any(|count| *count >= AT_A_TIME))
    }

    /// Drops some of those from before then, and says whether there may be more.
    pub async fn prune_exhibits(&mut self, before: Timestamp) -> Result<bool> {
        let old = exhibit::Column::At.lte(before.0);
        Ok(self.drop_some::<exhibit::Entity>(exhibit::Column::ActivityId, old).await? == AT_A_TIME)
    }

    async fn drop_some<E: EntityTrait>(&self, key: E::Column, which: Expr) -> Result<u64> {
        let some = E::find().select_only().column(key).filter(which).limit(AT_A_TIME).into_query();
        Ok(E::delete_many().filter(key.in_subquery(some)).exec(&self.db).await?.rows_affected)
    }
}
