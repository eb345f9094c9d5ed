//! What the demo's chat page asks of the server. Outside `ethos demo` each call is "not found".

use leptos::{prelude::*, server_fn::codec::Json};
use serde::{Deserialize, Serialize};

use crate::Problem;

/// The settings that the page can switch, each with what to try once it is on.
pub const SWITCHES: [(&str, &str); 6] = [
    ("captcha", "Let the newcomer join, or ask to, and press a button."),
    ("known_spammers", "Let the scammer join. The stand-in for CAS lists them."),
    (
        "llm",
        "Let the newcomer join and write about crypto. The stand-in for the model knows only a few such words.",
    ),
    ("voting", "As the member, press 👎 on a message. Then vote as the member and the neighbour."),
    ("trust_score", "Let the newcomer join and write: Earn $500 a day, write to me in private."),
    ("discreet", "As the admin, press Start and send a command. It is deleted, and answered in private."),
];

/// The sandbox's groups, as the page plays them. Each is known by its place in [`ChatView::titles`].
pub trait DemoChat: Send + Sync {
    fn view(&self, group: usize) -> Result<ChatView, String>;

    /// An error is a sentence to show.
    fn post(&self, group: usize, post: NewPost) -> Result<(), String>;

    fn act(&self, group: usize, person: i64, deed: Deed) -> Result<(), String>;
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ChatView {
    pub titles: Vec<String>,
    pub place: usize,
    pub id: i64,
    pub has_bot: bool,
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
    /// Their private chat with the bot.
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
    /// Its picture, if it has one, is at `/demo/posts/<id>?group=<place>`.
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
    /// They open the bot's private chat.
    Start,
    AddBot,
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
pub async fn view_chat(#[server(default)] group: usize) -> Result<ChatView, Problem> {
    let (mut view, backend) = (chat()?.view(group).map_err(Problem::Invalid)?, crate::backend::backend()?);
    // From the cache, so that a switch shows as on only once the bot follows it.
    let settings = backend.cache.settings(ethos_domain::GroupId(view.id));
    let states = [
        settings.captcha,
        settings.known_spammers,
        settings.llm,
        settings.voting,
        settings.trust_score,
        settings.discreet,
    ];
    view.protections
        .extend(SWITCHES.iter().zip(states).filter(|(_, is_on)| *is_on).map(|((key, _), _)| (*key).into()));
    Ok(view)
}

#[server(endpoint = "demo_post")]
pub async fn send_post(#[server(default)] group: usize, post: NewPost) -> Result<(), Problem> {
    chat()?.post(group, post).map_err(Problem::Invalid)
}

#[server(endpoint = "demo_act", input = Json)]
pub async fn act(#[server(default)] group: usize, person: i64, deed: Deed) -> Result<(), Problem> {
    chat()?.act(group, person, deed).map_err(Problem::Invalid)
}

#[server(endpoint = "demo_switch")]
pub async fn switch(#[server(default)] group: usize, key: String, is_on: bool) -> Result<(), Problem> {
    let (group, backend) = (
        ethos_domain::GroupId(chat()?.view(group).map_err(Problem::Invalid)?.id),
        crate::backend::backend()?,
    );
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
