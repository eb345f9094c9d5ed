//! What a bot shows with buttons or a picture. These are stored in the outbox, so names must not change.

use serde::{Deserialize, Serialize};

use crate::{MessageId, PictureId};

/// A message that names its picture and its quote, and holds neither. They are looked up when it is sent, so that
/// the outbox keeps nothing beyond its time.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Card {
    pub text: String,
    /// In rows.
    pub buttons: Vec<Vec<Button>>,
    /// The entry in the log whose post it shows.
    pub exhibit: Option<i64>,
    /// The record whose picture it shows.
    pub picture: Option<PictureId>,
    /// The bot's earlier message, whose place it takes.
    pub replaces: Option<MessageId>,
    pub reply_to: Option<MessageId>,
    pub topic: Option<MessageId>,
    /// After this many seconds it is deleted again.
    pub lifetime: Option<u64>,
}

impl Card {
    pub fn new(text: String, buttons: Vec<Vec<Button>>) -> Self {
        Self { text, buttons, ..Self::default() }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Button {
    pub text: String,
    pub data: String,
}

/// One line for a log channel.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct LogLine {
    pub text: String,
    /// The entry in the log whose post goes with it.
    pub exhibit: Option<i64>,
    pub button: Option<Button>,
}
