//! The outside services that some protections ask. docs/gatekeeper.md says what is sent to whom.

mod model;
pub(crate) mod publisher;
mod spammer_lists;
mod webhook;

use std::{
    net::IpAddr,
    sync::{Arc, OnceLock},
};

pub use ethos_rules::facts::{Judgement, Lookup, Specimen};
pub use model::{Model, ModelConfig};
pub use reqwest::Url;
use reqwest::{Client, ClientBuilder, RequestBuilder, StatusCode, redirect::Policy};
use serde_json::Value;
pub use spammer_lists::SpammerLists;
pub(crate) use webhook::Webhook;

/// Cloudflare, in front of CAS, may turn away a request that has none.
const USER_AGENT: &str = concat!("Ethos-MD5SUM/", env!("CARGO_PKG_VERSION"));
const LONGEST_ANSWER: usize = 256 * 1024;

pub struct Services {
    pub lists: SpammerLists,
    pub model: Model,
}

/// A client that trusts the usual public authorities, and follows no redirect.
#[allow(deprecated, reason = "ring has no post-quantum key exchange, but sqlx builds it anyway")]
pub fn http_client() -> ClientBuilder {
    let roots = rustls::RootCertStore { roots: webpki_roots::TLS_SERVER_ROOTS.into() };
    let tls = rustls::ClientConfig::builder_with_provider(Arc::new(rustls::crypto::ring::default_provider()));
    let tls =
        tls.with_safe_default_protocol_versions().expect("ring supports them").with_root_certificates(roots);
    Client::builder()
        .tls_backend_preconfigured(tls.with_no_client_auth())
        .redirect(Policy::none())
        .user_agent(USER_AGENT)
}

/// One service's address, and a client for it that is made when it is first needed.
struct Endpoint {
    base: Url,
    client: OnceLock<Result<Client, String>>,
}

impl Endpoint {
    fn new(base: Url) -> Self {
        Self { base, client: OnceLock::new() }
    }

    fn request(&self, method: reqwest::Method, path: &str) -> Result<RequestBuilder, String> {
        Ok(self.client()?.request(method, format!("{}/{path}", self.base.as_str().trim_end_matches('/'))))
    }

    fn client(&self) -> Result<Client, String> {
        let is_local = is_loopback(&self.base);
        let build =
            || if is_local { http_client().no_proxy() } else { http_client() }.build().map_err(describe);
        self.client.get_or_init(build).clone()
    }
}

fn is_loopback(url: &Url) -> bool {
    let host = url.host_str().unwrap_or_default();
    host == "localhost"
        || host.trim_matches(['[', ']']).parse().is_ok_and(|address: IpAddr| address.is_loopback())
}

/// The status, and the body as JSON or else as null. An error is a sentence for the log.
async fn fetch(request: RequestBuilder) -> Result<(StatusCode, Value), String> {
    let (mut response, mut body) = (request.send().await.map_err(describe)?, Vec::new());
    while let Some(chunk) = response.chunk().await.map_err(describe)? {
        body.extend(chunk);
        if body.len() > LONGEST_ANSWER {
            return Err("its answer was too long".into());
        }
    }
    Ok((response.status(), serde_json::from_slice(&body).unwrap_or_default()))
}

/// Without the URL, which may hold a password.
fn describe(error: reqwest::Error) -> String {
    let error = error.without_url();
    let cause = std::iter::successors(Some(&error as &dyn std::error::Error), |error| error.source()).last();
    format!("it could not be reached ({})", cause.map(ToString::to_string).unwrap_or_default())
}
