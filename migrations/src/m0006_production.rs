//! The processes that share a database, their leases on bots, and what `ethos doctor` and retention go by.

use sea_orm_migration::{prelude::*, schema::*};

use crate::tables::{index, table};

#[derive(DeriveMigrationName)]
pub struct Migration;

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        for (table, column) in [
            ("bot", big_integer_null("clock_ahead")),
            ("bot_peer", big_integer("saved_at").default(0).take()),
        ] {
            manager.alter_table(Table::alter().table(table).add_column(column).take()).await?;
        }
        manager.create_index(index("bot_peer", &["saved_at"])).await?;
        let process =
            [big_integer("id"), big_integer("started_at"), big_integer("heard_at"), blob("key_proof")];
        table("process", process).key(&["id"]).create(manager).await?;
        let lease = [big_integer("bot_id"), big_integer("token"), big_integer("until")];
        table("lease", lease).key(&["bot_id"]).create(manager).await
    }
}
