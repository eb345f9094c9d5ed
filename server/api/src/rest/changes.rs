//! The feed from which another system mirrors the live list.

use std::sync::Arc;

use axum::{
    Json,
    extract::{Path, State},
    http::{StatusCode, header},
    response::IntoResponse,
};
use ethos_domain::ListEvent;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::{
    paging,
    pictures::{self, Which},
};
use crate::{
    Api, ApiError, Result,
    intake::Params,
    words::{self, Action, ChangeKind, Cursor, Label, Md5, Original, Pdq, Position, Reworkings, Time},
};

pub const PATH: &str = "/api/v1/changes";

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Since {
    /// The `next_cursor` of the last answer. Without it the feed starts from an empty list.
    since: Option<Cursor>,
    /// The `next_mark` that came with that cursor.
    mark: Option<String>,
    #[param(minimum = 1, maximum = 1000, default = 100)]
    limit: Option<u64>,
}

#[derive(Serialize, ToSchema)]
pub struct Changes {
    items: Vec<Change>,
    /// Keep it, and send it as `since` next time.
    next_cursor: Cursor,
    /// Send it as `mark`, to learn if this history has been replaced by a backup's. Null while there is no change at all.
    #[schema(required)]
    next_mark: Option<String>,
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
    /// Null for a record that has only a hash.
    #[schema(required)]
    original: Option<Original>,
}

/// Follow the live list
///
/// Every change to it, oldest first. A cursor never expires. What came from a subscription is left out, until an
/// operator here approves it.
#[utoipa::path(get, path = "/api/v1/changes", tag = "Mirroring", params(Since), responses((status = 200, description = "The changes after the cursor", body = Changes), (status = 409, description = "The mark is not of this history. Start again without `since`", body = ApiError)))]
pub async fn list_changes(
    State(api): State<Arc<Api>>,
    Params(asked): Params<Since>,
) -> Result<Json<Changes>> {
    let (since, limit) =
        (asked.since.and_then(|cursor| cursor.0.0).unwrap_or(0), paging::limit(asked.limit)?);
    let mark = api
        .store
        .list_events(since - 1, 1)
        .await?
        .pop()
        .filter(|event| event.id == since)
        .map(|event| event.mark());
    if asked.mark.is_some_and(|given| Some(given) != mark) {
        let cause = "This list's history has changed since that cursor, as after a restore. Start again without `since`.";
        return Err(ApiError::new(StatusCode::CONFLICT, cause).of("mark"));
    }
    let mut events = api.store.list_events(since, limit + 1).await?;
    let has_more = events.len() as u64 > limit;
    events.truncate(limit as usize);
    let next_cursor = Cursor(Position(Some(events.last().map_or(since, |last| last.id))));
    let next_mark = events.last().map(ListEvent::mark).or(mark);
    let change = |ListEvent { kind, at, picture, md5, pdq, details, reworkings, original, .. }| Change {
        kind: ChangeKind(kind),
        at: Time(at),
        id: picture.0,
        md5: md5.map(Md5),
        pdq: pdq.map(Pdq),
        labels: words::labels(&details.labels),
        description: details.description,
        action: Action(details.action),
        reworkings: Reworkings(reworkings),
        original: original.map(Original),
    };
    Ok(Json(Changes { items: events.into_iter().map(change).collect(), next_cursor, next_mark, has_more }))
}

/// Read a live record's original
///
/// Only what is in the feed of changes is given out.
#[utoipa::path(get, path = "/api/v1/pictures/{id}/original", tag = "Mirroring", params(Which), responses((status = 200, description = "The very bytes that were listed", content_type = "application/octet-stream")))]
pub async fn read_original(
    State(api): State<Arc<Api>>,
    Path(which): Path<Which>,
) -> Result<impl IntoResponse> {
    let record = pictures::find(&api, &which).await?;
    let bytes = if record.is_published() { api.store.original(record.id).await? } else { None };
    let bytes = bytes
        .ok_or_else(|| ApiError::not_found("The record is not in the feed, or has only a hash.").of("id"))?;
    Ok(([(header::CONTENT_TYPE, "application/octet-stream")], bytes))
}
