//! What lets an idle server stop polling, and groups' removals go side by side.

use sea_orm_migration::{prelude::*, schema::*};

const UNCOUNTED: &str = "CREATE INDEX sighting_uncounted ON sighting (id) WHERE is_uncounted";

#[derive(DeriveMigrationName)]
pub struct Migration;

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        for (table, column) in [
            ("revision", big_integer("writes").default(0).take()),
            ("sighting", boolean("is_uncounted").default(false).take()),
        ] {
            manager.alter_table(Table::alter().table(table).add_column(column).take()).await?;
        }
        manager.get_connection().execute_unprepared(UNCOUNTED).await.map(drop)
    }
}
