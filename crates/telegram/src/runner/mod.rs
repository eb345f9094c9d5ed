//! One bot's life: it connects, serves, and connects again, and tells the console how it is doing.

mod login;
mod serve;

use std::time::{Duration, Instant};

use ethos_domain::{BotId, Connection, Timestamp};
use ethos_moderation::chat::ChatError;
use futures::FutureExt;
use grammers_client::InvocationError;
use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;

use crate::{Fleet, errors, leases::Leases};

const FIRST_PAUSE: Duration = Duration::from_millis(250);
const LONGEST_PAUSE: Duration = Duration::from_secs(15);

#[derive(Clone)]
pub struct Runner {
    pub fleet: Fleet,
    pub bot: BotId,
    pub stop: CancellationToken,
}

/// Why a connection ended, in words for an operator.
enum Trouble {
    /// Worth another try, after at least this long.
    Passing(String, Duration),
    Lasting(String),
}

impl Trouble {
    fn passing(why: impl ToString) -> Self {
        Self::Passing(why.to_string(), Duration::ZERO)
    }
}

impl From<InvocationError> for Trouble {
    fn from(error: InvocationError) -> Self {
        errors::explain(error).into()
    }
}

impl From<ChatError> for Trouble {
    fn from(error: ChatError) -> Self {
        match error {
            error @ ChatError::Wait(wait) => Self::Passing(error.to_string(), wait),
            error => Self::passing(error),
        }
    }
}

impl From<ethos_store::Error> for Trouble {
    fn from(error: ethos_store::Error) -> Self {
        match error {
            ethos_store::Error::WrongSecretKey => Self::Lasting(
                "The token was encrypted with another secret key. Set ETHOS_SECRET_KEY to that key, or replace \
                 the token on the bot's page."
                    .into(),
            ),
            error => Self::passing(error),
        }
    }
}

impl Runner {
    /// Runs the bot whenever this process has its lease. Returns when told to stop.
    pub async fn run_when_leased(self, leases: &Leases) {
        while let Some(Some(lease)) = self.stop.run_until_cancelled(leases.acquire(self.bot)).await {
            let stop = self.stop.child_token();
            let run = async {
                // Once it has fired it stays so, even if the lease is renewed after all.
                let lapse = lease.lapse().shared();
                Self { stop: stop.clone(), ..self.clone() }.run(lapse.clone()).await;
                // A bot that has failed keeps its lease, or each process would try its token in turn.
                stop.run_until_cancelled(lapse).await;
            };
            let hand_over = async {
                lease.is_surplus.cancelled().await;
                stop.cancel();
                std::future::pending().await
            };
            tokio::select! {
                () = run => {}
                () = hand_over => {}
            }
        }
    }

    /// Returns when told to stop, or when only an operator can help. On `lapse` it disconnects and writes nothing more,
    /// since the bot may be another process's.
    pub async fn run(self, lapse: impl Future<Output = ()>) {
        let mut connection = JoinSet::new();
        tokio::select! {
            biased;
            () = lapse => tracing::warn!(bot = %self.bot, "Disconnecting, since its lease could not be renewed."),
            () = self.keep_connecting(&mut connection) => {}
        }
        connection.shutdown().await;
    }

    async fn keep_connecting(&self, connection: &mut JoinSet<Result<(), Trouble>>) {
        self.report(Connection::Connecting, None).await;
        let mut pause = FIRST_PAUSE;
        while !self.stop.is_cancelled() {
            let began = Instant::now();
            // A task of its own, since grammers panics on some things that a server may send.
            connection.spawn(self.clone().connect_and_serve());
            let ended = connection.join_next().await.and_then(Result::ok);
            match ended.unwrap_or_else(|| Err(Trouble::passing("The connection ended unexpectedly."))) {
                Ok(()) => break,
                Err(Trouble::Lasting(why)) => return self.report(Connection::Failed, Some(&why)).await,
                Err(Trouble::Passing(why, at_least)) => {
                    self.report(Connection::Retrying, Some(&why)).await;
                    pause = if began.elapsed() > 4 * LONGEST_PAUSE {
                        FIRST_PAUSE
                    } else {
                        LONGEST_PAUSE.min(2 * pause)
                    };
                    self.stop.run_until_cancelled(ethos_moderation::clock::sleep(pause.max(at_least))).await;
                }
            }
        }
        self.report(Connection::Offline, None).await;
    }

    async fn report(&self, connection: Connection, error: Option<&str>) {
        match error {
            Some(error) => tracing::warn!(bot = %self.bot, "{connection}: {error}"),
            None => tracing::info!(bot = %self.bot, "{connection}"),
        }
        let record = || async {
            let mut tx = self.fleet.store.begin().await?;
            tx.set_connection(self.bot, connection).await?;
            if error.is_some() {
                tx.set_last_error(self.bot, error).await?;
            }
            tx.commit().await?;
            self.fleet.cache.refresh().await
        };
        // Which bot acts in a group depends on this, and without the database none could act anyway.
        while let Err(error) = record().await {
            tracing::error!(bot = %self.bot, "Could not record the bot's connection: {error}");
            if self
                .stop
                .run_until_cancelled(ethos_moderation::clock::sleep(Duration::from_secs(1)))
                .await
                .is_none()
            {
                return;
            }
        }
    }

    /// For `ethos doctor`. Telegram's time is in whole seconds, so small changes are not worth a write.
    async fn compare_clocks(&self, telegrams: i32) {
        let ahead = Timestamp::now().seconds() - i64::from(telegrams);
        let noted = self
            .fleet
            .cache
            .bots()
            .into_iter()
            .find(|bot| bot.id == self.bot)
            .and_then(|bot| bot.clock_ahead);
        let record = async {
            let mut tx = self.fleet.store.begin().await?;
            tx.set_clock_ahead(self.bot, ahead).await?;
            tx.commit().await
        };
        if noted.is_none_or(|noted| noted.abs_diff(ahead) > 3)
            && let Err(error) = record.await
        {
            tracing::error!(bot = %self.bot, "Could not record how the clock stands: {error}");
        }
    }
}
