//! Join challenges, first messages and votes.

use sea_orm_migration::{prelude::*, schema::*};

use crate::tables::{NewTable, table};

#[derive(DeriveMigrationName)]
pub struct Migration;

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        let columns = [
            ("ban", big_integer_null("until")),
            ("activity", text_null("cause")),
            ("chat_group", integer("guards").default(0).take()),
            ("chat_group", big_integer("guarded_since").default(0).take()),
        ];
        for (table, column) in columns {
            manager.alter_table(Table::alter().table(table).add_column(column).take()).await?;
        }
        manager.create_index(crate::tables::index("ban", &["until"])).await?;
        for table in tables() {
            table.create(manager).await?;
        }
        Ok(())
    }
}

fn tables() -> Vec<NewTable> {
    vec![
        table(
            "prompt",
            [
                big_pk_auto("id"),
                big_integer("bot_id"),
                big_integer("group_id"),
                big_integer_null("private_to"),
                integer_null("message_id"),
                integer("answer"),
                text("state"),
                big_integer("created_at"),
            ],
        ),
        table(
            "challenge",
            [
                big_pk_auto("id"),
                big_integer("bot_id"),
                big_integer("group_id"),
                big_integer("user_id"),
                text("user_name"),
                boolean("is_request"),
                text("state"),
                big_integer("activity_id"),
                big_integer_null("prompt_id"),
                big_integer("joined_at"),
                big_integer_null("deadline"),
                big_integer_null("muted_until"),
                big_integer_null("was_muted_until"),
                boolean("is_muted"),
                boolean("has_entered"),
            ],
        )
        .index(&["group_id", "user_id", "id"])
        .index(&["state", "bot_id"])
        .index(&["activity_id"])
        .index(&["prompt_id"]),
        table(
            "trace",
            [big_integer("group_id"), big_integer("user_id"), integer("message_id"), big_integer("at")],
        )
        .key(&["group_id", "user_id", "message_id"]),
        table("topic", [big_integer("group_id"), integer("id"), boolean("is_open"), big_integer("seen_at")])
            .key(&["group_id", "id"]),
        table(
            "newcomer",
            [
                big_integer("group_id"),
                big_integer("user_id"),
                big_integer_null("joined_at"),
                big_integer_null("passed_at"),
                big_integer_null("caught_at"),
            ],
        )
        .key(&["group_id", "user_id"]),
        table(
            "vote",
            [
                big_pk_auto("id"),
                big_integer("bot_id"),
                big_integer("group_id"),
                integer("message_id"),
                integer_null("topic_id"),
                big_integer("suspect_id"),
                text("suspect_name"),
                boolean("is_established"),
                big_integer_null("opener_id"),
                integer("quorum"),
                big_integer("opened_at"),
                big_integer("deadline"),
                boolean("is_open"),
                big_integer("prompt_id"),
                big_integer("activity_id"),
            ],
        )
        .index(&["is_open", "bot_id"])
        .index(&["opener_id", "opened_at"])
        .index(&["prompt_id"])
        .index(&["activity_id"]),
        table(
            "ballot",
            [big_integer("vote_id"), big_integer("voter_id"), boolean("is_spam"), boolean("is_admin")],
        )
        .key(&["vote_id", "voter_id"])
        .belongs_to("vote", "vote_id"),
        table("model_day", [big_integer("day"), big_integer("calls"), big_integer("by_strangers")])
            .key(&["day"]),
    ]
}
