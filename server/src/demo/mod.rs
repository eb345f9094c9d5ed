//! What `ethos demo` plays in the sandbox, and the pictures on its chat page.

pub mod busy;
mod chat;
mod room;
mod stage;

use std::{collections::HashMap, sync::Arc};

use axum::{
    Router,
    extract::{Path, Query, State},
    http::{StatusCode, header},
    response::{IntoResponse, Response},
    routing::get,
};
use ethos_domain::picture_file::Format;
pub use stage::Stage;

/// The pictures on the chat page.
pub fn routes(stage: Arc<Stage>) -> Router {
    Router::new()
        .route(
            "/demo/gallery/{index}",
            get(async |stage: State<Arc<Stage>>, Path(index)| send(stage.offered(index))),
        )
        .route("/demo/posts/{id}", get(posted))
        .with_state(stage)
}

async fn posted(
    stage: State<Arc<Stage>>,
    Path(id): Path<i32>,
    Query(query): Query<HashMap<String, usize>>,
) -> Response {
    let chat = match query.get("person") {
        Some(person) => i64::try_from(*person).ok(),
        None => stage.chat_at(query.get("group").copied().unwrap_or(0)),
    };
    send(chat.and_then(|chat| stage.posted(chat, id)))
}

fn send(picture: Option<Vec<u8>>) -> Response {
    match picture.and_then(|bytes| Some((Format::sniff(&bytes).ok()?, bytes))) {
        Some((format, bytes)) => ([(header::CONTENT_TYPE, format.media_type())], bytes).into_response(),
        None => StatusCode::NOT_FOUND.into_response(),
    }
}
