//! On Postgres a bot runs only under a lease, so that it runs in one process. The processes share the bots evenly.

use std::{collections::BTreeMap, sync::Arc, time::Duration};

use ethos_domain::BotId;
use ethos_store::{LeaseLine, Result, Store};
use parking_lot::Mutex;
use tokio::{
    sync::{Notify, oneshot, watch},
    time::{Instant, sleep_until, timeout},
};
use tokio_util::sync::CancellationToken;

const BEAT: Duration = Duration::from_secs(1);
const TIME_TO_ANSWER: Duration = Duration::from_secs(3);
/// Counted from before the lease was asked for. So the bot has been gone 3 s when another may take it.
const SAFE_FOR: Duration = LeaseLine::TERM.saturating_sub(Duration::from_secs(3));

pub struct Leases {
    store: Store,
    process: i64,
    books: Mutex<Books>,
    changed: Notify,
}

#[derive(Default)]
struct Books {
    /// The bots that should be running, here or elsewhere.
    active: Vec<BotId>,
    wanted: BTreeMap<BotId, oneshot::Sender<Lease>>,
    /// By token.
    held: BTreeMap<i64, Held>,
    /// The tokens of those whose bots have disconnected.
    ended: Vec<i64>,
}

struct Held {
    bot: BotId,
    safe_until: watch::Sender<Instant>,
    is_surplus: CancellationToken,
}

/// Dropping it gives it back, so the bot must have disconnected by then.
pub struct Lease {
    leases: Arc<Leases>,
    token: i64,
    safe_until: watch::Receiver<Instant>,
    /// Fires when another process should have the bot.
    pub is_surplus: CancellationToken,
}

impl Lease {
    /// Returns when the bot must disconnect at once.
    pub async fn lapse(&self) {
        let mut safe_until = self.safe_until.clone();
        loop {
            let until = *safe_until.borrow_and_update();
            tokio::select! {
                biased;
                renewed = safe_until.changed() => if renewed.is_err() { return },
                () = sleep_until(until) => return,
            }
        }
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        let mut books = self.leases.books.lock();
        books.held.remove(&self.token);
        books.ended.push(self.token);
        self.leases.changed.notify_one();
    }
}

impl Leases {
    pub fn new(store: Store) -> Arc<Self> {
        Arc::new(Self { store, process: rand::random(), books: Mutex::default(), changed: Notify::new() })
    }

    pub fn set_active(&self, bots: Vec<BotId>) {
        self.books.lock().active = bots;
    }

    /// Waits for as long as the bot is another process's.
    pub async fn acquire(&self, bot: BotId) -> Option<Lease> {
        let (grant, granted) = oneshot::channel();
        self.books.lock().wanted.insert(bot, grant);
        self.changed.notify_one();
        granted.await.ok()
    }

    /// Renews, takes and gives back leases until `done` fires, and then leaves the other processes its share.
    pub async fn keep(self: Arc<Self>, done: CancellationToken) {
        let mut line = None;
        while !done.is_cancelled() {
            let beat = async {
                // A connection that has once failed may hang for minutes, so it is not used again.
                let open = match line.take() {
                    Some(open) => open,
                    None => self.store.lease_line().await?,
                };
                self.beat(&open).await.map(|()| open)
            };
            match timeout(TIME_TO_ANSWER, beat).await {
                Ok(Ok(open)) => line = Some(open),
                Ok(Err(error)) => tracing::error!("Could not renew the bots' leases: {error}"),
                Err(_) => tracing::error!("Could not renew the bots' leases: the database did not answer."),
            }
            done.run_until_cancelled(timeout(BEAT, self.changed.notified())).await;
        }
        if let Some(line) = line
            && let Err(error) =
                async { self.give_back(&line).await.and(line.leave(self.process).await) }.await
        {
            tracing::warn!("Could not give the leases back, so they will run out: {error}");
        }
    }

    async fn beat(self: &Arc<Self>, line: &LeaseLine) -> Result<()> {
        let (asked_at, tokens) = (Instant::now(), self.books.lock().held.keys().copied().collect::<Vec<_>>());
        let renewed = line.renew(&tokens).await?;
        self.books.lock().held.retain(|token, held| {
            renewed.contains(token).then(|| held.safe_until.send_replace(asked_at + SAFE_FOR)).is_some()
        });
        self.give_back(line).await?;

        let shares = line.report(self.process).await?;
        let mut room = self.books.lock().keep_share(|bots| shares.of(bots));
        let taken = if room > 0 { line.taken().await? } else { return Ok(()) };
        let free: Vec<_> =
            self.books.lock().wanted.keys().copied().filter(|bot| !taken.contains(bot)).collect();
        for bot in free {
            let (asked_at, token) = (Instant::now(), rand::random());
            if room > 0 && line.take(bot, token).await? {
                self.grant(bot, token, asked_at + SAFE_FOR);
                room -= 1;
            }
        }
        Ok(())
    }

    async fn give_back(&self, line: &LeaseLine) -> Result<()> {
        let ended = self.books.lock().ended.clone();
        if !ended.is_empty() {
            line.give_back(&ended).await?;
            self.books.lock().ended.drain(..ended.len());
        }
        Ok(())
    }

    fn grant(self: &Arc<Self>, bot: BotId, token: i64, until: Instant) {
        let ((renewals, safe_until), is_surplus) = (watch::channel(until), CancellationToken::new());
        let lease = Lease { leases: Arc::clone(self), token, safe_until, is_surplus: is_surplus.clone() };
        let waiting = {
            let mut books = self.books.lock();
            books.held.insert(token, Held { bot, safe_until: renewals, is_surplus });
            books.wanted.remove(&bot)
        };
        if let Some(waiting) = waiting {
            let _ = waiting.send(lease);
        }
    }
}

impl Books {
    /// Marks the leases beyond this process's share, and says how many more it may take.
    fn keep_share(&mut self, share_of: impl FnOnce(usize) -> usize) -> usize {
        self.wanted.retain(|_, waiting| !waiting.is_closed());
        let share = share_of(self.active.len());
        let staying = |held: &&Held| self.active.contains(&held.bot) && !held.is_surplus.is_cancelled();
        let staying: Vec<_> = self.held.values().filter(staying).collect();
        staying.iter().skip(share).for_each(|held| held.is_surplus.cancel());
        share.saturating_sub(staying.len())
    }
}
