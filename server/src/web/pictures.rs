//! Serves pictures' and videos' bytes, behind the login.

use axum::{
    Router,
    extract::{Path, State},
    http::{HeaderMap, StatusCode, header},
    response::{IntoResponse, Response},
    routing::get,
};
use ethos_app::Problem;
use ethos_domain::{PictureId, picture_file::Format};
use ethos_moderation::manage::videos;
use ethos_store::Store;

use super::calls::status_of;

type Sent = Result<Response, StatusCode>;

pub fn routes(store: Store) -> Router {
    Router::new()
        .route("/pictures/{id}/thumbnail", get(thumbnail))
        .route("/pictures/{id}/original", get(original))
        .route("/pictures/{id}/frame/{milliseconds}", get(frame))
        .route(
            "/activity/{id}/thumbnail",
            get(async |store: State<Store>, Path(id)| found(store.exhibit_thumbnail(id).await).map(whole)),
        )
        .with_state(store)
}

async fn thumbnail(store: State<Store>, Path(id): Path<PictureId>) -> Sent {
    found(store.thumbnail(id).await).map(whole)
}

/// A browser asks for a video a part at a time. Anything but one range that it can read gets the whole file.
async fn original(store: State<Store>, Path(id): Path<PictureId>, request: HeaderMap) -> Sent {
    let bytes = found(store.original(id).await)?;
    let asked = request
        .get(header::RANGE)
        .and_then(|range| http_range_header::parse_range_header(range.to_str().ok()?).ok());
    let Some(asked) = asked.filter(|asked| asked.ranges.len() == 1) else {
        return Ok(([(header::ACCEPT_RANGES, "bytes")], whole(bytes)).into_response());
    };
    let (size, range) =
        (bytes.len(), asked.validate(bytes.len() as u64).ok().and_then(|mut ranges| ranges.pop()));
    let range = range.map(|range| (*range.start() as usize, *range.end() as usize));
    Ok(
        match range.and_then(|(first, last)| {
            Some((first, last, bytes.get(first..=last).filter(|part| !part.is_empty())?))
        }) {
            Some((first, last, part)) => {
                let range = [
                    (header::CONTENT_RANGE, format!("bytes {first}-{last}/{size}")),
                    (header::ACCEPT_RANGES, "bytes".into()),
                ];
                (StatusCode::PARTIAL_CONTENT, described(&bytes), range, part.to_vec()).into_response()
            }
            None => (StatusCode::RANGE_NOT_SATISFIABLE, [(header::CONTENT_RANGE, format!("bytes */{size}"))])
                .into_response(),
        },
    )
}

/// The thumbnail stands in for a frame that cannot be read.
async fn frame(store: State<Store>, Path((id, at)): Path<(PictureId, u32)>) -> Sent {
    match videos::frame(found(store.original(id).await)?.into(), at).await {
        Some(frame) => Ok(whole(frame)),
        None => thumbnail(store, Path(id)).await,
    }
}

fn found(fetched: ethos_store::Result<Option<Vec<u8>>>) -> Result<Vec<u8>, StatusCode> {
    fetched.map_err(|error| status_of(&Problem::from(error)))?.ok_or(StatusCode::NOT_FOUND)
}

fn whole(bytes: Vec<u8>) -> Response {
    (described(&bytes), bytes).into_response()
}

/// A stranger made this file, so its type comes from its bytes and nothing in it may run.
fn described(file: &[u8]) -> [(header::HeaderName, &'static str); 2] {
    [
        (
            header::CONTENT_TYPE,
            Format::sniff_any(file).map_or("application/octet-stream", Format::media_type),
        ),
        (header::CONTENT_SECURITY_POLICY, "default-src 'none'; style-src 'unsafe-inline'; sandbox"),
    ]
}
