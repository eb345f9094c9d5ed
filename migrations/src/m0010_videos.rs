//! Videos on the list.

use sea_orm_migration::{prelude::*, schema::*};

#[derive(DeriveMigrationName)]
pub struct Migration;

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        // Only a video has a length.
        manager
            .alter_table(Table::alter().table("picture").add_column(integer_null("milliseconds")).take())
            .await?;
        // Videos cost bandwidth and processor time, so an install that is in use checks them only once an operator says so.
        crate::upgrades::keep_off(manager, "videos").await
    }
}
