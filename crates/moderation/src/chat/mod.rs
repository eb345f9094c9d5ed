//! One bot's view of Telegram: the events that it gets, and what it can ask for.

mod events;

use std::time::Duration;

pub use events::{Attachment, Choice, Event, File, Join, Message, Origin, Press};

use async_trait::async_trait;
use ethos_domain::{
    Button, Group, GroupId, Mention, MessageId, Party, Restriction, Rights, SenderId, Timestamp,
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tenure {
    /// Empty if Telegram does not say.
    pub name: String,
    pub standing: Standing,
    pub is_owner: bool,
    pub is_in_group: bool,
    /// Telegram does not say for someone who is restricted.
    pub joined_at: Option<Timestamp>,
}

/// Where someone stands in a group.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Admin,
    Member,
    /// Muted or banned, whether or not they are in the group, and by whom.
    Restricted(Restriction, SenderId),
    Absent,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GroupFacts {
    pub group: Group,
    pub linked_channel: Option<SenderId>,
    pub members: Option<u64>,
    /// The basic group and the supergroup that it became, if this group is either.
    pub migration: Option<(GroupId, GroupId)>,
}

#[derive(Default)]
pub struct Outgoing<'a> {
    pub text: &'a str,
    pub mentions: &'a [Mention],
    pub buttons: &'a [Vec<Button>],
    pub reply_to: Option<MessageId>,
    pub topic: Option<MessageId>,
    /// Telegram drops a second message with the same nonce.
    pub nonce: i64,
}

/// Each text is a plain sentence for an operator.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ChatError {
    #[error("Telegram asked the bot to wait {} s.", .0.as_secs())]
    Wait(Duration),
    /// It may work next time.
    #[error("{0}")]
    Unavailable(String),
    /// It will not work until somebody changes something.
    #[error("{0}")]
    Refused(String),
    #[error("Telegram's link to the file has expired.")]
    FileExpired,
    #[error("The topic is closed. Open it, or give the bot the Manage topics right.")]
    TopicClosed,
}

impl ChatError {
    pub fn may_pass(&self) -> bool {
        matches!(self, Self::Wait(_) | Self::Unavailable(_))
    }
}

pub type ChatResult<T> = Result<T, ChatError>;

/// No call waits for ever, and none is repeated behind the caller's back.
#[async_trait]
pub trait Chat: Send + Sync {
    async fn facts(&self, group: GroupId) -> ChatResult<GroupFacts>;

    async fn own_rights(&self, group: GroupId) -> ChatResult<Rights>;

    async fn tenure(&self, group: GroupId, person: SenderId) -> ChatResult<Tenure>;

    async fn standing(&self, group: GroupId, person: SenderId) -> ChatResult<Standing> {
        Ok(self.tenure(group, person).await?.standing)
    }

    /// `None` if the owner has left, or is hidden from the bot.
    async fn owner(&self, group: GroupId) -> ChatResult<Option<Party>>;

    /// Whoever has this username: a person, a group or a channel.
    async fn resolve(&self, username: &str) -> ChatResult<Option<Party>>;

    /// Leaves out what is deleted, and Telegram's own notices.
    async fn messages(&self, group: GroupId, ids: &[MessageId]) -> ChatResult<Vec<Message>>;

    /// Whether every update that has reached the bot has been handed over as an event.
    async fn is_caught_up(&self) -> bool {
        true
    }

    /// The start of the file: at least `length` bytes, unless it is shorter.
    async fn download(&self, file: &File, length: u64) -> ChatResult<Vec<u8>>;

    /// Sends plain text, with no formatting and no link preview. Telegram does not give the id of a repeat.
    async fn send(&self, group: GroupId, message: Outgoing<'_>) -> ChatResult<Option<MessageId>>;

    /// Shows the presser a short text, and nobody else.
    async fn answer_press(&self, press: i64, text: &str) -> ChatResult<()>;

    async fn answer_request(&self, group: GroupId, person: SenderId, is_approved: bool) -> ChatResult<()>;

    async fn delete(&self, group: GroupId, messages: &[MessageId]) -> ChatResult<()>;

    /// Replaces whatever restriction they have in a supergroup.
    async fn restrict(&self, group: GroupId, who: SenderId, restriction: Restriction) -> ChatResult<()>;

    /// Takes someone out of a basic group.
    async fn remove(&self, group: GroupId, person: SenderId) -> ChatResult<()>;

    async fn leave(&self, group: GroupId) -> ChatResult<()>;
}

/// Repeats a question that Telegram could not answer, for about half a minute of failures or ten
/// minutes of waits that it asked for. Only for calls that change nothing.
pub(crate) async fn patiently<T, F>(ask: impl Fn() -> F) -> ChatResult<T>
where
    F: Future<Output = ChatResult<T>>,
{
    let mut pauses = [250, 1000, 2000, 4000, 8000, 16000].map(Duration::from_millis).into_iter();
    let mut patience = Duration::from_secs(600);
    loop {
        let answer = ask().await;
        let pause = match &answer {
            Err(ChatError::Wait(wait)) => Some(Duration::from_secs(1).max(*wait)),
            Err(ChatError::Unavailable(_)) => pauses.next(),
            _ => None,
        };
        let Some(pause) = pause.filter(|pause| *pause <= patience) else { return answer };
        patience -= pause;
        crate::clock::sleep(pause).await;
    }
}
