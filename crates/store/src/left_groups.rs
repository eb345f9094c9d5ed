//! Anyone can add a bot to any number of groups, so only the latest of those that it has left are remembered.

use ethos_domain::{GroupId, Membership, Presence, people::FlagState};
use sea_orm::{ColumnTrait, EntityTrait, ExprTrait, QueryFilter, QueryOrder, QuerySelect, sea_query::Expr};

use crate::{
    GroupState, Result, Transaction,
    entities::{
        ban, bot_peer, chat_group, exemption, flag, group_day, group_setting, newcomer, report, seen_in,
        spam_report, standing_ban, topic, whereabouts,
    },
    groups::states,
};

impl GroupState {
    /// Every bot has left it, and no operator has had a hand in it.
    pub fn is_abandoned(&self) -> bool {
        let has_left = |bot: &Membership| {
            bot.rights.presence == Presence::Absent && !bot.assigned && bot.greeting.is_none()
        };
        self.group.id.checked().is_ok()
            && !self.bots.is_empty()
            && self.bots.iter().all(has_left)
            && !self.is_allowed
            && self.values.keys().all(|key| key == "language" || self.set_by_admins.contains(key))
    }
}

impl Transaction<'_> {
    /// Of these groups, forgets the abandoned ones but for the `kept` that changed last. Returns those of
    /// which the database then holds nothing. The log is left to its own retention.
    pub async fn forget_abandoned_groups(&mut self, groups: &[GroupId], kept: usize) -> Result<Vec<GroupId>> {
        let known = states(&self.db, groups.iter().map(|group| group.0).collect::<Vec<_>>()).await?;
        let abandoned = known.values().filter(|state| state.is_abandoned()).map(|state| state.group.id.0);
        let query = chat_group::Entity::find().select_only().column(chat_group::Column::Id);
        let query =
            query.filter(chat_group::Column::Id.is_in(abandoned)).order_by_desc(chat_group::Column::Revision);
        let latest_first: Vec<i64> = query.into_tuple().all(&self.db).await?;
        let ids = latest_first.get(kept..).unwrap_or_default();
        self.forget_groups(ids).await?;
        Ok(groups
            .iter()
            .copied()
            .filter(|group| ids.contains(&group.0) || !known.contains_key(group))
            .collect())
    }

    async fn forget_groups(&self, ids: &[i64]) -> Result<()> {
        let ids = || ids.iter().copied();
        let never_counted =
            flag::Column::IsTrusted.eq(false).and(flag::Column::State.ne(FlagState::Accepted.as_str()));
        self.drop_all::<flag::Entity>(flag::Column::GroupId.is_in(ids()).and(never_counted)).await?;
        // The report that brought a picture stays with it.
        let is_a_repeat = report::Column::StoredBytes.eq(0);
        self.drop_all::<report::Entity>(report::Column::GroupId.is_in(ids()).and(is_a_repeat)).await?;
        self.drop_all::<ban::Entity>(ban::Column::GroupId.is_in(ids())).await?;
        self.drop_all::<standing_ban::Entity>(standing_ban::Column::GroupId.is_in(ids())).await?;
        self.drop_all::<whereabouts::Entity>(whereabouts::Column::GroupId.is_in(ids())).await?;
        self.drop_all::<newcomer::Entity>(newcomer::Column::GroupId.is_in(ids())).await?;
        self.drop_all::<exemption::Entity>(exemption::Column::GroupId.is_in(ids())).await?;
        self.drop_all::<spam_report::Entity>(spam_report::Column::GroupId.is_in(ids())).await?;
        self.drop_all::<topic::Entity>(topic::Column::GroupId.is_in(ids())).await?;
        self.drop_all::<seen_in::Entity>(seen_in::Column::GroupId.is_in(ids())).await?;
        self.drop_all::<group_day::Entity>(group_day::Column::GroupId.is_in(ids())).await?;
        self.drop_all::<group_setting::Entity>(group_setting::Column::GroupId.is_in(ids())).await?;
        self.drop_all::<bot_peer::Entity>(bot_peer::Column::PeerId.is_in(ids())).await?;
        // Their memberships go with them, and so do the basic groups that they once were.
        let is_one = chat_group::Column::Id.is_in(ids()).or(chat_group::Column::MigratedTo.is_in(ids()));
        self.drop_all::<chat_group::Entity>(is_one).await
    }

    async fn drop_all<E: EntityTrait>(&self, which: Expr) -> Result<()> {
        E::delete_many().filter(which).exec(&self.db).await?;
        Ok(())
    }
}
