//! The right that requests to join need, and a way from a message to the files that it showed.

use sea_orm_migration::{prelude::*, schema::*};

use crate::tables::index;

#[derive(DeriveMigrationName)]
pub struct Migration;

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        // No right is reported as lacking before the bot has asked Telegram, which it does when it starts.
        let can_invite = boolean("can_invite").default(true).take();
        manager.alter_table(Table::alter().table("membership").add_column(can_invite).take()).await?;
        manager.create_index(index("recent_post", &["message_id", "group_id"])).await
    }
}
