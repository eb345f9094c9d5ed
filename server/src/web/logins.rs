//! Keeps tower-sessions' logins in our database.

use std::fmt;

use async_trait::async_trait;
use axum::{extract::Request, http::header::SET_COOKIE, middleware::Next, response::Response};
use ethos_app::LogOut;
use ethos_domain::Timestamp;
use ethos_store::Store;
use leptos::server_fn::ServerFn;
use sha2::{Digest, Sha256};
use tower_sessions::{
    Expiry, SessionManagerLayer, SessionStore,
    cookie::{Cookie, SameSite},
    session::{Id, Record},
    session_store::{Error, Result},
};

const COOKIE: &str = "ethos_login";
const LIFETIME: time::Duration = time::Duration::days(14);

pub fn layer(store: Store) -> SessionManagerLayer<Logins> {
    SessionManagerLayer::new(Logins(store))
        .with_name(COOKIE)
        .with_same_site(SameSite::Lax)
        // `proxies` adds that, for each request that needs it.
        .with_secure(false)
        .with_expiry(Expiry::OnInactivity(LIFETIME))
}

/// tower-sessions erases the cookie of a login that has ended. But the browser may hold a new one by the time the answer
/// arrives, as when one tab polls while another logs in, so only logging out may erase it.
pub async fn spare_newer_cookie(request: Request, next: Next) -> Response {
    let is_logging_out = request.uri().path() == LogOut::PATH;
    let mut response = next.run(request).await;
    let set = response.headers().get(SET_COOKIE).and_then(|header| Cookie::parse(header.to_str().ok()?).ok());
    let erases = set.is_some_and(|cookie| cookie.name_value() == (COOKIE, ""));
    if erases && !is_logging_out {
        response.headers_mut().remove(SET_COOKIE);
    }
    response
}

#[derive(Clone)]
pub struct Logins(Store);

impl fmt::Debug for Logins {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Logins")
    }
}

/// Only a digest of the cookie is stored, so a copy of the database logs nobody in.
fn key(id: &Id) -> String {
    hex::encode(Sha256::digest(id.to_string()))
}

fn failed(error: impl fmt::Display) -> Error {
    Error::Backend(error.to_string())
}

#[async_trait]
impl SessionStore for Logins {
    /// Ids are 128 random bits, so there is no collision to look for.
    async fn create(&self, record: &mut Record) -> Result<()> {
        self.save(record).await
    }

    async fn save(&self, record: &Record) -> Result<()> {
        let data = serde_json::to_string(&record.data).map_err(failed)?;
        let expires_at = Timestamp::from_seconds(record.expiry_date.unix_timestamp());
        let mut tx = self.0.begin().await.map_err(failed)?;
        tx.save_console_login(&key(&record.id), data, expires_at).await.map_err(failed)?;
        tx.commit().await.map_err(failed)
    }

    async fn load(&self, id: &Id) -> Result<Option<Record>> {
        let Some((data, expires_at)) = self.0.login(&key(id)).await.map_err(failed)? else { return Ok(None) };
        let expiry_date = time::OffsetDateTime::from_unix_timestamp(expires_at.seconds()).map_err(failed)?;
        Ok(Some(Record { id: *id, data: serde_json::from_str(&data).map_err(failed)?, expiry_date }))
    }

    async fn delete(&self, id: &Id) -> Result<()> {
        let mut tx = self.0.begin().await.map_err(failed)?;
        tx.end_console_login(&key(id)).await.map_err(failed)?;
        tx.commit().await.map_err(failed)
    }
}
