//! The API's clients, what they discover, and the log of changes to the live list.

use sea_orm_migration::{prelude::*, schema::*};

use crate::tables::{NewTable, index, table};

/// The log begins with whatever is live.
const FIRST_EVENTS: &str = "INSERT INTO list_event (picture_id, kind, at, md5, pdq, description, labels, action) \
    SELECT id, 'added', coalesce(reviewed_at, created_at), md5, pdq, description, labels, action \
    FROM picture WHERE status = 'live' ORDER BY id";

#[derive(DeriveMigrationName)]
pub struct Migration;

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        for column in [text_null("address"), text_null("username")] {
            manager.alter_table(Table::alter().table("person").add_column(column).take()).await?;
        }
        manager.create_index(index("person", &["address"]).unique().take()).await?;
        manager.create_index(index("sighting", &["group_id", "id"])).await?;
        for table in tables() {
            table.create(manager).await?;
        }
        manager.get_connection().execute_unprepared(FIRST_EVENTS).await.map(drop)
    }
}

fn tables() -> Vec<NewTable> {
    vec![
        table(
            "client",
            [
                big_pk_auto("id"),
                text("uuid").unique_key().take(),
                text("name"),
                blob_null("sealed_secret"),
                text("rights"),
                big_integer("rate_limit"),
                big_integer("created_at"),
                big_integer_null("last_used_at"),
                big_integer_null("revoked_at"),
            ],
        ),
        table(
            "client_day",
            [big_integer("client_id"), big_integer("day"), big_integer("requests"), big_integer("refused")],
        )
        .key(&["client_id", "day"]),
        table("switch", [text("name")]).key(&["name"]),
        table(
            "association",
            [
                big_integer("member_id"),
                big_integer("of_id"),
                text("tie"),
                big_integer("client_id"),
                big_integer("at"),
            ],
        )
        .key(&["member_id", "of_id"])
        .index(&["of_id", "at"])
        .index(&["at"]),
        table(
            "peer_event",
            [
                big_pk_auto("id"),
                text("kind"),
                text("platform"),
                big_integer_null("actor_id"),
                big_integer_null("target_id"),
                big_integer_null("channel_id"),
                big_integer("client_id"),
                big_integer("at"),
            ],
        )
        .index(&["actor_id", "at"])
        .index(&["target_id", "at"])
        .index(&["channel_id", "at"])
        .index(&["at"]),
        table(
            "list_event",
            [
                big_pk_auto("id"),
                big_integer("picture_id"),
                text("kind"),
                big_integer("at"),
                text_null("md5"),
                text_null("pdq"),
                text("description"),
                text("labels"),
                text("action"),
            ],
        )
        .index(&["picture_id", "id"]),
    ]
}
