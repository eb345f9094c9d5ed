//! People, their flags and the blacklist, operators' phrases, and the groups that bots left.

use sea_orm_migration::{prelude::*, schema::*};

use crate::tables::{NewTable, index, table};

#[derive(DeriveMigrationName)]
pub struct Migration;

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        for column in [
            text_null("departure"),
            big_integer_null("departed_at"),
            boolean("is_allowed").default(false).take(),
        ] {
            manager.alter_table(Table::alter().table("chat_group").add_column(column).take()).await?;
        }
        manager.create_index(index("sighting", &["sender_id", "id"])).await?;
        manager.create_index(index("ban", &["user_id"])).await?;
        for table in tables() {
            table.create(manager).await?;
        }
        Ok(())
    }
}

fn tables() -> Vec<NewTable> {
    vec![
        table(
            "person",
            [
                big_integer("id"),
                text("name"),
                text("folded_name"),
                big_integer_null("first_seen_at"),
                big_integer_null("last_seen_at"),
                big_integer_null("blacklisted_at"),
                text_null("by_hand"),
                boolean("is_by_score").default(false).take(),
                big_integer("changed_at"),
                big_integer("revision"),
            ],
        )
        .key(&["id"])
        .index(&["revision"])
        .index(&["changed_at"])
        .index(&["blacklisted_at"]),
        table(
            "flag",
            [
                big_pk_auto("id"),
                big_integer("person_id"),
                big_integer("group_id"),
                big_integer_null("bot_id"),
                big_integer_null("admin_id"),
                text_null("admin_name"),
                integer_null("message_id"),
                boolean("is_automatic"),
                text("reason"),
                big_integer("at"),
                text("state"),
                boolean("is_trusted"),
            ],
        )
        .index(&["person_id"])
        .index(&["group_id", "is_trusted"])
        .index(&["is_automatic", "state", "is_trusted"]),
        table(
            "whereabouts",
            [
                big_integer("person_id"),
                big_integer("group_id"),
                big_integer("seen_at"),
                text_null("enforcement"),
                big_integer_null("activity_id"),
            ],
        )
        .key(&["person_id", "group_id"])
        .index(&["enforcement"])
        .index(&["seen_at"]),
        table("letter", [big_pk_auto("id"), big_integer("person_id"), text("text"), big_integer("at")])
            .index(&["person_id"]),
        table("phrase", [big_pk_auto("id"), text("list"), text("text")]),
    ]
}
