//! Finding spam that nobody has listed: the classifier and its lessons, the words in pictures, and proposals.

use sea_orm_migration::{prelude::*, schema::*};

use crate::tables::{NewTable, table};

#[derive(DeriveMigrationName)]
pub struct Migration;

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        manager
            .alter_table(
                Table::alter().table("newcomer").add_column(integer("messages_passed").default(0)).take(),
            )
            .await?;
        for table in of_learning().into_iter().chain(of_pictures()) {
            table.create(manager).await?;
        }
        Ok(())
    }
}

fn of_learning() -> Vec<NewTable> {
    vec![
        table(
            "lesson",
            [
                big_pk_auto("id"),
                boolean("is_spam"),
                text("source"),
                big_integer("group_id"),
                text("given_by"),
                big_integer_null("activity_id"),
                big_integer("at"),
                big_integer("digest"),
                integer("points"),
                text_null("text"),
                blob("features"),
            ],
        )
        .index(&["digest"])
        .index(&["activity_id"])
        .index(&["is_spam", "source"])
        .index(&["group_id", "is_spam"]),
        table(
            "talker",
            [big_integer("group_id"), big_integer("user_id"), big_integer("since"), integer("lessons")],
        )
        .key(&["group_id", "user_id"]),
        table(
            "learning",
            [
                integer("id"),
                big_integer("changes"),
                big_integer("changes_learnt"),
                big_integer_null("due_at"),
            ],
        )
        .key(&["id"]),
        table("classifier", [big_integer("changes_learnt"), text("training"), blob("model")])
            .key(&["changes_learnt"]),
    ]
}

fn of_pictures() -> Vec<NewTable> {
    vec![
        table(
            "reading",
            [
                big_integer("picture_id"),
                boolean("has_words"),
                text("text"),
                text("folded_text"),
                text("codes"),
            ],
        )
        .key(&["picture_id"])
        .belongs_to("picture", "picture_id"),
        // It outlives a picture that nobody decided, so that caches learn of that one's going.
        table(
            "proposal",
            [
                big_integer("picture_id"),
                text("reason"),
                boolean("is_trusted"),
                big_integer("report_id"),
                big_integer("at"),
                big_integer_null("gone_revision"),
            ],
        )
        .key(&["picture_id"])
        .index(&["gone_revision"]),
    ]
}
