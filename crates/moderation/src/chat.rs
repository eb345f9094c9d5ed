//! One bot's view of Telegram: the events that it gets, and what it can ask for.

use std::time::Duration;

use async_trait::async_trait;
use ethos_domain::{Group, GroupId, MessageId, Party, Restriction, Rights, SenderId, ShownAs, Timestamp};

#[derive(Clone, Debug, PartialEq)]
pub enum Event {
    /// A new or edited message from someone else.
    Message(Message),
    Joined(Join),
    /// The bot's own rights, or the group's title or kind, may have changed.
    GroupChanged(GroupId),
    BecameSupergroup {
        from: GroupId,
        to: GroupId,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Message {
    pub group: Group,
    pub id: MessageId,
    /// The group itself, for an anonymous admin and for any post in a channel.
    pub sender: Party,
    pub sent_at: Timestamp,
    pub edited_at: Option<Timestamp>,
    /// It came as an edit, which is also how Telegram reports a reaction to it.
    pub is_edit: bool,
    /// Its text or caption.
    pub text: String,
    /// Only a real reply within this group: not a plain post in a forum's topic.
    pub reply_to: Option<MessageId>,
    pub topic: Option<MessageId>,
    pub album: Option<i64>,
    pub origin: Origin,
    /// Its own picture first.
    pub pictures: Vec<Attachment>,
}

impl Message {
    pub fn changed_at(&self) -> Timestamp {
        self.edited_at.unwrap_or(self.sent_at)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Written,
    Forwarded,
    /// Telegram copied it from the group's linked channel.
    LinkedChannel,
}

/// A photo, a thumbnail, or a file of any claimed type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Attachment {
    pub shown_as: ShownAs,
    pub largest: File,
    /// Smallest first.
    pub smaller: Vec<File>,
}

impl Attachment {
    /// The same for every bot, and in every message that forwards the file.
    pub fn key(&self) -> String {
        let File { id, is_photo, size, .. } = &self.largest;
        format!("{} {id} {size}", if *is_photo { "photo" } else { "document" })
    }

    pub fn sizes(&self) -> impl Iterator<Item = &File> {
        self.smaller.iter().chain([&self.largest])
    }
}

/// One thing that can be downloaded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct File {
    pub id: i64,
    pub is_photo: bool,
    /// The letter that names a size. It is empty for a document itself.
    pub size: String,
    pub bytes: u64,
    /// 0 where Telegram does not say.
    pub pixels: u64,
    pub access_hash: i64,
    pub reference: Vec<u8>,
    pub data_centre: i32,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Join {
    pub group: GroupId,
    pub who: Party,
    /// `None` if they came by themselves.
    pub added_by: Option<SenderId>,
    pub at: Timestamp,
    /// Tells this bot's notice of the join from its notices of other joins.
    pub notice: String,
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

pub struct Outgoing<'a> {
    pub text: &'a str,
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
}

pub type ChatResult<T> = Result<T, ChatError>;

/// No call waits for ever, and none is repeated behind the caller's back.
#[async_trait]
pub trait Chat: Send + Sync {
    async fn facts(&self, group: GroupId) -> ChatResult<GroupFacts>;

    async fn own_rights(&self, group: GroupId) -> ChatResult<Rights>;

    async fn standing(&self, group: GroupId, person: SenderId) -> ChatResult<Standing>;

    /// Leaves out what is deleted, and Telegram's own notices.
    async fn messages(&self, group: GroupId, ids: &[MessageId]) -> ChatResult<Vec<Message>>;

    /// The start of the file: at least `length` bytes, unless it is shorter.
    async fn download(&self, file: &File, length: u64) -> ChatResult<Vec<u8>>;

    /// Sends plain text, with no formatting and no link preview.
    async fn send(&self, group: GroupId, message: Outgoing<'_>) -> ChatResult<()>;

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
        tokio::time::sleep(pause).await;
    }
}
