//! The lists that this installation follows.

use std::sync::Arc;

use axum::{Json, extract::State};
use ethos_domain::feed::Feed;
use serde::Serialize;
use utoipa::ToSchema;

use super::paging::{Page, Paging};
use crate::{Api, Result, intake::Params, words::Time};

#[derive(Serialize, ToSchema)]
pub struct Subscription {
    name: String,
    /// Whether its records arrive live.
    live: bool,
    /// `connecting`, `catching up`, `up to date`, `failing`, `needs a secret`, `held` or `stopped`.
    state: String,
    /// How many of the records that it lists are here.
    records: u64,
    #[schema(required)]
    heard_at: Option<Time>,
}

/// List the subscriptions
#[utoipa::path(get, path = "/api/v1/subscriptions", tag = "Mirroring", params(Paging), responses((status = 200, description = "A page of them", body = Page<Subscription>)))]
pub async fn list_subscriptions(
    State(api): State<Arc<Api>>,
    Params(paging): Params<Paging>,
) -> Result<Json<Page<Subscription>>> {
    let (feeds, counts) = (api.store.feeds().await?, api.store.feed_counts().await?);
    let describe = |feed: Feed| {
        let counts = counts.get(&feed.id).copied().unwrap_or_default();
        let (state, heard_at) = (feed.condition(counts).into(), feed.heard_at.map(Time));
        (
            feed.id.0,
            Subscription { name: feed.name, live: feed.terms.is_live, state, records: counts.here, heard_at },
        )
    };
    let later = feeds.into_iter().filter(|feed| Some(feed.id.0) > paging.position());
    paging.page(later.map(describe)).map(Json)
}
