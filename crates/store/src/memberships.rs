//! Which bot is in which group, with what rights, and how its activation message fared there.

use ethos_domain::{BotId, Greeting, GroupId, Membership, Presence, Rights};
use sea_orm::{ColumnTrait, ConnectionTrait, EntityTrait, QueryFilter, QueryOrder, QueryTrait, Set};

use crate::{
    Result, Store, Transaction,
    entities::membership::{self, ActiveModel, Column, Entity},
    groups::states,
};

impl Store {
    /// One bot's current groups, or with `None` every bot's. Assigned groups come first.
    pub async fn memberships(&self, bot: Option<BotId>) -> Result<Vec<Membership>> {
        current(&self.db, bot).await
    }
}

impl Transaction<'_> {
    pub async fn memberships(&self, bot: BotId) -> Result<Vec<Membership>> {
        current(&self.db, Some(bot)).await
    }

    pub async fn set_assigned(&mut self, bot: BotId, group: GroupId, assigned: bool) -> Result<()> {
        self.change_membership(bot, group, ActiveModel { assigned: Set(assigned), ..Default::default() })
            .await
    }

    pub async fn set_rights(&mut self, bot: BotId, group: GroupId, rights: Rights) -> Result<()> {
        let change = ActiveModel {
            presence: Set(rights.presence.to_string()),
            can_delete: Set(rights.delete),
            can_ban: Set(rights.ban),
            can_post: Set(rights.post),
            can_invite: Set(rights.invite),
            ..Default::default()
        };
        self.change_membership(bot, group, change).await
    }

    pub async fn set_greeting(&mut self, bot: BotId, group: GroupId, greeting: Greeting) -> Result<()> {
        let (state, error) = (Some(greeting.state().into()), greeting.error().map(Into::into));
        let change = ActiveModel { greeting: Set(state), greeting_error: Set(error), ..Default::default() };
        self.change_membership(bot, group, change).await
    }

    pub(crate) async fn change_membership(
        &mut self,
        bot: BotId,
        group: GroupId,
        change: ActiveModel,
    ) -> Result<()> {
        let group = self.touch_group(group).await?;
        let new = ActiveModel::from(membership::Model {
            group_id: group.0,
            bot_id: bot.0,
            assigned: false,
            presence: Presence::Unchecked.to_string(),
            can_delete: false,
            can_ban: false,
            can_post: false,
            can_invite: false,
            greeting: None,
            greeting_error: None,
        });
        Entity::insert(new).on_conflict_do_nothing().exec_without_returning(&self.db).await?;
        let update = Entity::update_many().set(change).filter(Column::GroupId.eq(group.0));
        update.filter(Column::BotId.eq(bot.0)).exec(&self.db).await?;
        Ok(())
    }
}

async fn current(db: &impl ConnectionTrait, bot: Option<BotId>) -> Result<Vec<Membership>> {
    let query = Entity::find().apply_if(bot, |query, bot| query.filter(Column::BotId.eq(bot.0)));
    let rows = query.order_by_desc(Column::Assigned).order_by_desc(Column::GroupId).all(db).await?;
    let groups = states(db, rows.iter().map(|row| row.group_id).collect::<Vec<_>>()).await?;
    let membership = |row: &membership::Model| {
        groups.get(&GroupId(row.group_id))?.bots.iter().find(|member| member.bot.0 == row.bot_id).cloned()
    };
    let mut memberships: Vec<_> = rows.iter().filter_map(membership).collect();
    memberships.retain(Membership::is_current);
    Ok(memberships)
}
