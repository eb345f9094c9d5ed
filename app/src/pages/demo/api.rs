//! What the demo's chat page asks of the server. Outside `ethos demo` each call is "not found".

use leptos::{prelude::*, server_fn::codec::Json};
use serde::{Deserialize, Serialize};

use crate::Problem;

/// The settings that the page can switch, each with what to try once it is on.
pub const SWITCHES: [(&str, &str); 4] = [
    ("captcha", "Let the newcomer join, or ask to, and press a button."),
    ("known_spammers", "Let the scammer join. The stand-in for CAS lists them."),
    (
        "llm",
        "Let the newcomer join and write about crypto. The stand-in for the model knows only a few such words.",
    ),
    ("voting", "As the member, press 👎 on a message. Then vote as the member and the neighbour."),
];

/// The sandbox's group, as the page plays it.
pub trait DemoChat: Send + Sync {
    fn view(&self) -> ChatView;

    /// An error is a sentence to show.
    fn post(&self, post: NewPost) -> Result<(), String>;

    fn act(&self, person: i64, deed: Deed) -> Result<(), String>;
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ChatView {
    pub title: String,
    pub id: i64,
    pub people: Vec<Person>,
    /// What each picture on offer shows. Picture `n` is at `/demo/gallery/n`.
    pub gallery: Vec<String>,
    pub lines: Vec<Line>,
    /// The keys of the switches that are on.
    pub protections: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Person {
    pub id: i64,
    pub name: String,
    pub presence: Whereabouts,
    /// What the bot has sent them in private.
    pub private: Vec<Line>,
    /// What the bot showed them after their last press.
    pub told: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Whereabouts {
    Outside,
    Asking,
    Present,
    Muted,
    Removed,
    Banned,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Line {
    /// Its picture, if it has one, is at `/demo/posts/<id>`.
    pub id: i32,
    pub sender: String,
    pub is_bot: bool,
    pub text: String,
    pub has_picture: bool,
    /// The sender of the message that it replies to.
    pub reply_to: Option<String>,
    pub is_deleted: bool,
    /// One of Telegram's own, such as that someone has joined.
    pub is_notice: bool,
    pub buttons: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Deed {
    Join,
    AskToJoin,
    Leave,
    /// An admin lifts their ban, and they join again.
    Return,
    Press {
        message: i32,
        button: usize,
        is_private: bool,
    },
    ThumbDown {
        message: i32,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct NewPost {
    pub from: i64,
    #[serde(default)]
    pub text: String,
    pub picture: Option<usize>,
    /// A file keeps its bytes; a photo is re-encoded.
    pub as_file: bool,
    pub reply_to: Option<i32>,
}

#[cfg(feature = "ssr")]
fn chat() -> Result<std::sync::Arc<dyn DemoChat>, Problem> {
    crate::backend::backend()?.demo.clone().ok_or(Problem::NotFound)
}

#[server(endpoint = "demo_chat")]
pub async fn view_chat() -> Result<ChatView, Problem> {
    let (mut view, backend) = (chat()?.view(), crate::backend::backend()?);
    // From the cache, so that a switch shows as on only once the bot follows it.
    let settings = backend.cache.settings(ethos_domain::GroupId(view.id));
    let states = [settings.captcha, settings.known_spammers, settings.llm, settings.voting];
    view.protections
        .extend(SWITCHES.iter().zip(states).filter(|(_, is_on)| *is_on).map(|((key, _), _)| (*key).into()));
    Ok(view)
}

#[server(endpoint = "demo_post")]
pub async fn send_post(post: NewPost) -> Result<(), Problem> {
    chat()?.post(post).map_err(Problem::Invalid)
}

#[server(endpoint = "demo_act", input = Json)]
pub async fn act(person: i64, deed: Deed) -> Result<(), Problem> {
    chat()?.act(person, deed).map_err(Problem::Invalid)
}

#[server(endpoint = "demo_switch")]
pub async fn switch(key: String, is_on: bool) -> Result<(), Problem> {
    let (group, backend) = (ethos_domain::GroupId(chat()?.view().id), crate::backend::backend()?);
    let (key, _) = SWITCHES.iter().find(|(known, _)| *known == key).ok_or(Problem::NotFound)?;
    ethos_moderation::manage::groups::set(
        &backend.store,
        "demo",
        Some(group),
        &[format!("{key}={is_on}").parse()?],
    )
    .await?;
    Ok(backend.cache.refresh().await?)
}
