//! Questions about the database itself.

use std::{
    fs::{File, TryLockError},
    path::Path,
};

use ethos_domain::Timestamp;

use crate::{Error, Result, Store, leases, schema::first_column};

impl Store {
    /// Really writes, since a database that is full or locked can still be read.
    pub async fn try_writing(&self) -> Result<()> {
        let mut tx = self.begin().await?;
        tx.revise().await?;
        tx.commit().await
    }

    /// What SQLite finds wrong with its file, which it reads whole. Postgres minds its own.
    pub async fn damage(&self) -> Result<Option<String>> {
        if self.is_shared() {
            return Ok(None);
        }
        let findings: Vec<String> = first_column(&self.db, "PRAGMA quick_check(1)").await?;
        Ok(findings.into_iter().find(|finding| finding != "ok"))
    }

    /// The time by the clock of Postgres's machine.
    pub async fn remote_time(&self) -> Result<Option<Timestamp>> {
        if !self.is_shared() {
            return Ok(None);
        }
        Ok(first_column(&self.db, &format!("SELECT {}", leases::NOW)).await?.pop().map(Timestamp))
    }

    pub async fn count_servers(&self) -> Result<usize> {
        Ok(match self.sqlite_file().await? {
            Some(file) => usize::from(lock_for_serving(&file)?.is_none()),
            None if self.is_shared() => leases::living(&self.db).await?.len(),
            None => 0,
        })
    }
}

/// `None` if a server has this SQLite file. The system lets the lock go when its process ends, however that happens.
pub fn lock_for_serving(database: &Path) -> Result<Option<File>> {
    let path = database.with_added_extension("lock");
    let lock = || {
        let file = File::create(&path)?;
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => Ok(None),
            locked => Ok(locked.map(|()| Some(file))?),
        }
    };
    lock().map_err(|cause| Error::NoLock(path.display().to_string(), cause))
}
