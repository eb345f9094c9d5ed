//! What the demo's chat page asks of the server. Outside `ethos demo` each call is "not found".

use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use crate::Problem;

/// The sandbox's group, as the page plays it.
pub trait DemoChat: Send + Sync {
    fn view(&self) -> ChatView;

    /// An error is a sentence to show.
    fn post(&self, post: NewPost) -> Result<(), String>;

    /// Lifts any ban, and has the person join again.
    fn readmit(&self, person: i64) -> Result<(), String>;
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ChatView {
    pub title: String,
    pub id: i64,
    pub people: Vec<Person>,
    /// What each picture on offer shows. Picture `n` is at `/demo/gallery/n`.
    pub gallery: Vec<String>,
    pub lines: Vec<Line>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Person {
    pub id: i64,
    pub name: String,
    pub presence: Whereabouts,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Whereabouts {
    Present,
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
    Ok(chat()?.view())
}

#[server(endpoint = "demo_post")]
pub async fn send_post(post: NewPost) -> Result<(), Problem> {
    chat()?.post(post).map_err(Problem::Invalid)
}

#[server(endpoint = "demo_readmit")]
pub async fn readmit(person: i64) -> Result<(), Problem> {
    chat()?.readmit(person).map_err(Problem::Invalid)
}
