//! The HTTP side: which address leads where, and what every request passes on its way.

mod calls;
mod downloads;
mod guard;
mod logins;
mod metrics;
mod pictures;
mod proxies;
mod reference;
mod site;

use std::{sync::Arc, time::Duration};

use anyhow::Result;
use axum::{
    Router,
    extract::State,
    http::{HeaderValue, StatusCode, header},
    middleware,
    routing::get,
};
use ethos_api::Api;
use ethos_app::{App, backend::Backend, shell};
use leptos::prelude::*;
use leptos_axum::{LeptosRoutes, generate_route_list, render_app_async_with_context};
use tower_http::set_header::SetResponseHeaderLayer;

use crate::{
    config::Proxies,
    demo::{self, Stage},
};

pub fn router(
    backend: Arc<Backend>,
    api: Arc<Api>,
    proxies: Proxies,
    demo: Option<Arc<Stage>>,
) -> Result<Router> {
    let options = site::leptos_options()?;
    let context = {
        let backend = Arc::clone(&backend);
        move || provide_context(Arc::clone(&backend))
    };
    let page = {
        let options = options.clone();
        move || shell(options.clone())
    };
    let console = Router::new()
        .leptos_routes_with_context(&options, generate_route_list(App), context.clone(), page.clone())
        .fallback(render_app_async_with_context(context, page))
        .with_state(options.clone())
        .merge(pictures::routes(backend.store.clone()))
        .merge(downloads::routes(backend.store.clone()))
        .layer(middleware::from_fn(calls::wrap))
        .layer(middleware::from_fn_with_state(Arc::clone(&backend), guard::check_role))
        .layer(logins::layer(backend.store.clone()))
        .layer(middleware::from_fn(logins::spare_newer_cookie))
        .layer(middleware::from_fn(guard::refuse_other_sites));

    let metrics = Router::new().route("/metrics", get(metrics::serve)).with_state(Arc::clone(&backend));
    let open = Router::new().route("/healthz", get(health)).with_state(backend).merge(site::routes(&options));
    let header = |name, value| SetResponseHeaderLayer::if_not_present(name, HeaderValue::from_static(value));
    Ok(console
        .merge(open)
        .merge(ethos_api::for_clients(Arc::clone(&api), metrics))
        .merge(ethos_api::router(api, reference::page))
        .merge(demo.map(demo::routes).unwrap_or_default())
        .layer(middleware::from_fn_with_state(proxies, proxies::see_through))
        .layer(header(header::CACHE_CONTROL, "no-store"))
        .layer(header(header::CONTENT_SECURITY_POLICY, ethos_app::CONTENT_POLICY))
        .layer(header(header::X_CONTENT_TYPE_OPTIONS, "nosniff"))
        .layer(header(header::X_FRAME_OPTIONS, "DENY"))
        .layer(header(header::REFERRER_POLICY, "same-origin")))
}

async fn health(State(backend): State<Arc<Backend>>) -> (StatusCode, &'static str) {
    match tokio::time::timeout(Duration::from_secs(3), backend.store.revision()).await {
        Ok(Ok(_)) => (StatusCode::OK, "ok\n"),
        _ => (StatusCode::SERVICE_UNAVAILABLE, "The database is not answering.\n"),
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use ethos_moderation::Cache;
    use ethos_sandbox::Sandbox;

    use super::*;
    use crate::config::Storage;

    /// tests/product/permissions.rs then holds each of them to its row.
    #[tokio::test]
    async fn permissions_md_names_every_route_and_server_function() {
        let folder = tempfile::tempdir().unwrap();
        let store = Storage::in_folder(folder.path()).open().await.unwrap();
        let backend = Backend {
            cache: Cache::load(store.clone(), 0).await.unwrap(),
            store,
            services: Arc::new(
                crate::config::services(crate::config::ServiceUrls {
                    cas: None,
                    lols: None,
                    model: None,
                    model_key: None,
                })
                .unwrap(),
            ),
            setup_token: String::new(),
            api_id_from_env: None,
            demo: None,
            logins: Default::default(),
            imports: Default::default(),
        };
        let stage = Stage::set(Sandbox::start().await.unwrap()).await.unwrap();

        // axum lists its routes nowhere else.
        let api = Api::new(backend.store.clone(), Arc::clone(&backend.cache));
        let description = format!(
            "{:?}",
            router(Arc::new(backend), api, Proxies::default(), Some(Arc::new(stage))).unwrap()
        );
        let paths = description.split('"').filter(|text| text.starts_with('/'));
        let served: BTreeSet<_> = paths.filter(|path| !path.contains("__private__axum")).collect();
        let rows = include_str!("../../../PERMISSIONS.md")
            .lines()
            .filter_map(|line| line.strip_prefix("| `")?.split('`').next());
        let listed: BTreeSet<_> = rows.filter_map(|cell| Some(&cell[cell.find('/')?..])).collect();
        assert_eq!(served.symmetric_difference(&listed).collect::<Vec<_>>(), [] as [&&str; 0]);
    }
}
