//! The way to the database. Most of a statement's cost is its round trip, to Postgres or to the thread on which the
//! driver runs SQLite, so this makes as few as it can.

mod locks;
mod sqlite;
mod writing;

use std::sync::{
    Arc,
    atomic::{AtomicU64, Ordering::Relaxed},
};

use async_trait::async_trait;
use sea_orm::{ConnectionTrait, DatabaseConnection, DbBackend, DbErr, ExecResult, QueryResult, Statement};

use self::sqlite::Connections;
pub use self::{
    locks::{Locks, Scope},
    writing::Writing,
};

/// How long a query waits for a connection, or for another process's lock.
pub const PATIENCE: std::time::Duration = std::time::Duration::from_secs(15);

static ROUND_TRIPS: AtomicU64 = AtomicU64::new(0);

/// How many this process has made, those for leases apart.
pub fn round_trips() -> u64 {
    ROUND_TRIPS.load(Relaxed)
}

fn count_round_trip() {
    ROUND_TRIPS.fetch_add(1, Relaxed);
}

/// Some connections, on which each statement stands alone.
#[derive(Clone)]
pub struct Db {
    /// For sea-orm's own transactions.
    pub pool: DatabaseConnection,
    sqlite: Option<Arc<Connections>>,
}

impl Db {
    /// On SQLite it keeps up to `most` of the pool's connections.
    pub fn new(pool: DatabaseConnection, most: u32) -> Self {
        let is_sqlite = pool.get_database_backend() == DbBackend::Sqlite;
        Self {
            sqlite: is_sqlite.then(|| Connections::new(pool.get_sqlite_connection_pool().clone(), most)),
            pool,
        }
    }

    pub async fn close(self) -> Result<(), DbErr> {
        if let Some(connections) = self.sqlite {
            connections.give_back().await;
        }
        self.pool.close().await
    }
}

#[async_trait]
impl ConnectionTrait for Db {
    fn get_database_backend(&self) -> DbBackend {
        self.pool.get_database_backend()
    }

    async fn execute_raw(&self, statement: Statement) -> Result<ExecResult, DbErr> {
        count_round_trip();
        match &self.sqlite {
            Some(connections) => Ok(connections.take().await?.run(vec![statement]).await?.last.into()),
            None => self.pool.execute_raw(statement).await,
        }
    }

    async fn execute_unprepared(&self, sql: &str) -> Result<ExecResult, DbErr> {
        self.execute_raw(Statement::from_string(self.get_database_backend(), sql)).await
    }

    async fn query_one_raw(&self, statement: Statement) -> Result<Option<QueryResult>, DbErr> {
        Ok(self.query_all_raw(statement).await?.into_iter().next())
    }

    async fn query_all_raw(&self, statement: Statement) -> Result<Vec<QueryResult>, DbErr> {
        count_round_trip();
        match &self.sqlite {
            Some(connections) => Ok(connections.take().await?.run(vec![statement]).await?.rows),
            None => self.pool.query_all_raw(statement).await,
        }
    }
}
