//! Brings the schema up to date, and says what it holds.

use std::path::{Path, PathBuf};

use ethos_migrations::{Migrator, MigratorTrait};
use sea_orm::{
    ConnectionTrait, DatabaseTransaction, DbBackend, QueryResult, SqliteTransactionMode, Statement,
    TransactionOptions, TransactionTrait, TryGetable, Value,
};

use crate::{Error, Result, Store};

/// Any number, so long as every process uses the same.
const MIGRATION_LOCK: i64 = 0x4554_484f;

impl Store {
    /// `None` on Postgres.
    pub async fn sqlite_file(&self) -> Result<Option<PathBuf>> {
        if self.is_shared() {
            return Ok(None);
        }
        let files: Vec<String> =
            first_column(&self.db, "SELECT file FROM pragma_database_list WHERE name = 'main'").await?;
        Ok(files.into_iter().find(|file| !file.is_empty()).map(PathBuf::from))
    }

    pub(crate) async fn migrate(&self) -> Result<()> {
        if first_pending(&applied_migrations(&self.db).await?)?.is_none() {
            return Ok(());
        }
        // Another process may have started at the same moment.
        let tx = self.begin_migrating().await?;
        let applied = applied_migrations(&tx).await?;
        let Some(next) = first_pending(&applied)? else { return Ok(()) };
        let can_tell = !self.is_shared() || !columns(&tx, "process").await?.is_empty();
        if can_tell && self.count_servers().await? > 0 {
            return Err(Error::InUse);
        }
        if let Some(file) = self.sqlite_file().await?.filter(|_| !applied.is_empty()) {
            let copy = file.with_added_extension(format!("before-{next}"));
            self.copy_to(&copy)
                .await
                .map_err(|cause| Error::NoCopy(copy.display().to_string(), cause.to_string()))?;
            tracing::info!("Upgrading the database. A copy of it as it was is at {}.", copy.display());
        }
        Migrator::up(&tx, None).await?;
        Ok(tx.commit().await?)
    }

    pub(crate) async fn begin_migrating(&self) -> Result<DatabaseTransaction> {
        let sqlite_transaction_mode = Some(SqliteTransactionMode::Immediate);
        let options = TransactionOptions { sqlite_transaction_mode, ..Default::default() };
        let tx = self.writer.pool.begin_with_options(options).await?;
        if self.is_shared() {
            tx.execute_unprepared(&format!("SELECT pg_advisory_xact_lock({MIGRATION_LOCK})")).await?;
        }
        Ok(tx)
    }

    /// The file gets its name only once it is whole.
    async fn copy_to(
        &self,
        path: &Path,
    ) -> std::result::Result<(), Box<dyn std::error::Error + Send + Sync>> {
        let folder = path.parent().unwrap_or(Path::new("."));
        let copy = tempfile::NamedTempFile::new_in(folder)?;
        let name = copy.path().to_str().ok_or("its path is not UTF-8")?;
        self.db
            .execute_raw(Statement::from_sql_and_values(DbBackend::Sqlite, "VACUUM INTO $1", [name.into()]))
            .await?;
        copy.as_file().sync_all()?;
        Ok(copy.persist(path).map(drop)?)
    }
}

pub(crate) fn known_migrations() -> Vec<String> {
    Migrator::migrations().iter().map(|migration| migration.name().to_owned()).collect()
}

/// Fails if one of those applied is unknown to this release.
pub(crate) fn first_pending(applied: &[String]) -> Result<Option<String>> {
    let known = known_migrations();
    match applied.iter().find(|name| !known.contains(name)) {
        Some(unknown) => Err(Error::Newer(unknown.clone())),
        None => Ok(known.into_iter().find(|name| !applied.contains(name))),
    }
}

/// Unlike the migrator's own look, this writes nothing.
pub(crate) async fn applied_migrations(db: &impl ConnectionTrait) -> Result<Vec<String>> {
    if columns(db, "seaql_migrations").await?.is_empty() {
        return Ok(Vec::new());
    }
    first_column(db, "SELECT version FROM seaql_migrations ORDER BY version").await
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Int32,
    Int64,
    Boolean,
    Text,
    Bytes,
}

/// In their order. A table that does not exist has none.
pub(crate) async fn columns(db: &impl ConnectionTrait, table: &str) -> Result<Vec<(String, Kind)>> {
    let query = match db.get_database_backend() {
        DbBackend::Postgres => {
            "SELECT column_name::text, udt_name::text FROM information_schema.columns \
             WHERE table_schema = current_schema() AND table_name = $1 ORDER BY ordinal_position"
        }
        _ => "SELECT name, lower(type) FROM pragma_table_info($1) ORDER BY cid",
    };
    let column = |row: QueryResult| {
        let kind = match row.try_get_by_index::<String>(1)?.as_str() {
            "int4" => Kind::Int32,
            "int8" | "bigint" | "integer" => Kind::Int64,
            "bool" | "boolean" => Kind::Boolean,
            "text" | "varchar" => Kind::Text,
            "bytea" | "blob" => Kind::Bytes,
            other => {
                return Err(Error::Corrupt(format!("the table {table} has a column of the type {other}")));
            }
        };
        Ok((row.try_get_by_index(0)?, kind))
    };
    rows(db, query, [table.into()]).await?.into_iter().map(column).collect()
}

pub(crate) async fn rows(
    db: &impl ConnectionTrait,
    sql: &str,
    values: impl IntoIterator<Item = Value>,
) -> Result<Vec<QueryResult>> {
    Ok(db.query_all_raw(Statement::from_sql_and_values(db.get_database_backend(), sql, values)).await?)
}

pub(crate) async fn first_column<T: TryGetable>(db: &impl ConnectionTrait, sql: &str) -> Result<Vec<T>> {
    rows(db, sql, []).await?.iter().map(|row| Ok(row.try_get_by_index(0)?)).collect()
}
