//! Opens the database.

use std::{path::PathBuf, time::Duration};

use sea_orm::{
    ConnectOptions, ConnectionTrait, Database, DatabaseConnection, DbBackend,
    sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqliteSynchronous},
};

use crate::{
    Result, SecretKey, Store,
    db::{Db, PATIENCE},
    schema::applied_migrations,
};

const STATEMENTS_CACHED: usize = 150;

#[derive(Clone)]
pub enum Location {
    SqliteFile(PathBuf),
    /// `postgres://…` or `sqlite://…`
    Url(String),
}

impl Location {
    /// Whether there is a database of Ethos's there. Looking creates nothing.
    pub async fn exists(&self) -> Result<bool> {
        match self {
            Self::SqliteFile(path) => Ok(path.try_exists().unwrap_or(true)),
            Self::Url(url) if url.starts_with("sqlite:") => {
                // If the address is wrong, opening it will say why.
                let file =
                    url.parse::<SqliteConnectOptions>().map(|options| options.get_filename().try_exists());
                Ok(!matches!(file, Ok(Ok(false))))
            }
            Self::Url(_) => {
                let db = connect(self, 1).await?;
                let applied = applied_migrations(&db).await?;
                db.close().await?;
                Ok(!applied.is_empty())
            }
        }
    }
}

impl Store {
    pub async fn open(location: &Location, key: SecretKey) -> Result<Self> {
        let is_postgres = matches!(location, Location::Url(url) if url.starts_with("postgres"));
        let (writers, readers) = if is_postgres { (6, 8) } else { (1, 4) };
        // One more of each is for migrations and backups.
        let writer = Db::new(connect(location, writers + 1).await?, writers);
        let db = Db::new(connect(location, readers + 1).await?, readers);
        let (locks, signals) = Default::default();
        let store = Self { db, writer, locks, key, location: location.clone(), signals };
        store.migrate().await.map(|()| store)
    }

    /// Whether several servers may use it at a time.
    pub fn is_shared(&self) -> bool {
        self.db.get_database_backend() == DbBackend::Postgres
    }

    /// On SQLite this folds the write-ahead log into the main file.
    pub async fn close(self) -> Result<()> {
        self.db.close().await?;
        Ok(self.writer.close().await?)
    }
}

pub(crate) async fn connect(location: &Location, connections: u32) -> Result<DatabaseConnection> {
    // A path is passed apart from the URL, in which `?` and `%` would have a meaning.
    let (url, file) = match location {
        Location::SqliteFile(path) => ("sqlite://ethos.sqlite", Some(path.clone())),
        Location::Url(url) => (url.as_str(), None),
    };
    let is_sqlite = url.starts_with("sqlite:");
    let mut options = ConnectOptions::new(url);
    if !is_sqlite {
        // Testing a connection before every query would double a busy server's round trips.
        options.test_before_acquire_if_idle_for(Duration::from_secs(1));
    }
    options
        .max_connections(connections)
        .acquire_timeout(PATIENCE)
        .test_before_acquire(false)
        .sqlx_logging(false)
        .map_sqlx_sqlite_opts(move |sqlite| {
            let sqlite = file.iter().fold(sqlite, |sqlite, path| sqlite.filename(path));
            sqlite
                .create_if_missing(true)
                .journal_mode(SqliteJournalMode::Wal)
                .synchronous(SqliteSynchronous::Normal)
                .busy_timeout(PATIENCE)
                .statement_cache_capacity(STATEMENTS_CACHED)
                // Otherwise a forgotten picture would linger in the file's free pages.
                .pragma("secure_delete", "ON")
        });
    Ok(Database::connect(options).await?)
}
