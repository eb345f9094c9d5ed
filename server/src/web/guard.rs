//! Turns away requests from other sites, and callers whose role is too low.

use std::sync::Arc;

use axum::{
    extract::{Request, State},
    http::{HeaderMap, StatusCode, Uri, header},
    middleware::Next,
    response::{IntoResponse, Response},
};
use ethos_app::{Problem, access, backend::Backend};
use tower_sessions::Session;

use super::calls::refuse;

/// The cookie's SameSite is not enough: to it, another port or subdomain is the same site.
pub async fn refuse_other_sites(request: Request, next: Next) -> Response {
    if request.method().is_safe() || is_from_here(request.headers()) {
        return next.run(request).await;
    }
    (StatusCode::FORBIDDEN, "This request came from another site, and was refused.\n").into_response()
}

/// A request that names no origin at all did not come from a browser, and has no victim's cookie.
fn is_from_here(headers: &HeaderMap) -> bool {
    if let Some(site) = headers.get("sec-fetch-site") {
        return site == "same-origin" || site == "none";
    }
    let Some(origin) = headers.get(header::ORIGIN).or_else(|| headers.get(header::REFERER)) else {
        return true;
    };
    let origin = Uri::try_from(origin.as_bytes()).ok().filter(|origin| origin.scheme().is_some());
    let authority = origin.as_ref().and_then(Uri::authority);
    authority.zip(headers.get(header::HOST)).is_some_and(|(authority, host)| host == authority.as_str())
}

/// Hands the operator on to pages and server functions.
pub async fn check_role(
    State(backend): State<Arc<Backend>>,
    session: Session,
    mut request: Request,
    next: Next,
) -> Response {
    let operator = match backend.operator_of(&session).await {
        Ok(operator) => operator,
        Err(problem) => return refuse(&request, problem),
    };
    match (operator, access::required_role(request.uri().path())) {
        (None, Some(_)) => return refuse(&request, Problem::LoggedOut),
        (Some(operator), Some(needed)) if operator.role < needed => {
            return refuse(&request, Problem::Forbidden);
        }
        (Some(operator), _) => drop(request.extensions_mut().insert(operator)),
        (None, None) => {}
    }
    next.run(request).await
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_this_origin_counts_as_here() {
        let from = |name: &'static str, value: &str| {
            let headers = [("host", "ethos.example:3000"), (name, value)];
            is_from_here(
                &headers
                    .iter()
                    .map(|(name, value)| (name.parse().unwrap(), value.parse().unwrap()))
                    .collect(),
            )
        };
        assert!(from("sec-fetch-site", "same-origin") && from("origin", "http://ethos.example:3000"));
        assert!(from("referer", "http://ethos.example:3000/bots") && from("user-agent", "curl"));
        assert!(!from("sec-fetch-site", "same-site") && !from("sec-fetch-site", "cross-site"));
        assert!(!from("origin", "http://ethos.example:4000") && !from("origin", "null"));
        assert!(!from("referer", "http://other.example/ethos.example:3000"));
    }
}
