//! Another program, using the API.

use base64::Engine;
use hmac::{Hmac, KeyInit, Mac};
use reqwest::RequestBuilder;
use serde_json::{Value, json};

use super::{Browser, Ethos};

pub struct Client {
    pub id: String,
    pub secret: String,
    pub url: String,
    /// As a test's clock has it.
    now: Box<dyn Fn() -> i32 + Send + Sync>,
}

pub fn base64(bytes: &[u8]) -> String {
    base64::engine::general_purpose::STANDARD.encode(bytes)
}

impl Ethos {
    /// For a running server. `line` is what follows `ethos client add`.
    pub fn client(&self, line: &str) -> Client {
        let (issued, sandbox) =
            (self.json(&format!("client add {line} --json")).remove(0), self.sandbox.clone());
        let [id, secret] = ["client_id", "secret"].map(|key| issued[key].as_str().unwrap().to_owned());
        Client {
            id,
            secret,
            url: self.printed_after("The console is at ").unwrap(),
            now: Box::new(move || sandbox.now()),
        }
    }

    pub async fn metric(&self, name: &str) -> usize {
        let client = self.client(&format!("Metrics{} --rights query", rand::random::<u32>()));
        let request = Browser::new(&client.url).request("GET", "/metrics").bearer_auth(&client.secret);
        let page = request.send().await.unwrap().text().await.unwrap();
        page.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(' ')?.parse().ok()).unwrap()
    }

    pub async fn served() -> Self {
        let mut ethos = Self::new().await;
        ethos.serve().await;
        ethos
    }
}

impl Client {
    pub fn signature(&self, timestamp: i32) -> String {
        let mac = Hmac::<sha1::Sha1>::new_from_slice(self.secret.as_bytes()).unwrap();
        hex::encode(mac.chain_update(format!("{}:{timestamp}", self.id)).finalize().into_bytes())
    }

    /// A signed document of an incoming Telegram message, with these fields on top.
    pub fn document(&self, subject: &str, fields: Value) -> Value {
        let now = (self.now)();
        let mut document = json!({
            "version": "1", "subject_type": subject, "client_id": self.id, "client_totp_signature": self.signature(now),
            "timestamp": now, "platform": "telegram.org", "event_type": "INCOMING",
        });
        document.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
        document
    }

    pub fn post(&self, body: impl ToString) -> RequestBuilder {
        Browser::new(&self.url).request("POST", "/api/ifds/v1/query").body(body.to_string())
    }

    pub async fn try_ask(&self, subject: &str, fields: Value) -> (u16, Value) {
        Self::answer(self.post(self.document(subject, fields))).await
    }

    pub async fn ask(&self, subject: &str, fields: Value) -> Value {
        let (status, answer) = self.try_ask(subject, fields).await;
        assert_eq!(status, 200, "{answer}");
        answer
    }

    pub fn request(&self, method: &str, path: &str) -> RequestBuilder {
        Browser::new(&self.url).request(method, &format!("/api/v1/{path}")).bearer_auth(&self.secret)
    }

    pub async fn send(&self, method: &str, path: &str, body: Value) -> (u16, Value) {
        Self::answer(
            self.request(method, path).header("content-type", "application/json").body(body.to_string()),
        )
        .await
    }

    pub async fn get(&self, path: &str) -> Value {
        let (status, answer) = Self::answer(self.request("GET", path)).await;
        assert_eq!(status, 200, "{path}: {answer}");
        answer
    }

    /// Every answer but a thumbnail is JSON, a refusal too.
    pub async fn answer(request: RequestBuilder) -> (u16, Value) {
        let response = request.send().await.unwrap();
        assert_eq!(response.headers()["content-type"], "application/json");
        (response.status().as_u16(), serde_json::from_slice(&response.bytes().await.unwrap()).unwrap())
    }
}
