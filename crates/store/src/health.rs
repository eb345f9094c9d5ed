//! Questions about the database itself.

use ethos_domain::Timestamp;

use crate::{Result, Store, leases, schema::first_column};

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

    /// The servers that are running on this Postgres.
    pub async fn count_processes(&self) -> Result<usize> {
        Ok(if self.is_shared() { leases::living(&self.db).await?.len() } else { 0 })
    }
}
