//! What the console searches, counts and undoes by. A day is the number of days since 1970 in UTC.

use sea_orm_migration::{prelude::*, schema::*};

use crate::tables::{NewTable, index, table};

#[derive(DeriveMigrationName)]
pub struct Migration;

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        for (table, column) in columns() {
            manager.alter_table(Table::alter().table(table).add_column(column).take()).await?;
        }
        for table in tables() {
            table.create(manager).await?;
        }
        for statement in FROM_HISTORY {
            manager.get_connection().execute_unprepared(statement).await?;
        }
        fold(manager, "picture", "description", "folded_description").await?;
        fold(manager, "activity", "subject_name", "folded_subject").await?;
        for (table, columns) in INDEXES {
            manager.create_index(index(table, columns)).await?;
        }
        Ok(())
    }
}

fn columns() -> Vec<(&'static str, ColumnDef)> {
    vec![
        ("operator", boolean("disabled").default(false).take()),
        ("operator", big_integer("login_epoch").default(0).take()),
        ("picture", text("folded_description").default("").take()),
        ("picture", boolean("incomplete").default(false).take()),
        ("picture", text("source").default("import").take()),
        ("picture", big_integer_null("family")),
        ("picture", boolean("forgotten").default(false).take()),
        ("chat_group", big_integer_null("members")),
        ("activity", text_null("folded_subject")),
    ]
}

fn tables() -> Vec<NewTable> {
    vec![
        table(
            "ban",
            [
                big_integer("activity_id"),
                big_integer("group_id"),
                big_integer("user_id"),
                big_integer("bot_id"),
                text("state"),
                text_null("restore"),
                big_integer_null("picture_id"),
            ],
        )
        .key(&["activity_id"])
        .belongs_to("activity", "activity_id")
        .index(&["group_id", "user_id"])
        .index(&["picture_id", "state"]),
        table("picture_day", [big_integer("picture_id"), big_integer("day"), big_integer("sightings")])
            .key(&["picture_id", "day"])
            .belongs_to("picture", "picture_id"),
        table("group_day", [big_integer("day"), big_integer("group_id"), big_integer("removals")])
            .key(&["day", "group_id"])
            .index(&["group_id", "day"]),
    ]
}

const INDEXES: &[(&str, &[&str])] = &[
    ("picture", &["status", "source", "id"]),
    ("picture", &["incomplete", "id", "status"]),
    ("picture", &["times_seen", "id"]),
    ("picture", &["last_seen_at", "id"]),
    ("picture", &["family"]),
    ("picture", &["pdq"]),
    ("seen_in", &["group_id", "picture_id"]),
    ("report", &["group_id", "picture_id"]),
    ("sighting", &["seen_at"]),
    ("handled", &["at"]),
    ("outbox", &["state", "created_at"]),
    ("activity", &["at"]),
    ("activity", &["kind", "id"]),
    ("activity", &["actor", "id"]),
    ("activity", &["group_id", "id"]),
    ("activity", &["subject_id", "id"]),
];

const FROM_HISTORY: &[&str] = &[
    "UPDATE picture SET source = 'operator' WHERE format IS NOT NULL",
    "UPDATE picture SET source = 'report' WHERE id IN (SELECT picture_id FROM report)",
    "UPDATE picture SET family = variant_of",
    "UPDATE picture SET incomplete = TRUE
     WHERE description IN ('NEEDSDESCRIPTION', 'REVIEW USER SUBMISSION') OR labels = 'NEEDSLABEL'",
    "INSERT INTO picture_day
     SELECT picture_id, seen_at / 86400000, count(*) FROM sighting GROUP BY picture_id, seen_at / 86400000",
    "INSERT INTO group_day
     SELECT at / 86400000, group_id, count(*) FROM activity
     WHERE kind = 'removal' AND id IN (SELECT activity_id FROM outbox WHERE state = 'done' AND lane <> 'messages')
     GROUP BY at / 86400000, group_id",
    // Telegram keeps the bans of a supergroup, and `standing_ban` those of a basic group.
    r#"INSERT INTO ban
     SELECT activity.id, activity.group_id, subject_id, bot_id, 'standing', NULL, picture_id
     FROM outbox JOIN activity ON activity.id = outbox.activity_id
     WHERE task LIKE '{"do":"ban"%' AND (
         (state = 'done' AND outbox.group_id < -1000000000000)
         OR activity.id IN (SELECT activity_id FROM standing_ban))"#,
];

/// In Rust, because SQLite's `lower` knows only ASCII.
async fn fold(
    manager: &SchemaManager<'_>,
    table: &'static str,
    from: &'static str,
    to: &'static str,
) -> Result<(), DbErr> {
    let texts =
        Query::select().columns(["id", from]).from(table).and_where(Expr::col(from).is_not_null()).take();
    for row in manager.get_connection().query_all(&texts).await? {
        let (id, text): (i64, String) = (row.try_get_by_index(0)?, row.try_get_by_index(1)?);
        let mut update = Query::update();
        update.table(table).value(to, text.to_lowercase()).and_where(Expr::col("id").eq(id));
        manager.exec_stmt(update).await?;
    }
    Ok(())
}
