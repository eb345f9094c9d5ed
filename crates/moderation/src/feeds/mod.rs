//! Following other installations' lists, in two steps that are each safe to repeat. A feed's changes are copied into
//! its entries, along with its cursor. Then each entry that is due is settled: its original is fetched if need be,
//! and the record here is made what all of its feeds say.

mod arrivals;
mod follower;

use std::{collections::HashMap, sync::Arc, time::Duration};

use ethos_domain::FeedId;
use ethos_store::{LeaseLine, Result, Store};
use tokio_util::task::AbortOnDropHandle;

use self::follower::Follower;
use crate::{Cache, clock::always};

const RENEW_EVERY: Duration = Duration::from_secs(LeaseLine::TERM.as_secs() / 4);

/// Keeps a task for each subscription, for as long as it is polled.
pub async fn follow_all(store: &Store, cache: &Arc<Cache>) -> Result<()> {
    let (mut changed, mut tasks) = (cache.watch(), HashMap::new());
    loop {
        let feeds = cache.feeds();
        tasks.retain(|id, _| feeds.iter().any(|feed| feed.id == *id));
        for feed in feeds {
            let follow = || tokio::spawn(follow(store.clone(), Arc::clone(cache), feed.id));
            tasks.entry(feed.id).or_insert_with(|| AbortOnDropHandle::new(follow()));
        }
        let _ = changed.changed().await;
    }
}

async fn follow(store: Store, cache: Arc<Cache>, feed: FeedId) {
    let token = rand::random();
    let while_leased = || async {
        let follower = Follower::new(&store, &cache, feed);
        if !store.is_shared() {
            return follower.run().await;
        }
        until_lease_is(true, &store, feed, token).await?;
        tokio::select! {
            ended = follower.run() => ended,
            lost = until_lease_is(false, &store, feed, token) => lost,
        }
    };
    always("follow a subscription", while_leased).await;
}

async fn until_lease_is(held: bool, store: &Store, feed: FeedId, token: i64) -> Result<()> {
    while store.lease_feed(feed, token).await? != held {
        tokio::time::sleep(RENEW_EVERY).await;
    }
    Ok(())
}
