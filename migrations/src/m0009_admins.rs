//! What admins and operators do from inside Telegram: commands, exhibits, linked accounts and alerts.

use sea_orm_migration::{prelude::*, schema::*};

use crate::tables::{NewTable, table};

#[derive(DeriveMigrationName)]
pub struct Migration;

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        for (table, column) in [
            ("group_setting", text("set_by").default("operator").take()),
            ("activity", text_null("remark")),
            ("flag", big_integer_null("activity_id")),
            ("picture", boolean("is_withdrawn").default(false).take()),
        ] {
            manager.alter_table(Table::alter().table(table).add_column(column).take()).await?;
        }
        for table in of_admins().into_iter().chain(of_operators()) {
            table.create(manager).await?;
        }
        // Other bots answer `/ban` too, so an install that is in use obeys it only once an operator says so.
        crate::upgrades::keep_off(manager, "short_commands").await
    }
}

fn of_admins() -> Vec<NewTable> {
    vec![
        table(
            "exemption",
            [big_integer("group_id"), big_integer("user_id"), text("name"), big_integer("activity_id")],
        )
        .key(&["group_id", "user_id"]),
        table(
            "sent_messages",
            [
                big_integer("sender_id"),
                big_integer("group_id"),
                big_integer("seen_by"),
                text("messages"),
                big_integer("oldest_at"),
            ],
        )
        .key(&["sender_id", "group_id", "seen_by"])
        .index(&["oldest_at"]),
        table(
            "waiting_command",
            [big_integer("activity_id"), text("command"), big_integer("ends_at"), text_null("shown_at")],
        )
        .key(&["activity_id"]),
        table(
            "spam_report",
            [
                big_integer("activity_id"),
                big_integer("picture_id"),
                big_integer("group_id"),
                big_integer("bot_id"),
                big_integer("admin_id"),
                text("admin_name"),
                text("file_key"),
                text("effect"),
                big_integer_null("holds_until"),
                boolean("is_told"),
                boolean("is_undone"),
            ],
        )
        .key(&["activity_id", "picture_id"])
        .index(&["picture_id"])
        .index(&["holds_until"]),
        table(
            "exhibit",
            [
                big_integer("activity_id"),
                big_integer("at"),
                text("text"),
                big_integer_null("picture_id"),
                blob_null("thumbnail"),
            ],
        )
        .key(&["activity_id"])
        .index(&["at"]),
        table("command_menu", [big_integer("bot_id"), big_integer("group_id"), text("content")])
            .key(&["bot_id", "group_id"]),
    ]
}

fn of_operators() -> Vec<NewTable> {
    vec![
        table("operator_invitation", [big_integer("operator_id"), text("digest"), big_integer("ends_at")])
            .key(&["operator_id"]),
        table(
            "operator_chat",
            [
                big_integer("operator_id"),
                big_integer("person_id"),
                text("person_name"),
                big_integer("bot_id"),
                text("hears"),
                big_integer("told_up_to"),
            ],
        )
        .key(&["operator_id"]),
        table("alert", [text("trouble"), big_integer("since"), text_null("told")]).key(&["trouble"]),
        table(
            "alert_delivery",
            [big_pk_auto("id"), text("text"), big_integer("at"), big_integer("not_before")],
        ),
    ]
}
