//! The words of Ethos and its pure rules. Nothing here does I/O, and all of it builds for wasm.

#[macro_use]
mod word;

mod activity;
mod admin_right;
mod bot;
pub mod buttons;
mod card;
mod cleanup;
mod client;
pub mod commands;
mod custody;
mod evidence;
pub mod exchange;
pub mod federation;
pub mod feed;
pub mod gate;
mod group;
mod hashes;
mod ids;
mod job_key;
mod label;
mod learning;
mod operator;
mod party;
pub mod people;
mod picture;
pub mod picture_file;
mod reading;
pub mod settings;
mod task;
mod timestamp;
mod visitor;

pub use activity::{Activity, ActivityKind, BanState, Cause, Exhibit, Step};
pub use admin_right::{AdminRight, Powers};
pub use bot::{ApiCredentials, Bot, BotStatus, BotToken, Connection, Modules, NewBot, RunLevel};
pub use card::{Button, Card, LogLine};
pub use cleanup::{Cleanup, CleanupState, Reach};
pub use client::{Client, Grant, Right, Usage};
pub use evidence::{Evidence, Finding, Moment, Placement, Region, ShownAs, Verdict};
pub use group::{Greeting, Group, GroupKind, Membership, Presence, Rights};
pub use hashes::{Md5, Pdq};
pub use ids::{BotId, ClientId, FeedId, GroupId, MessageId, OperatorId, PictureId, SenderId};
pub use job_key::JobKey;
pub use label::{Label, LabelBits, Labels};
pub use learning::{Lesson, LessonSource, Training};
pub use operator::{Name, News, Operator, OperatorChat, Password, Role};
pub use party::Party;
pub use picture::{
    Action, Details, ListEvent, ListEventKind, Matching, Picture, Report, Reworkings, SeenIn, Status,
};
pub use reading::{Proposals, Reading};
pub use task::{CommandMenu, Imposed, Mention, PlacedBan, Question, Restriction, ShortBan, Task, TaskState};
pub use timestamp::{Day, Timestamp};
pub use visitor::Visitor;

/// Input that breaks a rule. The text is a sentence for the person who typed it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Invalid(pub String);

/// A count with its thousands set apart, and its noun: `1,204 posts`.
pub fn plural(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", thousands(count), if count == 1 { "" } else { "s" })
}

pub fn thousands(count: u64) -> String {
    match count / 1000 {
        0 => count.to_string(),
        more => format!("{},{:03}", thousands(more), count % 1000),
    }
}

/// At most so many characters of a text, and an ellipsis if it has more.
pub fn shortened(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into(),
    }
}

impl Invalid {
    pub fn new(sentence: impl Into<String>) -> Self {
        Self(sentence.into())
    }
}
