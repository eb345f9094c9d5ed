//! Post a picture, and get its verdict.

use std::{convert::Infallible, sync::Arc};

use axum::{
    Extension, Json,
    body::Bytes,
    extract::State,
    http::{HeaderMap, header},
};
use ethos_moderation::federation::{self, Examined};
use utoipa::ToSchema;

use crate::{
    Api, ApiError, Result,
    files::{Attachment, Judgement},
    intake::Payload,
};

pub const PATH: &str = "/api/v1/match";

/// A file's own bytes.
#[derive(ToSchema)]
#[schema(value_type = String, format = Binary)]
struct RawFile(#[expect(dead_code, reason = "it only describes a body")] Vec<u8>);

/// Judge a picture
///
/// Against the live pictures, as a bot would under the default settings. Nothing is recorded. The body is the file itself, a form that holds it, or JSON.
#[utoipa::path(post, path = PATH, tag = "Matching",
    request_body(content((RawFile = "application/octet-stream"), (Attachment = "application/json"))),
    responses((status = 200, description = "The verdict", body = Judgement)))]
pub async fn match_picture(
    State(api): State<Arc<Api>>,
    headers: HeaderMap,
    Extension(payload): Extension<Payload>,
) -> Result<Json<Judgement>> {
    let kind =
        headers.get(header::CONTENT_TYPE).and_then(|kind| kind.to_str().ok()).unwrap_or_default().to_owned();
    let whole = |bytes: Bytes| federation::Attachment::Bytes(Arc::new(bytes.into()));
    let attachment = match multer::parse_boundary(&kind) {
        Ok(boundary) => whole(file_in_form(payload.bytes.clone(), boundary).await?),
        Err(_) if kind.starts_with("application/json") => payload.json::<Attachment>().await?.read("body")?,
        Err(_) if payload.bytes.is_empty() => {
            return Err(ApiError::invalid("body", "The body is empty. Send the picture's bytes."));
        }
        Err(_) => whole(payload.bytes.clone()),
    };
    let examined = federation::examine(&api.cache, &attachment).await?;
    let is_deleted =
        matches!(&examined, Examined::Picture(Some(listed)) if api.cache.would_delete(None, listed));
    Ok(Json(Judgement::of(examined, is_deleted)))
}

async fn file_in_form(body: Bytes, boundary: String) -> Result<Bytes> {
    let malformed = |cause| ApiError::invalid("body", format!("The form could not be read: {cause}."));
    let mut form = multer::Multipart::new(futures::stream::iter([Ok::<_, Infallible>(body)]), boundary);
    while let Some(field) = form.next_field().await.map_err(malformed)? {
        if field.file_name().is_some() || field.name() == Some("file") {
            return field.bytes().await.map_err(malformed);
        }
    }
    Err(ApiError::invalid("file", "The form holds no file."))
}
