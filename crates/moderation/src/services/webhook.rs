//! `ETHOS_ALERT_URL`. Slack, Mattermost and many others take JSON with a `text` field as it is.

use std::time::Duration;

use reqwest::{Url, header::CONTENT_TYPE};

use super::{Endpoint, describe};

const TIMEOUT: Duration = Duration::from_secs(10);

pub(crate) struct Webhook(Endpoint);

impl Webhook {
    pub fn new(url: Url) -> Self {
        Self(Endpoint::new(url))
    }

    /// The error says why not, and never names the address, which may hold a secret.
    pub async fn post(&self, text: &str) -> Result<(), String> {
        let request = self.0.client()?.post(self.0.base.clone()).header(CONTENT_TYPE, "application/json");
        let request = request.body(serde_json::json!({ "text": text }).to_string()).timeout(TIMEOUT);
        match request.send().await.map_err(describe)?.status() {
            status if status.is_success() => Ok(()),
            status => Err(format!("it answered HTTP {}", status.as_u16())),
        }
    }
}
