//! Videos on the list.

use sea_orm_migration::{prelude::*, schema::*};

/// They cost bandwidth and processor time, so an install that is in use checks them only once an operator says so.
const KEEP_VIDEOS_OFF: &str = "INSERT INTO group_setting (group_id, key, value, set_by) \
    SELECT 0, 'videos', 'false', 'upgrade' \
    WHERE EXISTS (SELECT 1 FROM bot) OR EXISTS (SELECT 1 FROM activity) OR EXISTS (SELECT 1 FROM operator)";

#[derive(DeriveMigrationName)]
pub struct Migration;

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        // Only a video has a length.
        manager
            .alter_table(Table::alter().table("picture").add_column(integer_null("milliseconds")).take())
            .await?;
        manager.get_connection().execute_unprepared(KEEP_VIDEOS_OFF).await.map(drop)
    }
}
