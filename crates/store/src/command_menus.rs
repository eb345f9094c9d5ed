//! Which menu of commands each bot has last given Telegram, so that none is sent again at every start.

use std::collections::HashMap;

use ethos_domain::{BotId, GroupId};
use sea_orm::EntityTrait;

use crate::{
    Result, Transaction,
    entities::command_menu::{ActiveModel, Entity, Model},
    groups::DEFAULTS,
};

impl Transaction<'_> {
    /// A bot's general menu has no group.
    pub async fn command_menus(&self) -> Result<HashMap<(BotId, Option<GroupId>), String>> {
        let read = |row: Model| {
            ((BotId(row.bot_id), (row.group_id != DEFAULTS).then_some(GroupId(row.group_id))), row.content)
        };
        Ok(Entity::find().all(&self.db).await?.into_iter().map(read).collect())
    }

    pub async fn set_command_menu(
        &mut self,
        bot: BotId,
        group: Option<GroupId>,
        content: Option<String>,
    ) -> Result<()> {
        let group_id = group.map_or(DEFAULTS, |group| group.0);
        Entity::delete_by_id((bot.0, group_id)).exec(&self.db).await?;
        self.insert_all(content.map(|content| ActiveModel::from(Model { bot_id: bot.0, group_id, content })))
            .await
    }
}
