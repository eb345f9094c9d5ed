//! Subscriptions to other installations' lists, and what a publisher's feed must say for them.

use sea_orm_migration::{prelude::*, schema::*};

use crate::tables::{NewTable, index, table};

/// Earlier events say what there is now, since that is all that can be fetched.
const PRESENT_ORIGINALS: &str = "UPDATE list_event SET original = (
    SELECT CASE WHEN forgotten THEN 'forgotten' WHEN format IS NULL THEN NULL
                WHEN milliseconds IS NULL THEN 'picture' ELSE 'video' END
    FROM picture WHERE picture.id = list_event.picture_id)";

#[derive(DeriveMigrationName)]
pub struct Migration;

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        for (table, column) in [
            ("picture", text("custody").default("own").take()),
            ("picture", text_null("feed")),
            ("list_event", text_null("original")),
        ] {
            manager.alter_table(Table::alter().table(table).add_column(column).take()).await?;
        }
        manager.create_index(index("picture", &["feed", "id"])).await?;
        for table in tables() {
            table.create(manager).await?;
        }
        manager.get_connection().execute_unprepared(PRESENT_ORIGINALS).await.map(drop)
    }
}

fn tables() -> Vec<NewTable> {
    vec![
        table(
            "feed",
            [
                big_pk_auto("id"),
                text("name"),
                text("url"),
                blob_null("sealed_secret"),
                boolean("is_live"),
                text("labels"),
                text("most_action"),
                text("most_reworkings"),
                text("state"),
                text_null("cursor"),
                text_null("mark"),
                boolean("is_replaying"),
                big_integer_null("heard_at"),
                text_null("last_error"),
                big_integer_null("last_error_at"),
                big_integer_null("failing_since"),
            ],
        ),
        table("feed_lease", [big_integer("feed_id"), big_integer("token"), big_integer("until")])
            .key(&["feed_id"]),
        table(
            "feed_entry",
            [
                big_integer("feed_id"),
                text("hash"),
                big_integer("remote_id"),
                text_null("md5"),
                text_null("pdq"),
                text("description"),
                text("labels"),
                text("action"),
                text("reworkings"),
                text_null("original"),
                boolean("is_listed"),
                big_integer_null("picture_id"),
                big_integer_null("due_at"),
                integer("failures"),
            ],
        )
        .key(&["feed_id", "hash"])
        .index(&["feed_id", "remote_id"])
        .index(&["feed_id", "due_at", "remote_id"])
        .index(&["picture_id"])
        .belongs_to("feed", "feed_id"),
        table(
            "feed_removal",
            [big_integer("feed_id"), big_integer("user_id"), big_integer("picture_id"), big_integer("at")],
        )
        .key(&["feed_id", "user_id", "picture_id"])
        .belongs_to("feed", "feed_id"),
    ]
}
