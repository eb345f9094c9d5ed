//! What Telegram says: its events, and its answers to questions.

mod answers;
mod events;

pub use answers::{ChatError, ChatResult, GroupFacts, Standing, Tenure};
pub use events::{Attachment, Choice, Event, File, Join, Message, Origin, Press};
