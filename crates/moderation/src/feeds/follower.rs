//! One subscription's rounds: read its changes, settle what is due, and say how that went.

use std::{sync::Arc, time::Duration};

use ethos_domain::{FeedId, Invalid, Timestamp, feed::Feed};
use ethos_store::{FeedPosition, NewActivity, Result, Store, Subscription};

use super::arrivals::{Arrivals, Batch};
use crate::{
    Cache, clock,
    services::publisher::{Publisher, Setback},
};

const POLL: Duration = Duration::from_secs(2);
const AFTER_A_FAILURE: Duration = Duration::from_secs(5);
/// An answer with no news is written down only so often.
const HEARD_TO_WITHIN: Duration = Duration::from_secs(60);

pub struct Follower<'a> {
    store: &'a Store,
    cache: &'a Arc<Cache>,
    id: FeedId,
    /// A low rate limit would otherwise be spent on asking for changes, and nothing ever fetched.
    fetches_first: bool,
}

/// The outer error is the database's, and the inner one the publisher's.
type Attempt<T> = Result<std::result::Result<T, Setback>>;

impl<'a> Follower<'a> {
    pub fn new(store: &'a Store, cache: &'a Arc<Cache>, id: FeedId) -> Self {
        Self { store, cache, id, fetches_first: false }
    }

    /// Until the subscription is removed.
    pub async fn run(mut self) -> Result<()> {
        let Some(Subscription { feed, .. }) = self.store.subscription(self.id).await? else { return Ok(()) };
        let publisher = Publisher::at(&feed.url).map(Arc::new);
        while let Some(Subscription { feed, secret, position }) = self.store.subscription(self.id).await? {
            let outcome = match (&publisher, secret) {
                (Ok(publisher), Some(secret)) => self.round(publisher, &feed, &secret, position).await?,
                (Err(Invalid(why)), _) => Err(Setback::Failed(why.clone())),
                (_, None) => {
                    Err(Setback::Failed("The secret key was lost. Enter the feed's secret again.".into()))
                }
            };
            self.report(&feed, outcome.as_ref().err()).await?;
            let pause = match outcome {
                Ok(true) => Duration::ZERO,
                Ok(false) | Err(Setback::Rewound) => POLL,
                Err(Setback::Wait(time)) => time,
                Err(_) => AFTER_A_FAILURE,
            };
            clock::sleep(pause).await;
        }
        Ok(())
    }

    /// Says whether there is more to do at once.
    async fn round(
        &mut self,
        publisher: &Arc<Publisher>,
        feed: &Feed,
        secret: &str,
        at: FeedPosition,
    ) -> Attempt<bool> {
        if !self.fetches_first {
            // A record that a later page removes must not be acted on, nor fetched.
            match self.read_changes(publisher, feed, secret, at).await? {
                Ok(false) => {}
                unfinished => return Ok(unfinished),
            }
        }
        let arrivals = Arrivals { store: self.store, cache: self.cache, publisher, feed, secret };
        let Batch { settled, fetched, setback } = arrivals.settle_some().await?;
        self.fetches_first = matches!(setback, Some(Setback::Wait(_))) && fetched == 0;
        Ok(setback.map_or(Ok(settled > 0), Err))
    }

    /// Says whether there are more.
    async fn read_changes(
        &self,
        publisher: &Publisher,
        feed: &Feed,
        secret: &str,
        at: FeedPosition,
    ) -> Attempt<bool> {
        let changes = match publisher.changes(secret, &at).await {
            Err(Setback::Rewound) if at != FeedPosition::default() => {
                return self.begin_again(feed, &at).await.map(|()| Err(Setback::Rewound));
            }
            Err(setback) => return Ok(Err(setback)),
            Ok(changes) => changes,
        };
        let was_heard = feed.heard_at.is_some_and(|heard| Timestamp::now().since(heard) < HEARD_TO_WITHIN);
        if changes.next == at && was_heard && !feed.is_replaying {
            return Ok(Ok(false));
        }
        let mut tx = self.store.begin().await?;
        // Another server may have been following it until a moment ago.
        if tx.feed_position(self.id).await? != Some(at) {
            return Ok(Ok(true));
        }
        for entry in &changes.entries {
            tx.save_feed_entry(self.id, entry).await?;
        }
        tx.advance_feed(self.id, changes.next, feed.is_replaying && changes.has_more).await?;
        tx.commit().await.map(|()| Ok(changes.has_more))
    }

    /// What its history no longer holds is then dropped. No record is touched until all of it has been read.
    async fn begin_again(&self, feed: &Feed, at: &FeedPosition) -> Result<()> {
        let mut tx = self.store.begin().await?;
        if tx.feed_position(self.id).await?.as_ref() == Some(at) {
            tx.drop_feed_entries(self.id).await?;
            tx.advance_feed(self.id, FeedPosition::default(), true).await?;
            tx.log(NewActivity::change(&feed.actor(), Setback::Rewound.to_string())).await?;
        }
        tx.commit().await
    }

    /// Writes only what is news. Being asked to wait is no failure.
    async fn report(&self, feed: &Feed, setback: Option<&Setback>) -> Result<()> {
        let is_failing =
            setback.is_some_and(|setback| !matches!(setback, Setback::Wait(_) | Setback::Rewound));
        let is_told = |error: &String| {
            let is_fresh = |at| Timestamp::now().since(at) < HEARD_TO_WITHIN;
            feed.last_error.as_ref().is_some_and(|(at, last)| last == error && is_fresh(*at))
        };
        let error = setback.map(Setback::to_string).filter(|error| !is_told(error));
        if error.is_none() && is_failing == feed.failing_since.is_some() {
            return Ok(());
        }
        let mut tx = self.store.begin().await?;
        if let Some(error) = error {
            tracing::warn!(feed = feed.name, "{error}");
            tx.note_feed_error(self.id, &error).await?;
        }
        if is_failing != feed.failing_since.is_some() {
            tx.set_feed_failing(self.id, is_failing.then(Timestamp::now)).await?;
        }
        tx.commit().await
    }
}
