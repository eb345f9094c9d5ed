//! Tells the operators of a trouble once, and again when it is over. Troubles are rows, so neither a restart nor a
//! second server repeats one.

mod troubles;

use std::{sync::Arc, time::Duration};

use ethos_domain::{News, Timestamp, shortened};
use ethos_store::{Alert, Result, Store};

pub use self::troubles::Trouble;
use crate::{
    Cache,
    clock::{self, OnWrites},
    ledger::operators,
    services::{Url, Webhook},
    throttle::Throttle,
};

const POLL: Duration = Duration::from_secs(3);
/// A trouble that keeps coming and going is told of only so often.
const TIMES_AN_HOUR: usize = 4;
const LONGEST_MESSAGE: usize = 1900;
const BETWEEN_ATTEMPTS: Duration = Duration::from_secs(15);
const TRIED_FOR: Duration = Duration::from_secs(24 * 3600);

/// Works for as long as it is polled. Each alert also goes to `url`, since a bot that is down cannot write.
pub async fn raise_alerts(store: Store, cache: Arc<Cache>, url: Option<Url>) {
    let webhook = url.map(Webhook::new);
    let told = Throttle::new(TIMES_AN_HOUR, Duration::from_secs(3600));
    let watch = Watch { store: &store, cache: &cache, told, has_webhook: webhook.is_some() };
    let deliver = async {
        if let Some(webhook) = &webhook {
            OnWrites::new(store.watch_wide_writes(), Duration::from_secs(1))
                .run("deliver alerts", || deliver(&store, webhook))
                .await;
        }
    };
    futures::join!(
        OnWrites::new(store.watch_writes(), POLL).run("look for trouble", || watch.look()),
        deliver
    );
}

struct Watch<'a> {
    store: &'a Store,
    cache: &'a Cache,
    told: Throttle<Trouble>,
    has_webhook: bool,
}

enum Change {
    Begun(Trouble),
    Due(Trouble),
    Over(Alert),
}

impl Watch<'_> {
    /// Says whether there is any trouble, whose time may come or pass.
    async fn look(&self) -> Result<bool> {
        // A lost right is noted with the rights themselves, so memory must be no older than the notes.
        let known = self.store.alerts().await?;
        self.cache.refresh().await?;
        let changes = self.changes(&known, &Trouble::found(self.store, self.cache).await?);
        if changes.is_empty() {
            return Ok(!known.is_empty());
        }
        let mut tx = self.store.begin().await?;
        if tx.alerts().await? != known {
            return Ok(true);
        }
        let (language, mut lines) = (operators::language(&tx).await?, Vec::new());
        for change in changes {
            match change {
                Change::Begun(trouble) => tx.note_trouble(trouble.to_string()).await?,
                Change::Due(trouble) => {
                    let _ = self.told.attempt(trouble, clock::instant());
                    let text = trouble.describe(self.cache, language);
                    tx.mark_trouble_told(&trouble.to_string(), &text).await?;
                    lines.push(text);
                }
                Change::Over(alert) => {
                    tx.end_trouble(&alert.trouble).await?;
                    lines.extend(alert.told.map(|what| language.fill("alert-over", &[("what", &what)])));
                }
            }
        }
        if !lines.is_empty() {
            let text = shortened(&lines.join("\n"), LONGEST_MESSAGE);
            tracing::warn!("Alert: {}", lines.join(" "));
            operators::tell_all(&mut tx, News::Alerts, &format!("alert {}", Timestamp::now().0), &text)
                .await?;
            if self.has_webhook {
                tx.queue_alert_delivery(&text).await?;
            }
        }
        tx.commit().await.map(|()| true)
    }

    fn changes(&self, known: &[Alert], found: &[Trouble]) -> Vec<Change> {
        let is_new = |trouble: &&Trouble| known.iter().all(|alert| alert.trouble != trouble.to_string());
        let is_due = |alert: &Alert, trouble: Trouble| {
            let has_lasted = Timestamp::now().since(alert.since) >= trouble.grace();
            alert.told.is_none() && has_lasted && !self.told.is_spent(&trouble, clock::instant())
        };
        let of_known = known.iter().filter_map(|alert| match Trouble::read(&alert.trouble) {
            Some(trouble) if trouble.holds(self.cache, found) => {
                is_due(alert, trouble).then_some(Change::Due(trouble))
            }
            _ => Some(Change::Over(alert.clone())),
        });
        found.iter().filter(is_new).copied().map(Change::Begun).chain(of_known).collect()
    }
}

/// In order, and each again and again until it is taken. Says whether any is left.
async fn deliver(store: &Store, webhook: &Webhook) -> Result<bool> {
    while let Some(next) = store.next_alert_delivery().await? {
        let mut tx = store.begin().await?;
        if !tx.take_alert_delivery(next.id, Timestamp::now() + BETWEEN_ATTEMPTS).await? {
            break;
        }
        tx.commit().await?;
        let delivered = webhook
            .post(&next.text)
            .await
            .inspect_err(|why| tracing::warn!("ETHOS_ALERT_URL did not take an alert: {why}."));
        if delivered.is_ok() || Timestamp::now().since(next.at) > TRIED_FOR {
            let mut tx = store.begin().await?;
            tx.drop_alert_delivery(next.id).await?;
            tx.commit().await?;
        }
    }
    store.has_alerts_to_deliver().await
}
