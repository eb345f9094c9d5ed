//! One writer at a time, and the revision counter by which caches follow the database.

use std::collections::BTreeSet;

use sea_orm::{
    ConnectionTrait, DatabaseConnection, DatabaseTransaction, DbBackend, EntityTrait, Set,
    SqliteTransactionMode, Statement, TransactionOptions, TransactionTrait,
};

use crate::{Error, Result, Store, entities::revision, signals::Signal};

/// A process that dies or freezes with the lock must not keep it for longer than its bots' leases last.
const LOCK_POSTGRES: &str =
    "SELECT set_config('idle_in_transaction_session_timeout', '9s', true) FROM revision FOR UPDATE";

/// Transactions run strictly one after another on both databases, so code may check a thing and
/// then rely on it. Dropping one undoes it.
pub struct Transaction<'a> {
    pub(crate) store: &'a Store,
    pub(crate) db: DatabaseTransaction,
    revision: Option<i64>,
    pub(crate) signals: BTreeSet<Signal>,
}

impl Store {
    pub async fn begin(&self) -> Result<Transaction<'_>> {
        let db = begin_writing(&self.writer).await?;
        if db.get_database_backend() == DbBackend::Postgres {
            db.execute_raw(Statement::from_string(DbBackend::Postgres, LOCK_POSTGRES)).await?;
        }
        Ok(Transaction { store: self, db, revision: None, signals: BTreeSet::new() })
    }

    /// Rises with every change to a picture, a group or a bot.
    pub async fn revision(&self) -> Result<i64> {
        current_revision(&self.db).await
    }
}

impl Transaction<'_> {
    pub async fn commit(self) -> Result<()> {
        if let Some(revision) = self.revision {
            self.log_list_events(revision).await?;
        }
        for signal in &self.signals {
            self.store.signals.announce(&self.db, *signal).await?;
        }
        self.db.commit().await?;
        self.signals.into_iter().for_each(|signal| self.store.signals.fire(signal));
        Ok(())
    }

    /// Tells caches that something changed, and gives the number with which to mark it.
    pub(crate) async fn revise(&mut self) -> Result<i64> {
        if let Some(revision) = self.revision {
            return Ok(revision);
        }
        let next = current_revision(&self.db).await? + 1;
        let change = revision::ActiveModel { value: Set(next), ..Default::default() };
        revision::Entity::update_many().set(change).exec(&self.db).await?;
        self.signals.insert(Signal::Revision);
        Ok(*self.revision.insert(next))
    }
}

/// SQLite's default takes the lock at the first write, and fails at once if it is no longer free.
pub(crate) async fn begin_writing(db: &DatabaseConnection) -> Result<DatabaseTransaction> {
    let options = TransactionOptions {
        sqlite_transaction_mode: Some(SqliteTransactionMode::Immediate),
        ..Default::default()
    };
    Ok(db.begin_with_options(options).await?)
}

async fn current_revision(db: &impl ConnectionTrait) -> Result<i64> {
    let row = revision::Entity::find().one(db).await?;
    row.map(|row| row.value).ok_or_else(|| Error::Corrupt("the revision table is empty".into()))
}
