//! The HTTP API: IFDS queries, the REST routes, and the OpenAPI document that follows from both.

mod callers;
mod document;
mod error;
mod files;
mod ifds;
mod intake;
mod lanes;
mod rest;
mod words;

use std::sync::Arc;

use axum::{
    Json, Router, middleware,
    response::Html,
    routing::{any, get},
};
use ethos_domain::{ClientId, Visitor};
use ethos_moderation::Cache;
use ethos_store::Store;
use serde_json::Value;
use utoipa_axum::{router::OpenApiRouter, routes};

pub use self::ifds::read_document;
use self::{callers::Callers, error::ApiError, intake::Intake, lanes::Lanes};

pub struct Api {
    store: Store,
    cache: Arc<Cache>,
    pub callers: Callers,
    /// A document is read before its sender is known, so strangers can fill only this.
    documents: Intake<Visitor>,
    requests: Intake<ClientId>,
    lanes: Lanes,
    recon: ethos_moderation::federation::SharedRecon,
}

type Result<T> = std::result::Result<T, ApiError>;

impl Api {
    pub fn new(store: Store, cache: Arc<Cache>) -> Arc<Self> {
        let callers = Callers::new(store.clone(), Arc::clone(&cache));
        Arc::new(Self {
            store,
            cache,
            callers,
            documents: Intake::default(),
            requests: Intake::default(),
            recon: Default::default(),
            lanes: Lanes::default(),
        })
    }
}

/// `reference` draws a page from the OpenAPI document. No route here reads the console's cookie, so none needs its check
/// of the origin. Each request must bring its `Visitor` as an extension.
pub fn router(api: Arc<Api>, reference: fn(&Value) -> Html<String>) -> Router {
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
        .route(
            "/api/docs",
            get(async move || reference(&serde_json::to_value(&*document).unwrap_or_default())),
        )
        .route("/api", nowhere.clone())
        .route("/api/{*unknown}", nowhere)
        .layer(middleware::map_response(error::as_json))
        .with_state(api)
}

/// Opens the server's other routes for reading to the same clients as REST's.
pub fn for_clients(api: Arc<Api>, routes: Router) -> Router {
    routes.route_layer(middleware::from_fn_with_state(api, rest::admit))
}
