//! The HTTP API: IFDS queries, the REST routes, and the OpenAPI document that follows from both.

mod callers;
mod document;
mod error;
mod files;
mod ifds;
mod intake;
mod lanes;
mod reference;
mod rest;
mod words;

use std::sync::Arc;

use axum::{
    Json, Router, middleware,
    routing::{any, get},
};
use ethos_moderation::Cache;
use ethos_store::Store;
use utoipa_axum::{router::OpenApiRouter, routes};

use self::{callers::Callers, error::ApiError, intake::Intake, lanes::Lanes};

pub struct Api {
    store: Store,
    cache: Arc<Cache>,
    pub callers: Callers,
    intake: Intake,
    lanes: Lanes,
}

type Result<T> = std::result::Result<T, ApiError>;

impl Api {
    pub fn new(store: Store, cache: Arc<Cache>) -> Arc<Self> {
        let callers = Callers::new(store.clone(), Arc::clone(&cache));
        Arc::new(Self { store, cache, callers, intake: Intake::default(), lanes: Lanes::default() })
    }
}

/// No route here reads the console's cookie, so none needs its check of the origin.
pub fn router(api: Arc<Api>) -> Router {
    let rest = rest::routes().route_layer(middleware::from_fn_with_state(Arc::clone(&api), rest::admit));
    let (routes, document) = OpenApiRouter::new().routes(routes!(ifds::query)).merge(rest).split_for_parts();
    let document = Arc::new(document::complete(document));
    let as_json = {
        let document = Arc::clone(&document);
        get(async move || Json((*document).clone()))
    };
    let nowhere = any(async || ApiError::not_found("There is no such route. /api/docs lists them."));
    routes
        .route("/api/openapi.json", as_json.clone())
        .route("/api/v1/openapi.json", as_json)
        .route("/api/docs", get(async move || reference::page(&document)))
        .route("/api/v1/{*unknown}", nowhere.clone())
        .route("/api/ifds/{*unknown}", nowhere)
        .layer(middleware::map_response(error::as_json))
        .with_state(api)
}
