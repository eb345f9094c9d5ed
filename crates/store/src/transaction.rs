//! Transactions, and the counters by which caches and chores follow the database.

use ethos_domain::{BotId, Timestamp};
use sea_orm::{ConnectionTrait, EntityTrait, ExprTrait, QuerySelect, QueryTrait, Set, sea_query::Expr};

use crate::{
    Error, Lane, Result, Scope, Store,
    db::Writing,
    entities::revision::{self, Column},
    signals::Counters,
};

/// Code may check a thing within its [`Scope`], and then rely on it. Dropping one undoes it.
pub struct Transaction<'a> {
    pub(crate) store: &'a Store,
    pub(crate) db: Writing,
    scope: Scope,
    has_common: bool,
    revision: Option<i64>,
    /// Where it has put jobs, and when they are due.
    pub(crate) jobs: Vec<(BotId, Lane, Timestamp)>,
}

impl Store {
    /// It runs alone in the whole installation.
    pub async fn begin(&self) -> Result<Transaction<'_>> {
        self.begin_in(Scope::Everything).await
    }

    pub async fn begin_in(&self, scope: Scope) -> Result<Transaction<'_>> {
        let db = Writing::begin(&self.writer, &self.locks, scope).await?;
        let has_common = scope == Scope::Everything;
        let mut tx = Transaction { store: self, db, scope, has_common, revision: None, jobs: Vec::new() };
        if scope == Scope::Common {
            tx.lock_common().await?;
        }
        Ok(tx)
    }

    /// Rises with every change to a picture, a group or a bot.
    pub async fn revision(&self) -> Result<i64> {
        Ok(counters(&self.db).await?.revision)
    }
}

impl Transaction<'_> {
    /// For a transaction of one group, before it touches what all groups have in common: the list, people, flags and
    /// lessons. It waits only for others that have done the same.
    pub async fn lock_common(&mut self) -> Result<()> {
        if !std::mem::replace(&mut self.has_common, true) && self.store.is_shared() {
            revision::Entity::find().lock_exclusive().one(&self.db).await?;
        }
        Ok(())
    }

    pub(crate) fn has_everything(&self) -> bool {
        self.scope == Scope::Everything
    }

    pub async fn commit(self) -> Result<()> {
        if let Some(revision) = self.revision {
            self.log_list_events(revision).await?;
        }
        let (signals, has_written) = (&self.store.signals, self.db.has_written());
        // What a bot writes in its own group is no other process's business.
        let is_wide = self.revision.is_some()
            || (has_written && self.has_everything())
            || self.jobs.iter().any(|(bot, ..)| !signals.has_actioner(*bot));
        if is_wide {
            let count =
                revision::Entity::update_many().col_expr(Column::Writes, Expr::col(Column::Writes).add(1));
            self.db.defer(&count.into_query()).await?;
            signals.announce(&self.db).await?;
        }
        self.db.commit().await?;
        self.jobs.into_iter().for_each(|(bot, lane, at)| self.store.note_job(bot, lane, at));
        if has_written {
            signals.fire(self.revision.is_some(), is_wide);
        }
        Ok(())
    }

    /// Tells caches that something changed, and gives the number with which to mark it.
    pub(crate) async fn revise(&mut self) -> Result<i64> {
        if let Some(revision) = self.revision {
            return Ok(revision);
        }
        self.lock_common().await?;
        let next = counters(&self.db).await?.revision + 1;
        let change = revision::ActiveModel { value: Set(next), ..Default::default() };
        self.db.defer(&revision::Entity::update_many().set(change).into_query()).await?;
        Ok(*self.revision.insert(next))
    }
}

pub(crate) async fn counters(db: &impl ConnectionTrait) -> Result<Counters> {
    let row = revision::Entity::find().one(db).await?;
    row.map(|row| Counters { revision: row.value, writes: row.writes })
        .ok_or_else(|| Error::Corrupt("the revision table is empty".into()))
}
