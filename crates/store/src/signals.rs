//! Wakes whoever follows the database, so that nobody need poll it: at once for this process's writes, and for another's
//! when Postgres or the pulse tells of them.

use std::collections::HashMap;

use ethos_domain::{BotId, Timestamp};
use parking_lot::Mutex;
use sea_orm::{ConnectionTrait, DbBackend, Statement};
use tokio::sync::watch;

use crate::{Lane, Result, Store};

pub(crate) const CHANNEL: &str = "ethos";

pub(crate) struct Signals {
    /// Tells this process's notifications from those of others.
    pub sender: String,
    revision: watch::Sender<()>,
    written: watch::Sender<()>,
    widely_written: watch::Sender<()>,
    outboxes: Mutex<HashMap<BotId, Outbox>>,
}

#[derive(Default)]
struct Outbox {
    filled: watch::Sender<()>,
    news: Vec<(Lane, Timestamp)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Counters {
    pub revision: i64,
    /// Rises with each write that another process may have to know of.
    pub writes: i64,
}

impl Default for Signals {
    fn default() -> Self {
        Self {
            sender: rand::random::<u64>().to_string(),
            revision: Default::default(),
            written: Default::default(),
            widely_written: Default::default(),
            outboxes: Mutex::default(),
        }
    }
}

impl Signals {
    pub fn fire(&self, is_revised: bool, is_wide: bool) {
        for (signal, is_due) in
            [(&self.revision, is_revised), (&self.widely_written, is_wide), (&self.written, true)]
        {
            if is_due {
                signal.send_replace(());
            }
        }
    }

    /// A bot runs in one process alone.
    pub fn has_actioner(&self, bot: BotId) -> bool {
        self.outboxes.lock().get(&bot).is_some_and(|outbox| outbox.filled.receiver_count() > 0)
    }

    /// Postgres delivers it when the transaction commits.
    pub async fn announce(&self, db: &impl ConnectionTrait) -> Result<()> {
        if db.get_database_backend() == DbBackend::Postgres {
            let values = [CHANNEL.into(), self.sender.clone().into()];
            db.execute_raw(Statement::from_sql_and_values(
                DbBackend::Postgres,
                "SELECT pg_notify($1, $2)",
                values,
            ))
            .await?;
        }
        Ok(())
    }
}

impl Store {
    /// Fires when a picture, a group or a bot changes.
    pub fn watch_revision(&self) -> watch::Receiver<()> {
        self.signals.revision.subscribe()
    }

    /// Fires when anything is written that this process may have to act on.
    pub fn watch_writes(&self) -> watch::Receiver<()> {
        self.signals.written.subscribe()
    }

    /// Likewise, but not for what its bots write within one [`Scope`](crate::Scope).
    pub fn watch_wide_writes(&self) -> watch::Receiver<()> {
        self.signals.widely_written.subscribe()
    }

    /// Has whoever waits for a write look once more.
    pub fn stir(&self) {
        self.signals.fire(false, false);
    }

    /// Fires when this process gives the bot a job. A wide write may have given it any.
    pub fn watch_outbox(&self, bot: BotId) -> watch::Receiver<()> {
        self.signals.outboxes.lock().entry(bot).or_default().filled.subscribe()
    }

    /// Tells the bot's actioner that a lane has a job which is due then.
    pub fn note_job(&self, bot: BotId, lane: Lane, at: Timestamp) {
        let mut outboxes = self.signals.outboxes.lock();
        if let Some(outbox) = outboxes.get_mut(&bot).filter(|outbox| outbox.filled.receiver_count() > 0) {
            outbox.news.push((lane, at));
            outbox.filled.send_replace(());
        }
    }

    /// What [`Self::note_job`] has been told since the last call.
    pub fn take_noted_jobs(&self, bot: BotId) -> Vec<(Lane, Timestamp)> {
        self.signals
            .outboxes
            .lock()
            .get_mut(&bot)
            .map(|outbox| std::mem::take(&mut outbox.news))
            .unwrap_or_default()
    }
}
