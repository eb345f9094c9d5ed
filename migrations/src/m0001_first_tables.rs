//! Pictures, bots, groups, operators, the log and the outbox. Times are milliseconds since 1970.

use sea_orm_migration::{prelude::*, schema::*};

use crate::tables::{NewTable, table};

#[derive(DeriveMigrationName)]
pub struct Migration;

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        for table in [console(), pictures(), bots(), decisions(), recent_posts()].into_iter().flatten() {
            table.create(manager).await?;
        }
        let first = Query::insert()
            .into_table("revision")
            .columns(["id", "value"])
            .values_panic([1.into(), 0.into()])
            .take();
        manager.exec_stmt(first).await
    }
}

fn console() -> Vec<NewTable> {
    vec![
        table("revision", [integer("id"), big_integer("value")]).key(&["id"]),
        table("api_credentials", [integer("api_id"), blob("sealed_hash")]).key(&["api_id"]),
        table(
            "operator",
            [
                big_pk_auto("id"),
                text("name"),
                text_uniq("folded_name"),
                text("role"),
                text("password_hash"),
                big_integer("created_at"),
            ],
        ),
        table("login", [text("id"), text("data"), big_integer("expires_at")]).key(&["id"]),
    ]
}

fn pictures() -> Vec<NewTable> {
    let bytes_of_picture = |name| {
        table(name, [big_integer("picture_id"), blob("bytes")])
            .key(&["picture_id"])
            .belongs_to("picture", "picture_id")
    };
    vec![
        table(
            "picture",
            [
                big_pk_auto("id"),
                text_null("md5").unique_key().take(),
                text_null("pdq"),
                text("description"),
                text("labels"),
                text("action"),
                text("status"),
                text_null("format"),
                integer("width"),
                integer("height"),
                big_integer("byte_size"),
                text("matching"),
                integer_null("fingerprint_version"),
                big_integer_null("variant_of"),
                text_null("evidence"),
                big_integer_null("swept_to"),
                big_integer("created_at"),
                text("created_by"),
                big_integer_null("reviewed_at"),
                text_null("reviewed_by"),
                boolean("reopened"),
                big_integer_null("last_seen_at"),
                big_integer("times_seen"),
                big_integer("revision"),
            ],
        )
        .index(&["status", "id"])
        .index(&["revision", "id"])
        .index(&["variant_of"])
        .index(&["fingerprint_version"]),
        bytes_of_picture("original"),
        bytes_of_picture("thumbnail"),
        bytes_of_picture("fingerprint"),
        bytes_of_picture("reference"),
        table(
            "seen_in",
            [
                big_integer("picture_id"),
                big_integer("group_id"),
                big_integer("times_seen"),
                big_integer("last_seen_at"),
            ],
        )
        .key(&["picture_id", "group_id"])
        .belongs_to("picture", "picture_id"),
        table(
            "sighting",
            [
                big_pk_auto("id"),
                big_integer("picture_id"),
                big_integer("group_id"),
                big_integer("sender_id"),
                big_integer("seen_at"),
            ],
        )
        .belongs_to("picture", "picture_id")
        .index(&["picture_id", "seen_at"]),
        table(
            "report",
            [
                big_pk_auto("id"),
                big_integer("picture_id"),
                big_integer("group_id"),
                big_integer("reporter_id"),
                text("reporter_name"),
                big_integer("poster_id"),
                text("poster_name"),
                text("caption"),
                text_null("command"),
                text("description"),
                text("labels"),
                text("action"),
                big_integer("stored_bytes"),
                big_integer("created_at"),
            ],
        )
        .belongs_to("picture", "picture_id")
        .index(&["picture_id"]),
    ]
}

fn bots() -> Vec<NewTable> {
    vec![
        table(
            "bot",
            [
                big_integer("id"),
                text("name"),
                text_null("username"),
                blob_null("sealed_token"),
                text("run_level"),
                text("status"),
                text("modules"),
                text("connection"),
                text_null("last_error"),
                big_integer_null("last_error_at"),
                big_integer("epoch"),
                big_integer("created_at"),
            ],
        )
        .key(&["id"]),
        table("bot_session", [big_integer("bot_id"), blob("sealed_login"), text_null("update_state")])
            .key(&["bot_id"])
            .belongs_to("bot", "bot_id"),
        table("bot_peer", [big_integer("bot_id"), big_integer("peer_id"), big_integer("access_hash")])
            .key(&["bot_id", "peer_id"])
            .belongs_to("bot", "bot_id"),
        table(
            "chat_group",
            [
                big_integer("id"),
                text_null("title"),
                text_null("kind"),
                big_integer_null("migrated_to"),
                big_integer("revision"),
            ],
        )
        .key(&["id"])
        .index(&["revision"]),
        // Group 0 holds the defaults.
        table("group_setting", [big_integer("group_id"), text("key"), text("value")])
            .key(&["group_id", "key"]),
        table(
            "membership",
            [
                big_integer("group_id"),
                big_integer("bot_id"),
                boolean("assigned"),
                text("presence"),
                boolean("can_delete"),
                boolean("can_ban"),
                boolean("can_post"),
                text_null("greeting"),
                text_null("greeting_error"),
            ],
        )
        .key(&["group_id", "bot_id"])
        .belongs_to("bot", "bot_id")
        .belongs_to("chat_group", "group_id"),
    ]
}

fn decisions() -> Vec<NewTable> {
    vec![
        table("handled", [text("key"), text_null("twin"), big_integer("bot_id"), big_integer("at")])
            .key(&["key"])
            .index(&["twin"]),
        table(
            "activity",
            [
                big_pk_auto("id"),
                big_integer("at"),
                text("kind"),
                text("actor"),
                big_integer_null("group_id"),
                big_integer_null("subject_id"),
                text_null("subject_name"),
                big_integer_null("picture_id"),
                text("reason"),
            ],
        )
        .index(&["picture_id", "id"]),
        table(
            "outbox",
            [
                big_pk_auto("id"),
                text_uniq("key"),
                big_integer("bot_id"),
                big_integer("group_id"),
                big_integer_null("activity_id"),
                text("lane"),
                text("task"),
                big_integer("nonce"),
                text("state"),
                text_null("note"),
                integer("attempts"),
                big_integer("created_at"),
                big_integer("not_before"),
            ],
        )
        .belongs_to("bot", "bot_id")
        .index(&["state", "bot_id", "group_id", "lane"])
        .index(&["activity_id"]),
        table(
            "standing_ban",
            [
                big_integer("group_id"),
                big_integer("user_id"),
                big_integer("since"),
                big_integer("activity_id"),
            ],
        )
        .key(&["group_id", "user_id"]),
    ]
}

fn recent_posts() -> Vec<NewTable> {
    vec![
        table(
            "recent_file",
            [
                big_pk_auto("id"),
                text_uniq("key"),
                text("md5"),
                big_integer("posted_at"),
                big_integer("bytes"),
            ],
        )
        .index(&["posted_at"]),
        table("recent_picture", [big_integer("file_id"), blob("sketch"), blob("grey")])
            .key(&["file_id"])
            .belongs_to("recent_file", "file_id"),
        table(
            "recent_post",
            [
                big_pk_auto("id"),
                text_uniq("key"),
                big_integer("file_id"),
                big_integer("bot_id"),
                big_integer("group_id"),
                integer("message_id"),
                big_integer("sender_id"),
                text("sender_name"),
                text("shown_as"),
                text("state"),
                big_integer("posted_at"),
            ],
        )
        .belongs_to("recent_file", "file_id")
        .index(&["file_id"])
        .index(&["posted_at"]),
        table("recent_match", [big_integer("picture_id"), big_integer("file_id"), text("finding")])
            .key(&["picture_id", "file_id"])
            .belongs_to("picture", "picture_id")
            .belongs_to("recent_file", "file_id")
            .index(&["file_id"]),
        table(
            "cleanup",
            [big_integer("picture_id"), text("state"), boolean("punish"), big_integer("starts_at")],
        )
        .key(&["picture_id"])
        .belongs_to("picture", "picture_id")
        .index(&["state"]),
    ]
}
