//! Stand-ins for CAS, lols.bot, an OpenAI-compatible model and a receiver of alerts, on loopback.
//!
//! The "model" only looks for a few words. Each can also be made to answer wrongly, slowly
//! or not at all.

use std::{
    collections::{HashMap, HashSet},
    net::SocketAddr,
    sync::Arc,
    time::Duration,
};

use axum::{
    Router,
    extract::{Query, State},
    http::{HeaderMap, StatusCode, header},
    routing::{get, post},
};
use serde_json::{Value, json};
use tokio::{net::TcpListener, sync::watch};
use tokio_util::task::AbortOnDropHandle;

/// What the model takes for spam.
pub const SPAM_WORDS: [&str; 4] = ["crypto", "casino", "free money", "easy money"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Service {
    Cas,
    Lols,
    Model,
    Alerts,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Manner {
    #[default]
    Right,
    Slow(Duration),
    /// Holds every request until it is given another manner.
    Silent,
    /// With this status and this body.
    Says(u16, &'static str),
}

#[derive(Clone, Debug)]
pub struct Question {
    pub authorization: Option<String>,
    pub user_agent: Option<String>,
    /// The id that was looked up, or what was posted.
    pub body: Value,
}

/// Clones share one server, which ends with the last of them.
#[derive(Clone)]
pub struct Services {
    desk: Desk,
    address: SocketAddr,
    _server: Arc<AbortOnDropHandle<std::io::Result<()>>>,
}

type Desk = watch::Sender<Records>;
type Answer = (StatusCode, String);
type Id = Query<HashMap<String, i64>>;

#[derive(Default)]
struct Records {
    listed: HashSet<(Service, i64)>,
    manners: HashMap<Service, Manner>,
    questions: HashMap<Service, Vec<Question>>,
}

impl Services {
    pub async fn start() -> std::io::Result<Self> {
        let (listener, desk) = (TcpListener::bind("127.0.0.1:0").await?, Desk::default());
        let address = listener.local_addr()?;
        let routes = Router::new()
            .route("/cas/check", get(cas))
            .route("/lols/account", get(lols))
            .route("/model/v1/chat/completions", post(model))
            .route("/alerts", post(alert));
        let server = tokio::spawn(axum::serve(listener, routes.with_state(desk.clone())).into_future());
        Ok(Self { desk, address, _server: Arc::new(AbortOnDropHandle::new(server)) })
    }

    pub fn url(&self, service: Service) -> String {
        let path = match service {
            Service::Cas => "cas",
            Service::Lols => "lols",
            Service::Model => "model/v1",
            Service::Alerts => "alerts",
        };
        format!("http://{}/{path}", self.address)
    }

    pub fn list(&self, service: Service, spammer: i64) {
        self.desk.send_modify(|records| records.listed.extend([(service, spammer)]));
    }

    pub fn behave(&self, service: Service, manner: Manner) {
        self.desk.send_modify(|records| records.manners.extend([(service, manner)]));
    }

    /// Oldest first, answered or not.
    pub fn questions(&self, service: Service) -> Vec<Question> {
        self.desk.borrow().questions.get(&service).cloned().unwrap_or_default()
    }
}

async fn cas(State(desk): State<Desk>, headers: HeaderMap, Query(query): Id) -> Answer {
    let id = query.get("user_id").copied().unwrap_or_default();
    let right = match desk.borrow().listed.contains(&(Service::Cas, id)) {
        true => {
            json!({ "ok": true, "result": { "offenses": 1, "reasons": [1], "time_added": "2026-01-01T00:00:00.000Z" } })
        }
        false => json!({ "ok": false, "description": "Record not found." }),
    };
    answer(&desk, Service::Cas, Question::new(&headers, id.into()), right).await
}

async fn lols(State(desk): State<Desk>, headers: HeaderMap, Query(query): Id) -> Answer {
    let id = query.get("id").copied().unwrap_or_default();
    let right =
        json!({ "ok": true, "user_id": id, "banned": desk.borrow().listed.contains(&(Service::Lols, id)) });
    answer(&desk, Service::Lols, Question::new(&headers, id.into()), right).await
}

async fn model(State(desk): State<Desk>, headers: HeaderMap, body: String) -> Answer {
    let body: Value = serde_json::from_str(&body).unwrap_or_default();
    let last = body["messages"].as_array().and_then(|messages| messages.last()?["content"].as_str());
    let found = SPAM_WORDS.iter().find(|word| last.is_some_and(|text| text.to_lowercase().contains(**word)));
    let reason = found.map_or("It is an ordinary message.".into(), |word| format!("It promotes {word}."));
    let verdict = json!({ "spam": found.is_some(), "reason": reason }).to_string();
    let right = json!({ "choices": [{ "finish_reason": "stop", "message": { "role": "assistant", "content": verdict } }] });
    answer(&desk, Service::Model, Question::new(&headers, body), right).await
}

async fn alert(State(desk): State<Desk>, headers: HeaderMap, body: String) -> Answer {
    let question = Question::new(&headers, serde_json::from_str(&body).unwrap_or_default());
    answer(&desk, Service::Alerts, question, "ok".into()).await
}

impl Question {
    fn new(headers: &HeaderMap, body: Value) -> Self {
        let value = |name| Some(headers.get(name)?.to_str().ok()?.into());
        Self { authorization: value(header::AUTHORIZATION), user_agent: value(header::USER_AGENT), body }
    }
}

async fn answer(desk: &Desk, service: Service, question: Question, right: Value) -> Answer {
    desk.send_modify(|records| records.questions.entry(service).or_default().push(question));
    let manner = |records: &Records| records.manners.get(&service).copied().unwrap_or_default();
    let _ = desk.subscribe().wait_for(|records| manner(records) != Manner::Silent).await;
    let manner = manner(&desk.borrow());
    match manner {
        Manner::Says(status, body) => return (StatusCode::from_u16(status).unwrap_or_default(), body.into()),
        Manner::Slow(delay) => tokio::time::sleep(delay).await,
        Manner::Right | Manner::Silent => {}
    }
    (StatusCode::OK, right.to_string())
}
