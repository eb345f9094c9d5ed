//! A client for the console that keeps its cookie and follows no redirect.

use reqwest::{RequestBuilder, Response, header};

#[derive(Clone)]
pub struct Browser {
    url: String,
    pub cookie: String,
}

impl Browser {
    pub const PASSWORD: &str = "correct horse";

    pub fn new(url: &str) -> Self {
        Self { url: url.into(), cookie: String::new() }
    }

    pub async fn logged_in(url: &str, name: &str) -> Self {
        let mut browser = Self::new(url);
        let response = browser.call("log_in", &[("name", name), ("password", Self::PASSWORD)]).await;
        let cookie = response.headers()[header::SET_COOKIE].to_str().unwrap();
        assert!(cookie.contains("HttpOnly") && cookie.contains("SameSite=Lax"));
        browser.cookie = cookie.split(';').next().unwrap().into();
        browser
    }

    pub fn request(&self, method: &str, path: &str) -> RequestBuilder {
        let client = ethos_moderation::services::http_client().no_proxy().build().unwrap();
        client
            .request(method.parse().unwrap(), format!("{}{path}", self.url))
            .header(header::COOKIE, &self.cookie)
    }

    pub async fn get(&self, path: &str) -> Response {
        self.request("GET", path).send().await.unwrap()
    }

    pub async fn page(&self, path: &str) -> String {
        let response = self.get(path).await;
        assert_eq!(response.status(), 200, "{path}");
        response.text().await.unwrap()
    }

    /// The status and the text of a server function's answer to a form such as `id=1&action=BAN`.
    pub async fn send(&self, name: &str, form: &str) -> (u16, String) {
        let pairs: Vec<_> = form.split('&').filter_map(|pair| pair.split_once('=')).collect();
        let response = self.call(name, &pairs).await;
        (response.status().as_u16(), response.text().await.unwrap())
    }

    /// For a call that must succeed.
    pub async fn ask(&self, name: &str, form: &str) -> serde_json::Value {
        let (status, text) = self.send(name, form).await;
        assert_eq!(status, 200, "{name}: {text}");
        serde_json::from_str(&text).unwrap()
    }

    /// Calls a server function as the wasm does.
    pub async fn call(&self, name: &str, form: &[(&str, &str)]) -> Response {
        self.request("POST", &format!("/api/{name}")).form(form).send().await.unwrap()
    }
}
