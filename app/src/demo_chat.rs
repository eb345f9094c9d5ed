//! The demo's chat, as the server plays it and the page shows it.

use serde::{Deserialize, Serialize};

/// The sandbox's groups, as the page plays them. Each is known by its place in [`ChatView::titles`].
/// The last is there to be the others' log channel.
pub trait DemoChat: Send + Sync {
    fn view(&self, group: usize) -> Result<ChatView, String>;

    /// An error is a sentence to show.
    fn post(&self, group: usize, post: NewPost) -> Result<(), String>;

    fn act(&self, group: usize, person: i64, deed: Deed) -> Result<(), String>;

    /// Enough made-up messages of one kind to teach the classifier, one on each line.
    fn lessons(&self, _is_spam: bool) -> String {
        String::new()
    }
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
    /// Its picture, if it has one, is at `/demo/posts/<id>?group=<place>`, or in private `?person=<id>`.
    pub id: i32,
    pub sender: String,
    pub is_bot: bool,
    pub text: String,
    pub has_picture: bool,
    /// Its picture is blurred until it is touched.
    #[serde(default)]
    pub is_spoiler: bool,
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
    /// It is for the bot's private chat.
    #[serde(default)]
    pub is_private: bool,
}
