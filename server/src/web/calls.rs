//! What Leptos leaves undone around a server function: a limit on its body, a true status for its
//! errors, and giving back what was typed when a form is sent without the wasm and refused.

use axum::{
    Json,
    body::{Body, Bytes, to_bytes},
    extract::Request,
    http::{HeaderValue, StatusCode, header},
    middleware::Next,
    response::{Html, IntoResponse, Redirect, Response},
};
use ethos_app::{Problem, TYPED_PREFIX};
use ethos_domain::{
    Lesson, exchange,
    picture_file::{self, Unreadable},
};

const IMPORT: &str = "/api/upload_list";
const LARGEST_FORM: usize = 256 * 1024;

/// Fields whose names hold one of these are never put in a URL.
const SECRET_FIELDS: [&str; 4] = ["password", "token", "hash", "secret"];

fn is_call(request: &Request) -> bool {
    request.uri().path().starts_with("/api/")
}

/// The browser itself sent the form, and will show whatever comes back.
fn is_plain_form(request: &Request) -> bool {
    header_text(request, header::ACCEPT).contains("text/html")
}

pub fn status_of(problem: &Problem) -> StatusCode {
    StatusCode::from_u16(problem.status()).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
}

pub async fn wrap(request: Request, next: Next) -> Response {
    if !is_call(&request) {
        return next.run(request).await;
    }
    let upload = upload_limit(request.uri().path());
    let (is_upload, kind) = (upload.is_some(), header_text(&request, header::CONTENT_TYPE));
    // Leptos panics on an upload that is not multipart.
    if is_upload && !(kind.starts_with("multipart/form-data") && kind.contains("boundary=")) {
        return refuse(&request, Problem::Invalid("An upload is multipart/form-data.".into()));
    }
    let (file_bytes, sentence) = upload.unwrap_or((0, "The form is too large.".into()));
    let limit = file_bytes as usize + LARGEST_FORM;
    let too_large = (StatusCode::PAYLOAD_TOO_LARGE, refuse(&request, Problem::Invalid(sentence)));
    if header_text(&request, header::CONTENT_LENGTH).parse().is_ok_and(|length: usize| length > limit) {
        return too_large.into_response();
    }
    // It may be gigabytes long, so its function streams it to the disk, and holds it to its limit.
    if request.uri().path() == IMPORT {
        let response = next.run(request).await;
        let is_refused = response.status() == StatusCode::INTERNAL_SERVER_ERROR;
        return if is_refused { with_true_status(response).await } else { response };
    }
    let (parts, body) = request.into_parts();
    let Ok(form) = to_bytes(body, limit).await else { return too_large.into_response() };

    let mut response = next.run(Request::from_parts(parts, form.clone().into())).await;
    if response.status() == StatusCode::INTERNAL_SERVER_ERROR {
        return with_true_status(response).await;
    }
    let form = if is_upload { Bytes::new() } else { form };
    let location = response.headers().get(header::LOCATION).and_then(|location| location.to_str().ok());
    if let Some(Ok(location)) = location.map(|location| HeaderValue::try_from(with_typed(location, &form))) {
        response.headers_mut().insert(header::LOCATION, location);
    }
    response
}

/// In the form that the caller can show. `problem` must hold no text from outside.
pub fn refuse(request: &Request, problem: Problem) -> Response {
    let status = status_of(&problem);
    if is_call(request) && !is_plain_form(request) {
        (status, Json(problem)).into_response()
    } else if problem == Problem::LoggedOut {
        Redirect::to("/login").into_response()
    } else {
        let page = format!(
            "<!DOCTYPE html><html lang=en><meta charset=utf-8><meta name=viewport content='width=device-width'>\
             <title>Not available · Ethos</title><link rel=stylesheet href=/pkg/ethos.css><link rel=icon href=/favicon.svg>\
             <main class=solo><p class='notice bad' role=alert>{problem} <a href=/>Go to the dashboard</a></p></main>"
        );
        (status, Html(page)).into_response()
    }
}

/// How large a file a server function takes, and what to say of a larger one.
fn upload_limit(path: &str) -> Option<(u64, String)> {
    match path {
        "/api/add_picture" | "/api/check_picture" | "/api/read_picture" => {
            Some((picture_file::MAX_BYTES, Unreadable::TooManyBytes.to_string()))
        }
        IMPORT => Some((exchange::MAX_BUNDLE_BYTES, exchange::BUNDLE_TOO_LARGE.into())),
        "/api/teach" => Some((Lesson::MOST_BYTES, Lesson::TOO_LARGE.into())),
        _ => None,
    }
}

fn header_text(request: &Request, name: header::HeaderName) -> &str {
    request.headers().get(name).and_then(|value| value.to_str().ok()).unwrap_or_default()
}

async fn with_true_status(response: Response) -> Response {
    let (mut parts, body) = response.into_parts();
    let body = to_bytes(body, LARGEST_FORM).await.unwrap_or_default();
    if let Ok(problem) = serde_json::from_slice(&body) {
        parts.status = status_of(&problem);
    }
    Response::from_parts(parts, Body::from(body))
}

/// Leptos marks a refusal with `__err` in the address to which it sends the browser back.
fn with_typed(location: &str, form: &[u8]) -> String {
    let Some((path, query)) = location.split_once('?') else { return location.into() };
    let mut pairs: Vec<_> =
        query.split('&').filter(|pair| !pair.starts_with(TYPED_PREFIX)).map(String::from).collect();
    if pairs.iter().any(|pair| pair.starts_with("__err=")) {
        let is_secret = |pair: &str| {
            SECRET_FIELDS.iter().any(|secret| pair.split('=').next().unwrap_or(pair).contains(secret))
        };
        let form = String::from_utf8_lossy(form);
        pairs.extend(
            form.split('&').filter(|pair| !is_secret(pair)).map(|pair| format!("{TYPED_PREFIX}{pair}")),
        );
    }
    format!("{path}?{}", pairs.join("&"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_was_typed_goes_back_after_a_refusal_but_secrets_do_not() {
        let form = b"name=my+token&token=1%3Asecret&password_again=x&api_hash=y&secret=z";
        assert_eq!(with_typed("/a?typed.name=old&__err=e", form), "/a?__err=e&typed.name=my+token");
        assert_eq!(with_typed("/a?page=2&typed.name=old", form), "/a?page=2");
        assert_eq!(with_typed("/a", form), "/a");
    }
}
