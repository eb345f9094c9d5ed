//! Notices other processes' writes, with the only query that an idle server makes.

use std::{
    path::Path,
    time::{Duration, SystemTime},
};

use sea_orm::sqlx::{self, postgres::PgListener};
use tokio::time::{Instant, sleep};

use crate::{
    Result, Store,
    signals::{CHANNEL, Counters},
    transaction::counters,
};

/// A change must reach the bots within 2 seconds even if no sign of it comes, as behind a pooler that has no NOTIFY.
const LONGEST_SILENCE: Duration = Duration::from_millis(1300);
const GLANCE_EVERY: Duration = Duration::from_millis(150);

impl Store {
    /// Passes on other processes' writes, until the database fails.
    pub async fn keep_pulse(&self) -> Result<()> {
        let log = self.sqlite_file().await?.map(|mut file| {
            file.as_mut_os_string().push("-wal");
            file
        });
        let (mut known, mut looks) = (None::<Counters>, [None; 2]);
        loop {
            let now = counters(&self.db).await?;
            if known != Some(now) {
                self.signals.fire(known.is_none_or(|known| known.revision != now.revision), true);
            }
            known = Some(now);
            match &log {
                Some(log) => wait_for_a_write_to(log, &mut looks).await,
                None => sleep(LONGEST_SILENCE).await,
            }
        }
    }

    /// Passes them on at once when Postgres tells of them, for as long as it is polled.
    pub async fn listen(&self) {
        while self.is_shared() {
            if let Err(error) = self.pass_on_notifications().await {
                tracing::warn!("Could not listen for other processes' changes: {error}");
            }
            sleep(Duration::from_secs(5)).await;
        }
    }

    async fn pass_on_notifications(&self) -> sqlx::Result<()> {
        let mut listener = PgListener::connect_with(self.db.pool.get_postgres_connection_pool()).await?;
        listener.listen(CHANNEL).await?;
        loop {
            if listener.recv().await?.payload() != self.signals.sender {
                self.signals.fire(true, true);
            }
        }
    }
}

/// Every commit touches SQLite's write-ahead log, a moment before it can be read. So each change counts twice.
async fn wait_for_a_write_to(log: &Path, looks: &mut [Option<SystemTime>; 2]) {
    let began = Instant::now();
    while began.elapsed() + GLANCE_EVERY <= LONGEST_SILENCE {
        sleep(GLANCE_EVERY).await;
        let now = log.metadata().and_then(|log| log.modified()).ok();
        if std::mem::replace(looks, [looks[1], now]) != [now; 2] {
            return;
        }
    }
}
