//! The right that requests to join need, a way from a message to the files that it showed, and a mark on the bans
//! that were needless.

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
        let was_needless = boolean("was_needless").default(false).take();
        manager.alter_table(Table::alter().table("outbox").add_column(was_needless).take()).await?;
        let said_so = Expr::col("note").eq("They are banned already.");
        manager
            .execute(
                Query::update().table("outbox").value("was_needless", true).and_where(said_so).to_owned(),
            )
            .await?;
        manager.create_index(index("recent_post", &["message_id", "group_id"])).await
    }
}
