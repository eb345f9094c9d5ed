//! The wasm, the styles and the public files, which build.rs puts inside the program.

use anyhow::Result;
use axum::{
    Router,
    extract::Path,
    http::{HeaderMap, StatusCode, header},
    response::{IntoResponse, Response},
    routing::get,
};
use include_dir::{Dir, include_dir};
use leptos::config::{LeptosOptions, get_config_from_str};
use tower_http::services::ServeDir;

/// Beside each file are its compressed forms, named after their encodings.
static SITE: Dir = include_dir!("$OUT_DIR/site");
/// The smallest first.
const ENCODINGS: [&str; 2] = ["br", "gzip"];
/// A digest of all the files. Pages name it in their links, since the wasm must match the server.
const VERSION: &str = env!("SITE_VERSION");
const LEPTOS_TOML: &str = include_str!("../../../Leptos.toml");

pub fn leptos_options() -> Result<LeptosOptions> {
    let mut options = get_config_from_str(LEPTOS_TOML)?;
    if !SITE.entries().is_empty() {
        options.site_pkg_dir = format!("{}/{VERSION}", options.site_pkg_dir).into();
    }
    Ok(options)
}

pub fn routes(options: &LeptosOptions) -> Router {
    // Under `make watch` nothing is embedded, and cargo-leptos keeps the site on disk.
    if SITE.entries().is_empty() {
        let folder = ServeDir::new(&*options.site_root);
        return Router::new()
            .route_service("/pkg/{*file}", folder.clone())
            .route_service("/favicon.svg", folder);
    }
    let package = async |Path(file): Path<String>, headers: HeaderMap| match file.strip_prefix(VERSION) {
        Some(file) => send(&format!("pkg{file}"), "public, max-age=31536000, immutable", &headers),
        None => send(&format!("pkg/{file}"), "no-cache", &headers),
    };
    Router::new()
        .route("/pkg/{*file}", get(package))
        .route("/favicon.svg", get(async |headers| send("favicon.svg", "no-cache", &headers)))
}

fn send(path: &str, caching: &str, request: &HeaderMap) -> Response {
    let Some(file) = SITE.get_file(path) else {
        return StatusCode::NOT_FOUND.into_response();
    };
    let etag = format!("W/\"{VERSION}\"");
    let headers = [
        (header::CONTENT_TYPE, mime_guess::from_path(path).first_raw().unwrap_or("application/octet-stream")),
        (header::ETAG, &etag),
        (header::CACHE_CONTROL, caching),
        (header::VARY, "accept-encoding"),
    ];
    if request.get(header::IF_NONE_MATCH).is_some_and(|theirs| *theirs == etag) {
        return (StatusCode::NOT_MODIFIED, headers).into_response();
    }
    let accepted =
        request.get(header::ACCEPT_ENCODING).and_then(|value| value.to_str().ok()).unwrap_or_default();
    let compressed = |encoding| Some((encoding, SITE.get_file(format!("{path}.{encoding}"))?.contents()));
    match ENCODINGS.into_iter().filter(|encoding| accepts(accepted, encoding)).find_map(compressed) {
        Some((encoding, bytes)) => (headers, [(header::CONTENT_ENCODING, encoding)], bytes).into_response(),
        None => (headers, file.contents()).into_response(),
    }
}

fn accepts(header: &str, encoding: &str) -> bool {
    header.split(',').any(|offer| {
        let (name, weight) = offer.split_once(';').unwrap_or((offer, "q=1"));
        name.trim() == encoding
            && weight.trim().trim_start_matches("q=").parse().is_ok_and(|weight: f32| weight > 0.0)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn leptos_toml_agrees_with_the_build_settings() {
        let cargo: toml::Table = include_str!("../../../Cargo.toml").parse().unwrap();
        let build = &cargo["workspace"]["metadata"]["leptos"][0];
        let run = get_config_from_str(LEPTOS_TOML).unwrap();
        assert_eq!(build["name"].as_str(), Some(&*run.output_name));
        assert_eq!(build["site-root"].as_str(), Some(&*run.site_root));
        assert_eq!(build["site-pkg-dir"].as_str(), Some(&*run.site_pkg_dir));
        assert_eq!(build["site-addr"].as_str(), Some(run.site_addr.to_string().as_str()));
        assert_eq!(build["reload-port"].as_integer(), Some(run.reload_port.into()));
    }
}
