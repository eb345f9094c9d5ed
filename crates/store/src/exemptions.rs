//! The members whom a group's admins have exempted from its protections.

use ethos_domain::{GroupId, Party, SenderId};
use sea_orm::{ColumnTrait, EntityTrait, QueryFilter, QueryOrder};

use crate::{
    Result, Store, Transaction,
    entities::exemption::{ActiveModel, Column, Entity, Model},
    storable,
};

impl Store {
    /// The latest first.
    pub async fn exemptions(&self, group: GroupId) -> Result<Vec<Party>> {
        let query = Entity::find().filter(Column::GroupId.eq(group.0)).order_by_desc(Column::ActivityId);
        let read = |row: Model| Party { id: SenderId(row.user_id), name: row.name };
        Ok(query.all(&self.db).await?.into_iter().map(read).collect())
    }
}

impl Transaction<'_> {
    pub async fn exempt(&mut self, group: GroupId, who: &Party, entry: i64) -> Result<()> {
        let group = self.touch_group(group).await?;
        self.end_exemption(group, who.id).await?;
        let row =
            Model { group_id: group.0, user_id: who.id.0, name: storable(&who.name), activity_id: entry };
        self.insert_all([ActiveModel::from(row)]).await
    }

    /// Says whether there was one.
    pub async fn end_exemption(&mut self, group: GroupId, who: SenderId) -> Result<bool> {
        let had_one = Entity::delete_by_id((group.0, who.0)).exec(&self.db).await?.rows_affected > 0;
        if had_one {
            self.touch_group(group).await?;
        }
        Ok(had_one)
    }
}
