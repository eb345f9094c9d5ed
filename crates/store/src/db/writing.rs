//! One open transaction. On SQLite a statement whose answer nobody needs travels with the next that has one.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use async_trait::async_trait;
use sea_orm::{
    ConnAcquireErr, ConnectionTrait, DatabaseTransaction, DbBackend, DbErr, ExecResult, QueryResult,
    Statement, StatementBuilder, TransactionTrait,
};
use tokio::sync::Mutex;

use super::{
    Db, PATIENCE, count_round_trip,
    locks::{Held, Locks, Scope},
    sqlite::{Answer, Connection},
};

/// SQLite's default takes the lock at the first write, and fails at once if it is no longer free.
const BEGIN: &str = "BEGIN IMMEDIATE";

pub struct Writing {
    engine: Engine,
    has_written: AtomicBool,
}

enum Engine {
    Sqlite(Mutex<Script>),
    Postgres(DatabaseTransaction, Held),
}

struct Script {
    /// `None` once it has been committed.
    connection: Option<Connection>,
    unsent: Vec<Statement>,
    has_begun: bool,
}

impl Writing {
    pub async fn begin(writer: &Db, locks: &Locks, scope: Scope) -> Result<Self, DbErr> {
        let engine = match &writer.sqlite {
            Some(connections) => {
                let mut script = Script {
                    connection: Some(connections.take().await?),
                    unsent: Vec::new(),
                    has_begun: false,
                };
                // Only this scope's caller may rely on what it reads by another connection.
                if scope == Scope::Everything {
                    script.send(None).await?;
                }
                Engine::Sqlite(script.into())
            }
            None => {
                let held = tokio::time::timeout(PATIENCE, locks.take(scope)).await;
                let held = held.map_err(|_| DbErr::ConnectionAcquire(ConnAcquireErr::Timeout))?;
                count_round_trip();
                let db = writer.pool.begin().await?;
                count_round_trip();
                db.execute_raw(scope.statement()).await?;
                Engine::Postgres(db, held)
            }
        };
        Ok(Self { engine, has_written: AtomicBool::new(false) })
    }

    /// For a write whose answer is not needed. If it fails, so does the next statement or the commit.
    pub async fn defer(&self, statement: &impl StatementBuilder) -> Result<(), DbErr> {
        let statement = self.get_database_backend().build(statement);
        self.has_written.store(true, Relaxed);
        match &self.engine {
            Engine::Sqlite(script) => script.lock().await.unsent.push(statement),
            Engine::Postgres(..) => _ = self.execute_raw(statement).await?,
        }
        Ok(())
    }

    /// Whether it may have changed a row.
    pub fn has_written(&self) -> bool {
        self.has_written.load(Relaxed)
    }

    pub async fn commit(self) -> Result<(), DbErr> {
        match self.engine {
            Engine::Sqlite(script) => script.into_inner().commit().await,
            Engine::Postgres(db, _held) => {
                count_round_trip();
                db.commit().await
            }
        }
    }

    fn note(&self, is_a_write: bool, rows: u64) {
        self.has_written.fetch_or(is_a_write && rows > 0, Relaxed);
    }
}

impl Script {
    /// Sends what is waiting, and then this.
    async fn send(&mut self, statement: Option<Statement>) -> Result<Answer, DbErr> {
        let connection =
            self.connection.as_mut().ok_or(DbErr::ConnectionAcquire(ConnAcquireErr::ConnectionClosed))?;
        let begin = (!std::mem::replace(&mut self.has_begun, true)).then(|| plain(BEGIN));
        let mut statements: Vec<_> = begin.into_iter().chain(self.unsent.drain(..)).collect();
        // Numbered values count from the start of a round trip.
        if statement.as_ref().is_some_and(|statement| statement.sql.contains("$1")) && !statements.is_empty()
        {
            count_round_trip();
            connection.run(std::mem::take(&mut statements)).await?;
        }
        statements.extend(statement);
        count_round_trip();
        connection.run(statements).await
    }

    async fn commit(mut self) -> Result<(), DbErr> {
        if self.has_begun || !self.unsent.is_empty() {
            self.send(Some(plain("COMMIT"))).await?;
        }
        self.connection = None;
        Ok(())
    }
}

impl Drop for Script {
    /// The next writer gets the connection only after this. An error means that SQLite has rolled back by itself.
    fn drop(&mut self) {
        let open = self.connection.take().filter(|_| self.has_begun);
        if let Some((mut connection, runtime)) = open.zip(tokio::runtime::Handle::try_current().ok()) {
            count_round_trip();
            runtime.spawn(async move { drop(connection.run(vec![plain("ROLLBACK")]).await) });
        }
    }
}

fn plain(sql: &str) -> Statement {
    Statement::from_string(DbBackend::Sqlite, sql)
}

fn is_a_write(statement: &Statement) -> bool {
    !statement.sql.starts_with("SELECT")
}

#[async_trait]
impl ConnectionTrait for Writing {
    fn get_database_backend(&self) -> DbBackend {
        if matches!(self.engine, Engine::Sqlite(_)) { DbBackend::Sqlite } else { DbBackend::Postgres }
    }

    async fn execute_raw(&self, statement: Statement) -> Result<ExecResult, DbErr> {
        let is_a_write = is_a_write(&statement);
        let done: ExecResult = match &self.engine {
            Engine::Sqlite(script) => script.lock().await.send(Some(statement)).await?.last.into(),
            Engine::Postgres(db, _) => {
                count_round_trip();
                db.execute_raw(statement).await?
            }
        };
        self.note(is_a_write, done.rows_affected());
        Ok(done)
    }

    async fn execute_unprepared(&self, sql: &str) -> Result<ExecResult, DbErr> {
        self.execute_raw(Statement::from_string(self.get_database_backend(), sql)).await
    }

    async fn query_one_raw(&self, statement: Statement) -> Result<Option<QueryResult>, DbErr> {
        Ok(self.query_all_raw(statement).await?.into_iter().next())
    }

    async fn query_all_raw(&self, statement: Statement) -> Result<Vec<QueryResult>, DbErr> {
        let is_a_write = is_a_write(&statement);
        let rows = match &self.engine {
            Engine::Sqlite(script) => script.lock().await.send(Some(statement)).await?.rows,
            Engine::Postgres(db, _) => {
                count_round_trip();
                db.query_all_raw(statement).await?
            }
        };
        self.note(is_a_write, rows.len() as u64);
        Ok(rows)
    }
}
