//! The feed from which another system mirrors the live list.

use std::sync::Arc;

use axum::{Json, extract::State};
use ethos_domain::ListEvent;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::paging;
use crate::{
    Api, Result,
    intake::Params,
    words::{self, Action, ChangeKind, Cursor, Label, Md5, Pdq, Position, Reworkings, Time},
};

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Since {
    /// The `next_cursor` of the last answer. Without it the feed starts from an empty list.
    since: Option<Cursor>,
    #[param(minimum = 1, maximum = 1000, default = 100)]
    limit: Option<u64>,
}

#[derive(Serialize, ToSchema)]
pub struct Changes {
    items: Vec<Change>,
    /// Keep it, and send it as `since` next time.
    next_cursor: Cursor,
    has_more: bool,
}

/// It holds the whole record as it then was.
#[derive(Serialize, ToSchema)]
struct Change {
    kind: ChangeKind,
    at: Time,
    /// The picture's. Key a mirror by it: a record can gain a hash.
    id: i64,
    #[schema(required)]
    md5: Option<Md5>,
    #[schema(required)]
    pdq: Option<Pdq>,
    description: String,
    labels: Vec<Label>,
    action: Action,
    reworkings: Reworkings,
}

/// Follow the live list
///
/// Every change to it, oldest first. A cursor never expires.
#[utoipa::path(get, path = "/api/v1/changes", tag = "Mirroring", params(Since), responses((status = 200, description = "The changes after the cursor", body = Changes)))]
pub async fn list_changes(
    State(api): State<Arc<Api>>,
    Params(asked): Params<Since>,
) -> Result<Json<Changes>> {
    let (since, limit) =
        (asked.since.and_then(|cursor| cursor.0.0).unwrap_or(0), paging::limit(asked.limit)?);
    let mut events = api.store.list_events(since, limit + 1).await?;
    let has_more = events.len() as u64 > limit;
    events.truncate(limit as usize);
    let next_cursor = Cursor(Position(Some(events.last().map_or(since, |last| last.id))));
    let change = |ListEvent { kind, at, picture, md5, pdq, details, reworkings, .. }| Change {
        kind: ChangeKind(kind),
        at: Time(at),
        id: picture.0,
        md5: md5.map(Md5),
        pdq: pdq.map(Pdq),
        labels: words::labels(&details.labels),
        description: details.description,
        action: Action(details.action),
        reworkings: Reworkings(reworkings),
    };
    Ok(Json(Changes { items: events.into_iter().map(change).collect(), next_cursor, has_more }))
}
