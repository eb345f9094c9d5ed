//! `/api/v1`, for a client that shows its secret.

mod changes;
mod installation;
mod matching;
mod paging;
mod pictures;
mod records;
mod subscriptions;

use std::sync::Arc;

use axum::{
    body::Body,
    extract::{Request, State},
    http::header,
    middleware::Next,
    response::Response,
};
use ethos_domain::Right;
use utoipa_axum::{router::OpenApiRouter, routes};

use super::{Api, ApiError, Result, callers::Caller, intake::refuse_unread, lanes::Lane};

pub fn routes() -> OpenApiRouter<Arc<Api>> {
    OpenApiRouter::new()
        .routes(routes!(pictures::list_pictures, pictures::add_picture))
        .routes(routes!(pictures::read_picture, pictures::edit_picture))
        .routes(routes!(pictures::approve_picture))
        .routes(routes!(pictures::disable_picture))
        .routes(routes!(pictures::read_thumbnail))
        .routes(routes!(matching::match_picture))
        .routes(routes!(changes::list_changes))
        .routes(routes!(changes::read_original))
        .routes(routes!(records::list_sightings))
        .routes(routes!(records::list_blacklist))
        .routes(routes!(installation::list_groups))
        .routes(routes!(installation::list_service_accounts))
        .routes(routes!(subscriptions::list_subscriptions))
        .routes(routes!(installation::read_stats))
}

/// Any one of them will do. Whatever is not reading needs the right to write, so a new route is closed until it says
/// otherwise.
pub fn rights_for(is_a_read: bool, path: &str) -> &'static [Right] {
    match path {
        matching::PATH => &[Right::Query],
        _ if !is_a_read => &[Right::Write],
        changes::PATH => &[Right::Query, Right::Mirror],
        _ if path.ends_with("/original") => &[Right::Mirror],
        _ => &[Right::Query],
    }
}

/// Hands the caller and the body on to the route.
pub async fn admit(State(api): State<Arc<Api>>, request: Request, next: Next) -> Result<Response> {
    let given =
        request.headers().get(header::AUTHORIZATION).and_then(|value| value.to_str().ok()?.split_once(' '));
    let secret =
        given.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer")).map(|(_, secret)| secret.trim());
    let roster = api.callers.roster().await?;
    let Some(caller) = secret.and_then(|secret| roster.bearer(secret)) else {
        let cause = if secret.is_some() {
            "No client has this secret. It may have been revoked."
        } else {
            "Send the header Authorization: Bearer <secret>."
        };
        return Err(refuse_unread(request, ApiError::unauthorised("Authorization", cause)));
    };
    let response = serve(&api, &caller, request, next).await;
    api.callers.count(&caller, !response.as_ref().is_ok_and(|response| response.status().is_success()));
    response
}

async fn serve(api: &Api, caller: &Arc<Caller>, request: Request, next: Next) -> Result<Response> {
    let is_a_read = request.method().is_safe();
    let rights = rights_for(is_a_read, request.uri().path());
    let (needed, may) = (rights[0], rights.iter().any(|right| caller.client.may(*right)));
    if let Err(refusal) =
        caller.spend_a_request().and(may.then_some(()).ok_or_else(|| ApiError::lacks(needed)))
    {
        return Err(refuse_unread(request, refusal));
    }
    let (mut parts, body) = request.into_parts();
    let payload = api.requests.read(caller.client.id, &parts.headers, body).await?;
    let lane = match needed {
        Right::Write => Lane::Writing,
        _ if is_a_read => Lane::Reading,
        _ => Lane::Heavy,
    };
    parts.extensions.insert(payload);
    parts.extensions.insert(Arc::clone(caller));
    api.lanes.run(lane, async move { Ok(next.run(Request::from_parts(parts, Body::empty())).await) }).await
}
