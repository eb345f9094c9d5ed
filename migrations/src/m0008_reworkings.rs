//! What a picture says of its reworkings, and the marks by which a mistake mends itself.

use sea_orm_migration::{prelude::*, schema::*};

use crate::tables::index;

#[derive(DeriveMigrationName)]
pub struct Migration;

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        for (table, column) in [
            ("picture", text("reworkings").default("review").take()),
            ("picture", boolean("is_reworking").default(false).take()),
            ("picture", boolean("was_wrongly_removed").default(false).take()),
            ("picture", big_integer_null("fell_back_at")),
            ("list_event", text("reworkings").default("review").take()),
            ("cleanup", boolean("only_reworkings").default(false).take()),
        ] {
            manager.alter_table(Table::alter().table(table).add_column(column).take()).await?;
        }
        manager.create_index(index("picture", &["fell_back_at"])).await?;
        let found = |finding| Expr::col("evidence").like(format!(r#"%"finding":"{finding}"%"#));
        let mut update = Query::update();
        update.table("picture").value("is_reworking", true).and_where(found("differs").or(found("embedded")));
        manager.execute(update).await
    }
}
