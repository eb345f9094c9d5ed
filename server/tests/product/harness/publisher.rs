//! Another installation whose list is followed, and a gateway in front of it that a test can make misbehave.

use std::{
    ops::Deref,
    sync::{Arc, Mutex},
};

use axum::{
    Router,
    extract::{Request, State},
    http::{StatusCode, header},
    response::{IntoResponse, Response},
};
use ethos_sandbox::drawing;
use serde_json::Value;
use tokio::net::TcpListener;
use tokio_util::task::AbortOnDropHandle;

use super::{Browser, Client, Ethos, eventually};

pub struct Publisher {
    pub ethos: Ethos,
    pub client: Client,
}

impl Deref for Publisher {
    type Target = Ethos;

    fn deref(&self) -> &Ethos {
        &self.ethos
    }
}

impl Publisher {
    pub async fn start() -> Self {
        let ethos = Ethos::served().await;
        Self { client: ethos.client("Partner --rights mirror"), ethos }
    }
}

impl Ethos {
    /// Lists the advert with this seed, and returns its MD5.
    pub fn add_advert(&self, seed: u64, options: &str) -> String {
        let file = drawing::png(&drawing::advert(seed));
        self.write("advert.png", &file);
        self.run(&format!("picture add {options} advert.png"));
        ethos_matcher::md5(&file).to_string()
    }

    /// `line` has the subscription's name and options.
    pub fn subscribe(&self, to: &Client, line: &str) {
        self.subscribe_at(&to.url, to, line);
    }

    pub fn subscribe_at(&self, url: &str, client: &Client, line: &str) {
        let (name, options) = line.split_once(' ').unwrap_or((line, ""));
        self.run_with_input(&format!("subscription add {name} {url} {options}"), &client.secret);
    }

    pub fn record_of(&self, md5: &str) -> Value {
        self.pictures().into_iter().find(|picture| picture["md5"] == md5).unwrap_or_default()
    }

    /// Waits until a record's field has this value, and returns the record.
    pub async fn record_with(&self, md5: &str, field: &str, value: impl Into<Value>) -> Value {
        let value = value.into();
        let look = async || Some(self.record_of(md5)).filter(|record| record[field] == value);
        eventually(&format!("{md5} has {value} as its {field}"), look).await
    }

    /// Waits until a subscription's field holds this text, and returns its whole line.
    pub async fn feed_with(&self, name: &str, field: &str, text: &str) -> Value {
        let holds = |feed: &Value| feed["name"] == name && feed[field].to_string().contains(text);
        let look = async || self.json("subscription list --json").into_iter().find(holds);
        eventually(&format!("the {field} of {name} says {text}"), look).await
    }

    /// Waits until all that a publisher has done so far has been dealt with: a later hash of its own has arrived, and
    /// nothing is on the way.
    pub async fn catch_up_with(&self, publisher: &Ethos, name: &str) {
        let last = ethos_matcher::md5(&rand::random::<[u8; 16]>()).to_string();
        publisher.run_with_input("import --live -", &format!("md5,labels\n{last},scam"));
        self.record_with(&last, "feed", name).await;
        self.feed_with(name, "waiting", "0").await;
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Manner {
    Honest,
    Down,
    /// Passes on so many more requests for originals, and never answers the rest.
    Stalling(usize),
    Tampering,
    RedirectingTo(String),
}

pub struct Gateway {
    pub url: String,
    state: Arc<Mutex<Passage>>,
    _task: AbortOnDropHandle<std::io::Result<()>>,
}

struct Passage {
    to: String,
    manner: Manner,
    asked: Vec<String>,
}

impl Gateway {
    pub async fn to(url: &str) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let state =
            Arc::new(Mutex::new(Passage { to: url.into(), manner: Manner::Honest, asked: Vec::new() }));
        let (url, router) =
            (format!("http://{}", listener.local_addr().unwrap()), Router::new().fallback(pass));
        let task = tokio::spawn(axum::serve(listener, router.with_state(Arc::clone(&state))).into_future());
        Self { url, state, _task: AbortOnDropHandle::new(task) }
    }

    pub fn be(&self, manner: Manner) {
        self.state.lock().unwrap().manner = manner;
    }

    pub fn lead_to(&self, url: &str) {
        self.state.lock().unwrap().to = url.into();
    }

    /// How many requests have had this in their address.
    pub fn asked(&self, part: &str) -> usize {
        self.state.lock().unwrap().asked.iter().filter(|path| path.contains(part)).count()
    }
}

async fn pass(State(state): State<Arc<Mutex<Passage>>>, request: Request) -> Response {
    let (path, secret) = (request.uri().to_string(), request.headers()[header::AUTHORIZATION].clone());
    let is_for_an_original = path.ends_with("/original");
    let (to, manner) = {
        let mut passage = state.lock().unwrap();
        passage.asked.push(path.clone());
        let manner = passage.manner.clone();
        if let (Manner::Stalling(left @ 1..), true) = (&manner, is_for_an_original) {
            passage.manner = Manner::Stalling(left - 1);
        }
        (passage.to.clone(), manner)
    };
    match &manner {
        Manner::Down => return StatusCode::BAD_GATEWAY.into_response(),
        Manner::RedirectingTo(url) => {
            return (StatusCode::FOUND, [(header::LOCATION, format!("{url}{path}"))]).into_response();
        }
        Manner::Stalling(0) if is_for_an_original => return std::future::pending().await,
        Manner::Tampering if is_for_an_original => return drawing::png(&drawing::scenery(1)).into_response(),
        _ => {}
    }
    match Browser::new(&to).request("GET", &path).header(header::AUTHORIZATION, secret).send().await {
        Ok(answer) => {
            (answer.status(), answer.headers().clone(), answer.bytes().await.unwrap()).into_response()
        }
        Err(_) => StatusCode::BAD_GATEWAY.into_response(),
    }
}
