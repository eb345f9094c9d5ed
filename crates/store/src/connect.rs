//! Opens the database and brings its schema up to date.

use std::{path::PathBuf, time::Duration};

use ethos_migrations::{Migrator, MigratorTrait};
use sea_orm::{
    ConnectOptions, ConnectionTrait, Database, DatabaseConnection, DbBackend,
    sqlx::sqlite::{SqliteJournalMode, SqliteSynchronous},
};

use crate::{Result, SecretKey, Store, transaction};

/// How long a query waits for a connection, or for another process's lock.
const PATIENCE: Duration = Duration::from_secs(15);
/// Any number, so long as every process uses the same.
const MIGRATION_LOCK: i64 = 0x4554_484f;

#[derive(Clone)]
pub enum Location {
    SqliteFile(PathBuf),
    /// `postgres://…` or `sqlite://…`
    Url(String),
}

impl Store {
    pub async fn open(location: &Location, key: SecretKey) -> Result<Self> {
        let writer = connect(location, true).await?;
        migrate(&writer).await?;
        let db = match writer.get_database_backend() {
            DbBackend::Sqlite => connect(location, false).await?,
            _ => writer.clone(),
        };
        Ok(Self { db, writer, key, signals: Default::default() })
    }

    /// On SQLite this folds the write-ahead log into the main file.
    pub async fn close(self) -> Result<()> {
        self.db.close().await?;
        Ok(self.writer.close().await?)
    }
}

async fn connect(location: &Location, for_writing: bool) -> Result<DatabaseConnection> {
    // A path is passed apart from the URL, in which `?` and `%` would have a meaning.
    let (url, file) = match location {
        Location::SqliteFile(path) => ("sqlite://ethos.sqlite", Some(path.clone())),
        Location::Url(url) => (url.as_str(), None),
    };
    let is_sqlite = url.starts_with("sqlite:");
    let mut options = ConnectOptions::new(url);
    options
        .max_connections(match (is_sqlite, for_writing) {
            (true, true) => 1,
            (true, false) => 4,
            (false, _) => 10,
        })
        .acquire_timeout(PATIENCE)
        .test_before_acquire(!is_sqlite)
        .sqlx_logging(false)
        .map_sqlx_sqlite_opts(move |sqlite| {
            let sqlite = file.iter().fold(sqlite, |sqlite, path| sqlite.filename(path));
            sqlite
                .create_if_missing(true)
                .journal_mode(SqliteJournalMode::Wal)
                .synchronous(SqliteSynchronous::Normal)
                .busy_timeout(PATIENCE)
                // Otherwise a forgotten picture would linger in the file's free pages.
                .pragma("secure_delete", "ON")
        });
    Ok(Database::connect(options).await?)
}

/// Under a lock, since the server and the command line may start at the same moment.
async fn migrate(db: &DatabaseConnection) -> Result<()> {
    let tx = transaction::begin_writing(db).await?;
    if tx.get_database_backend() == DbBackend::Postgres {
        tx.execute_unprepared(&format!("SELECT pg_advisory_xact_lock({MIGRATION_LOCK})")).await?;
    }
    Migrator::up(&tx, None).await?;
    Ok(tx.commit().await?)
}
