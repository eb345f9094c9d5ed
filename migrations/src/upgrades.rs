//! What migrations do for an install that is already in use. Once one of them is released, this must not change.

use sea_orm_migration::prelude::*;

/// Turns off, for every group, a new setting that is on by default.
pub async fn keep_off(manager: &SchemaManager<'_>, key: &'static str) -> Result<(), DbErr> {
    let insert = format!(
        "INSERT INTO group_setting (group_id, key, value, set_by) SELECT 0, '{key}', 'false', 'upgrade' \
         WHERE EXISTS (SELECT 1 FROM bot) OR EXISTS (SELECT 1 FROM activity) OR EXISTS (SELECT 1 FROM operator)"
    );
    manager.get_connection().execute_unprepared(&insert).await.map(drop)
}
