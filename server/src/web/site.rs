//! The wasm, the styles and the public files, which build.rs puts inside the program.

use anyhow::Result;
use axum::{
    Router,
    http::{HeaderMap, StatusCode, header},
    response::{IntoResponse, Response},
    routing::get,
};
use leptos::config::{LeptosOptions, get_config_from_str};
use tower_http::services::ServeDir;

struct SiteFile {
    path: &'static str,
    etag: &'static str,
    bytes: &'static [u8],
}

static SITE: &[SiteFile] = include!(concat!(env!("OUT_DIR"), "/site.rs"));
const LEPTOS_TOML: &str = include_str!("../../../Leptos.toml");

pub fn leptos_options() -> Result<LeptosOptions> {
    Ok(get_config_from_str(LEPTOS_TOML)?)
}

pub fn routes(options: &LeptosOptions) -> Router {
    // Under `make watch` nothing is embedded, and cargo-leptos keeps the site on disk.
    if SITE.is_empty() {
        let folder = ServeDir::new(&*options.site_root);
        return Router::new()
            .route_service("/pkg/{*file}", folder.clone())
            .route_service("/favicon.svg", folder);
    }
    SITE.iter()
        .fold(Router::new(), |router, file| router.route(file.path, get(async |headers| file.send(&headers))))
}

impl SiteFile {
    /// The browser asks each time whether its copy is current, since the wasm must match the server.
    fn send(&self, request: &HeaderMap) -> Response {
        let kind = mime_guess::from_path(self.path).first_raw().unwrap_or("application/octet-stream");
        let headers =
            [(header::CONTENT_TYPE, kind), (header::ETAG, self.etag), (header::CACHE_CONTROL, "no-cache")];
        if request.get(header::IF_NONE_MATCH).is_some_and(|etag| etag == self.etag) {
            (StatusCode::NOT_MODIFIED, headers).into_response()
        } else {
            (headers, self.bytes).into_response()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn leptos_toml_agrees_with_the_build_settings() {
        let cargo: toml::Table = include_str!("../../../Cargo.toml").parse().unwrap();
        let build = &cargo["workspace"]["metadata"]["leptos"][0];
        let run = leptos_options().unwrap();
        assert_eq!(build["name"].as_str(), Some(&*run.output_name));
        assert_eq!(build["site-root"].as_str(), Some(&*run.site_root));
        assert_eq!(build["site-pkg-dir"].as_str(), Some(&*run.site_pkg_dir));
        assert_eq!(build["site-addr"].as_str(), Some(run.site_addr.to_string().as_str()));
        assert_eq!(build["reload-port"].as_integer(), Some(run.reload_port.into()));
    }
}
