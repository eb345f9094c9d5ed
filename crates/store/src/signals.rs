//! Wakes whoever follows the database: in this process at once, and in others by Postgres's NOTIFY. A
//! notification can be missed, so followers also poll.

use std::{collections::HashMap, time::Duration};

use ethos_domain::BotId;
use parking_lot::Mutex;
use sea_orm::{
    ConnectionTrait, DatabaseTransaction, DbBackend, Statement,
    sqlx::{self, postgres::PgListener},
};
use tokio::sync::watch;

use crate::{Result, Store};

const CHANNEL: &str = "ethos";
const REVISION: &str = "revision";

pub(crate) struct Signals {
    /// Tells this process's notifications from those of others.
    sender: String,
    revision: watch::Sender<()>,
    outboxes: Mutex<HashMap<BotId, watch::Sender<()>>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Signal {
    Revision,
    Outbox(BotId),
}

impl Default for Signals {
    fn default() -> Self {
        Self {
            sender: rand::random::<u64>().to_string(),
            revision: Default::default(),
            outboxes: Mutex::default(),
        }
    }
}

impl Signals {
    pub fn fire(&self, signal: Signal) {
        match signal {
            Signal::Revision => self.revision.send_replace(()),
            Signal::Outbox(bot) => self.outboxes.lock().entry(bot).or_default().send_replace(()),
        }
    }

    /// A bot runs in one process alone.
    fn is_for_this_process(&self, signal: Signal) -> bool {
        let Signal::Outbox(bot) = signal else { return false };
        self.outboxes.lock().get(&bot).is_some_and(|outbox| outbox.receiver_count() > 0)
    }

    /// Postgres delivers it when the transaction commits.
    pub async fn announce(&self, db: &DatabaseTransaction, signal: Signal) -> Result<()> {
        if db.get_database_backend() == DbBackend::Postgres && !self.is_for_this_process(signal) {
            let what = if let Signal::Outbox(bot) = signal { bot.to_string() } else { REVISION.into() };
            let values = [CHANNEL.into(), format!("{} {what}", self.sender).into()];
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

    /// Fires when this bot is given a job.
    pub fn watch_outbox(&self, bot: BotId) -> watch::Receiver<()> {
        self.signals.outboxes.lock().entry(bot).or_default().subscribe()
    }

    /// Passes on other processes' signals, for as long as it is polled. SQLite has none.
    pub async fn listen(&self) {
        while self.is_shared() {
            if let Err(error) = self.pass_on_notifications().await {
                tracing::warn!("Could not listen for other processes' changes: {error}");
            }
            tokio::time::sleep(Duration::from_secs(5)).await;
        }
    }

    async fn pass_on_notifications(&self) -> sqlx::Result<()> {
        let mut listener = PgListener::connect_with(self.db.get_postgres_connection_pool()).await?;
        listener.listen(CHANNEL).await?;
        loop {
            let notification = listener.recv().await?;
            match notification.payload().split_once(' ').filter(|(sender, _)| *sender != self.signals.sender)
            {
                Some((_, REVISION)) => self.signals.fire(Signal::Revision),
                Some((_, bot)) => {
                    bot.parse().into_iter().for_each(|bot| self.signals.fire(Signal::Outbox(BotId(bot))))
                }
                None => {}
            }
        }
    }
}
