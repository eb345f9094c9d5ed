//! Serves pictures' bytes, behind the login.

use axum::{
    Router,
    extract::{Path, State},
    http::{StatusCode, header},
    response::{IntoResponse, Response},
    routing::get,
};
use ethos_app::Problem;
use ethos_domain::{PictureId, picture_file::Format};
use ethos_store::Store;

use super::calls::status_of;

pub fn routes(store: Store) -> Router {
    Router::new()
        .route(
            "/pictures/{id}/thumbnail",
            get(async |store: State<Store>, Path(id)| send(store.thumbnail(PictureId(id)).await)),
        )
        .route(
            "/pictures/{id}/original",
            get(async |store: State<Store>, Path(id)| send(store.original(PictureId(id)).await)),
        )
        .route(
            "/activity/{id}/thumbnail",
            get(async |store: State<Store>, Path(id)| send(store.exhibit_thumbnail(id).await)),
        )
        .with_state(store)
}

fn send(found: ethos_store::Result<Option<Vec<u8>>>) -> Response {
    match found {
        Ok(Some(bytes)) => {
            // A stranger made this file, so its type comes from its bytes and nothing in it may run.
            let headers = [
                (
                    header::CONTENT_TYPE,
                    Format::sniff(&bytes).map_or("application/octet-stream", Format::media_type),
                ),
                (header::CONTENT_SECURITY_POLICY, "default-src 'none'; style-src 'unsafe-inline'; sandbox"),
            ];
            (headers, bytes).into_response()
        }
        Ok(None) => StatusCode::NOT_FOUND.into_response(),
        Err(error) => status_of(&Problem::from(error)).into_response(),
    }
}
