//! SQLite's connections. They are kept out of the pool, which would test each with a round trip as it came back.

use std::sync::Arc;

use futures::TryStreamExt;
use parking_lot::Mutex;
use sea_orm::{
    DbErr, QueryResult, RuntimeErr, Statement, Values,
    sqlx::{
        self, AssertSqlSafe, Either, Executor, Sqlite, SqlitePool, pool::PoolConnection,
        sqlite::SqliteQueryResult,
    },
};
use sea_query_sqlx::SqlxValues;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::PATIENCE;

/// A statement with more values is a batch of some size that will hardly come again, and is large to keep.
const MOST_VALUES_CACHED: usize = 200;

pub struct Connections {
    pool: SqlitePool,
    idle: Mutex<Vec<PoolConnection<Sqlite>>>,
    turns: Arc<Semaphore>,
    most: u32,
}

pub struct Connection {
    /// Only `None` while it is being dropped.
    line: Option<PoolConnection<Sqlite>>,
    of: Arc<Connections>,
    _turn: OwnedSemaphorePermit,
}

pub struct Answer {
    pub rows: Vec<QueryResult>,
    /// Of the last statement.
    pub last: SqliteQueryResult,
}

impl Connections {
    pub fn new(pool: SqlitePool, most: u32) -> Arc<Self> {
        Arc::new(Self { pool, idle: Mutex::default(), turns: Arc::new(Semaphore::new(most as usize)), most })
    }

    pub async fn take(self: &Arc<Self>) -> Result<Connection, DbErr> {
        let turn = tokio::time::timeout(PATIENCE, Arc::clone(&self.turns).acquire_owned()).await;
        let turn = turn
            .map_err(|_| failure(sqlx::Error::PoolTimedOut))?
            .map_err(|_| failure(sqlx::Error::PoolClosed))?;
        // The one that was used last, whose caches are warm.
        let idle = self.idle.lock().pop();
        let line = match idle {
            Some(line) => line,
            None => self.pool.acquire().await.map_err(failure)?,
        };
        Ok(Connection { line: Some(line), of: Arc::clone(self), _turn: turn })
    }

    /// Waits for those in use. None can be taken afterwards.
    pub async fn give_back(&self) {
        let _all = self.turns.acquire_many(self.most).await;
        self.turns.close();
        self.idle.lock().clear();
    }
}

impl Connection {
    /// In one round trip, up to the first that fails. Each must write its values as `?`, unless it is alone.
    pub async fn run(&mut self, statements: Vec<Statement>) -> Result<Answer, DbErr> {
        let (mut sql, mut values) = (String::new(), Vec::new());
        for statement in statements {
            sql.extend([if sql.is_empty() { "" } else { ";" }, &statement.sql]);
            values.extend(statement.values.into_iter().flatten());
        }
        let is_cached = values.len() <= MOST_VALUES_CACHED;
        let query = sqlx::query_with(AssertSqlSafe(sql), SqlxValues(Values(values))).persistent(is_cached);
        let line = self.line.as_mut().ok_or_else(|| failure(sqlx::Error::PoolClosed))?;
        let (mut steps, mut answer) =
            (line.fetch_many(query), Answer { rows: Vec::new(), last: Default::default() });
        while let Some(step) = steps.try_next().await.map_err(failure)? {
            match step {
                Either::Left(done) => answer.last = done,
                Either::Right(row) => answer.rows.push(row.into()),
            }
        }
        Ok(answer)
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        self.of.idle.lock().extend(self.line.take());
    }
}

impl Drop for Connections {
    /// The pool takes a connection back in a task, and there may be no runtime left for one.
    fn drop(&mut self) {
        if tokio::runtime::Handle::try_current().is_err() {
            self.idle.get_mut().drain(..).for_each(|line| drop(line.detach()));
        }
    }
}

fn failure(error: sqlx::Error) -> DbErr {
    DbErr::Query(RuntimeErr::SqlxError(error.into()))
}
