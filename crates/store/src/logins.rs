//! Operators' logins to the console, which the server hands to tower-sessions.

use ethos_domain::Timestamp;
use sea_orm::{ColumnTrait, EntityTrait, QueryFilter, Set};

use crate::{
    Result, Store, Transaction,
    entities::login::{ActiveModel, Column, Entity},
};

impl Store {
    /// The data of a login that has not expired, and when it will.
    pub async fn login(&self, id: &str) -> Result<Option<(String, Timestamp)>> {
        let query = Entity::find_by_id(id).filter(Column::ExpiresAt.gt(Timestamp::now().0));
        Ok(query.one(&self.db).await?.map(|row| (row.data, Timestamp(row.expires_at))))
    }
}

impl Transaction<'_> {
    /// Also sweeps away the logins that have expired.
    pub async fn save_console_login(&mut self, id: &str, data: String, expires_at: Timestamp) -> Result<()> {
        self.end_console_login(id).await?;
        Entity::delete_many().filter(Column::ExpiresAt.lte(Timestamp::now().0)).exec(&self.db).await?;
        let row = ActiveModel { id: Set(id.into()), data: Set(data), expires_at: Set(expires_at.0) };
        Entity::insert(row).exec_without_returning(&self.db).await?;
        Ok(())
    }

    pub async fn end_console_login(&mut self, id: &str) -> Result<()> {
        Entity::delete_by_id(id).exec(&self.db).await?;
        Ok(())
    }
}
