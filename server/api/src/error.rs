//! Every refusal is JSON that names its cause, and its field where it has one.

use std::time::Duration;

use axum::{
    Json,
    body::to_bytes,
    http::{HeaderValue, StatusCode, header},
    response::{IntoResponse, Response},
};
use ethos_domain::Right;
use ethos_moderation::manage;
use serde::Serialize;
use utoipa::ToSchema;

#[derive(Debug, Serialize, ToSchema)]
#[schema(as = Error)]
pub struct ApiError {
    /// The HTTP status.
    status: u16,
    /// The cause, as a sentence.
    error: String,
    /// The field, parameter or header at fault, as a path such as `attachments.a.png.md5`.
    #[schema(required)]
    field: Option<String>,
    #[serde(skip)]
    retry_after: Option<Duration>,
}

impl ApiError {
    pub fn new(status: StatusCode, cause: impl ToString) -> Self {
        // A cause may quote what was sent, which can be megabytes long.
        Self { status: status.as_u16(), error: shortened(&cause.to_string()), field: None, retry_after: None }
    }

    pub fn of(self, field: &str) -> Self {
        Self { field: Some(shortened(field)), ..self }
    }

    pub fn invalid(field: &str, cause: impl ToString) -> Self {
        Self::new(StatusCode::BAD_REQUEST, cause).of(field)
    }

    pub fn unauthorised(field: &str, cause: &str) -> Self {
        Self::new(StatusCode::UNAUTHORIZED, cause).of(field)
    }

    pub fn lacks(right: Right) -> Self {
        Self::new(
            StatusCode::FORBIDDEN,
            format!("This needs the right \"{right}\", which the client has not been granted."),
        )
    }

    pub fn not_found(cause: impl ToString) -> Self {
        Self::new(StatusCode::NOT_FOUND, cause)
    }

    /// A smaller request may follow at once.
    pub fn too_large(field: &str, cause: impl ToString) -> Self {
        Self {
            retry_after: Some(Duration::ZERO),
            ..Self::new(StatusCode::PAYLOAD_TOO_LARGE, cause).of(field)
        }
    }

    pub fn wait(time: Duration, cause: impl ToString) -> Self {
        Self { retry_after: Some(time), ..Self::new(StatusCode::TOO_MANY_REQUESTS, cause) }
    }

    pub fn busy() -> Self {
        Self::wait(Duration::from_secs(5), "The server has too many requests in hand.")
    }

    pub fn internal(cause: impl std::fmt::Display) -> Self {
        tracing::error!("A request to the API failed: {cause}");
        Self::new(
            StatusCode::INTERNAL_SERVER_ERROR,
            "Something went wrong on the server. Its log has the cause.",
        )
    }
}

fn shortened(text: &str) -> String {
    const KEPT_AT_EACH_END: usize = 250;
    let tail = text.char_indices().nth_back(KEPT_AT_EACH_END - 1).map_or(0, |(at, _)| at);
    match text.char_indices().nth(KEPT_AT_EACH_END) {
        Some((head, _)) if head < tail => format!("{}…{}", &text[..head], &text[tail..]),
        _ => text.into(),
    }
}

impl IntoResponse for ApiError {
    fn into_response(self) -> Response {
        let status = StatusCode::from_u16(self.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
        let mut response = (status, Json(&self)).into_response();
        if let Some(time) = self.retry_after {
            response.headers_mut().insert(header::RETRY_AFTER, (time.as_secs() + 1).into());
        }
        if status == StatusCode::UNAUTHORIZED {
            response.headers_mut().insert(header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
        }
        response
    }
}

/// axum's own refusals, such as of a method, are plain text or empty.
pub async fn as_json(response: Response) -> Response {
    let is_json = response.headers().get(header::CONTENT_TYPE).is_some_and(|kind| kind == "application/json");
    if is_json || !response.status().is_client_error() {
        return response;
    }
    let (status, text) = (response.status(), to_bytes(response.into_body(), 4096).await.unwrap_or_default());
    match status {
        StatusCode::METHOD_NOT_ALLOWED => ApiError::new(status, "This route does not take that method."),
        _ => ApiError::new(status, String::from_utf8_lossy(&text)),
    }
    .into_response()
}

impl From<ethos_store::Error> for ApiError {
    fn from(error: ethos_store::Error) -> Self {
        Self::internal(error)
    }
}

impl From<manage::Error> for ApiError {
    fn from(error: manage::Error) -> Self {
        match error {
            manage::Error::Invalid(cause) => Self::new(StatusCode::BAD_REQUEST, cause),
            manage::Error::Overtaken(cause) => Self::new(StatusCode::CONFLICT, cause).of("revision"),
            manage::Error::Store(error) => error.into(),
        }
    }
}
