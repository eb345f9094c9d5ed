//! What the bots have seen and whom they keep out.

use std::sync::Arc;

use axum::{Json, extract::State};
use ethos_domain::{GroupId, PictureId, SenderId, people::Person};
use ethos_store::SightingFilter;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::paging::{Page, Paging};
use crate::{Api, Result, intake::Params, words::Time};

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Filter {
    /// A picture's id.
    picture: Option<i64>,
    group: Option<i64>,
    sender: Option<i64>,
}

/// One live picture, seen in one message.
#[derive(Serialize, ToSchema)]
pub struct Sighting {
    id: i64,
    picture: i64,
    group: i64,
    /// A person's id, or a channel's.
    sender: i64,
    at: Time,
}

#[derive(Serialize, ToSchema)]
pub struct Blacklisted {
    /// Their federated address.
    address: String,
    /// Null for a peer who is no Telegram user.
    #[schema(required)]
    id: Option<i64>,
    name: String,
    since: Time,
    /// The operator's reason. Null if it was their flags that put them there.
    #[schema(required)]
    reason: Option<String>,
}

/// List the sightings, newest first
///
/// They are kept for as long as the activity log is.
#[utoipa::path(get, path = "/api/v1/sightings", tag = "Records", params(Filter, Paging), responses((status = 200, description = "A page of sightings", body = Page<Sighting>)))]
pub async fn list_sightings(
    State(api): State<Arc<Api>>,
    Params(filter): Params<Filter>,
    Params(paging): Params<Paging>,
) -> Result<Json<Page<Sighting>>> {
    let filter = SightingFilter {
        picture: filter.picture.map(PictureId),
        group: filter.group.map(GroupId),
        sender: filter.sender.map(SenderId),
        before: paging.position(),
    };
    let describe = |ethos_store::Sighting { id, picture, group, sender, at }| {
        (id, Sighting { id, picture: picture.0, group: group.id.0, sender: sender.0, at: Time(at) })
    };
    paging.page(api.store.sightings(filter, paging.take()?).await?.into_iter().map(describe)).map(Json)
}

/// List the blacklist
#[utoipa::path(get, path = "/api/v1/blacklist", tag = "Records", params(Paging), responses((status = 200, description = "A page of it", body = Page<Blacklisted>)))]
pub async fn list_blacklist(
    State(api): State<Arc<Api>>,
    Params(paging): Params<Paging>,
) -> Result<Json<Page<Blacklisted>>> {
    let describe = |person: Person| {
        let (address, listing, id) = (person.federated_address(), person.listing?, person.who.id.0);
        Some((
            id,
            Blacklisted {
                address,
                id: person.address.is_none().then_some(id),
                name: person.who.name,
                since: Time(listing.since),
                reason: listing.by_hand,
            },
        ))
    };
    let found = api.store.blacklist(SenderId(paging.position().unwrap_or(0)), paging.take()?).await?;
    paging.page(found.into_iter().filter_map(describe)).map(Json)
}
