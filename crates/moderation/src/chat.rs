//! One bot's view of Telegram: the events that it gets, and what it can ask for.

use std::{sync::Arc, time::Duration};

use async_trait::async_trait;
use ethos_domain::{Button, GroupId, Mention, MessageId, Party, Restriction, Rights, SenderId};
pub use ethos_rules::chat::{
    Attachment, ChatError, ChatResult, Choice, Event, File, GroupFacts, Join, Message, Origin, Press,
    Standing, Tenure,
};

#[derive(Clone, Copy, Default)]
pub struct Outgoing<'a> {
    pub text: &'a str,
    pub mentions: &'a [Mention],
    pub buttons: &'a [Vec<Button>],
    pub reply_to: Option<MessageId>,
    pub topic: Option<MessageId>,
    /// Telegram drops a second message with the same nonce.
    pub nonce: i64,
    /// Somebody else's words. They follow on a line of their own, set so that nothing in them becomes a link.
    pub quote: &'a str,
    /// A JPEG or a PNG, which is shown behind a spoiler. The text is then its caption.
    pub picture: Option<&'a [u8]>,
    /// An earlier message of the bot's, which is changed instead.
    pub replaces: Option<MessageId>,
}

/// Whom a menu of commands is for. A group's own menus come before the one for all admins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Audience {
    PrivateChats,
    AllAdmins,
    MembersOf(GroupId),
    AdminsOf(GroupId),
}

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

    /// Those who are people.
    async fn admins(&self, group: GroupId) -> ChatResult<Vec<Party>> {
        Ok(self.owner(group).await?.into_iter().collect())
    }

    /// Whoever has this username: a person, a group or a channel.
    async fn resolve(&self, username: &str) -> ChatResult<Option<Party>>;

    /// Leaves out what is deleted, and Telegram's own notices.
    async fn messages(&self, group: GroupId, ids: &[MessageId]) -> ChatResult<Vec<Message>>;

    /// The message to which this one replies, for one that [`Self::messages`] leaves out.
    async fn replied_to(&self, _group: GroupId, _reply: MessageId) -> ChatResult<Option<Message>> {
        Ok(None)
    }

    /// Each command's name and description. With none, the menu is taken away.
    async fn set_commands(&self, _audience: Audience, _commands: &[(&str, String)]) -> ChatResult<()> {
        Err(ChatError::Refused("This chat has no menu of commands.".into()))
    }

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

/// The part of a [`Chat`] that changes nothing in any chat. Only the actioner has the rest.
#[derive(Clone)]
pub(crate) struct ChatView(Arc<dyn Chat>);

impl ChatView {
    pub fn of(chat: Arc<dyn Chat>) -> Self {
        Self(chat)
    }

    pub async fn facts(&self, group: GroupId) -> ChatResult<GroupFacts> {
        self.0.facts(group).await
    }

    pub async fn own_rights(&self, group: GroupId) -> ChatResult<Rights> {
        self.0.own_rights(group).await
    }

    pub async fn tenure(&self, group: GroupId, person: SenderId) -> ChatResult<Tenure> {
        self.0.tenure(group, person).await
    }

    pub async fn owner(&self, group: GroupId) -> ChatResult<Option<Party>> {
        self.0.owner(group).await
    }

    pub async fn admins(&self, group: GroupId) -> ChatResult<Vec<Party>> {
        self.0.admins(group).await
    }

    pub async fn resolve(&self, username: &str) -> ChatResult<Option<Party>> {
        self.0.resolve(username).await
    }

    /// In a basic group an id may be that of a message in another chat, which is left out.
    pub async fn messages(&self, group: GroupId, ids: &[MessageId]) -> ChatResult<Vec<Message>> {
        Ok(self
            .0
            .messages(group, ids)
            .await?
            .into_iter()
            .filter(|message| message.group.id == group)
            .collect())
    }

    /// `None` if it has been deleted.
    pub async fn message(&self, group: GroupId, id: MessageId) -> ChatResult<Option<Message>> {
        Ok(self.messages(group, &[id]).await?.into_iter().next())
    }

    /// The message to which a command replies. Telegram shows a bot some messages only as such.
    pub async fn target_of(&self, command: &Message) -> ChatResult<Option<Message>> {
        let (group, Some(id)) = (command.group.id, command.reply_to) else { return Ok(None) };
        if let Some(post) = self.message(group, id).await? {
            return Ok(Some(post));
        }
        let is_the_one = |post: &Message| (post.group.id, post.id) == (group, id);
        Ok(self.0.replied_to(group, command.id).await.ok().flatten().filter(is_the_one))
    }

    /// In order. An album has at most ten parts, whose ids follow each other.
    pub async fn album(&self, group: GroupId, part: MessageId, album: i64) -> ChatResult<Vec<Message>> {
        let near = (-9..=9).filter_map(|offset| part.0.checked_add(offset)).filter(|id| *id > 0);
        let mut parts = self.messages(group, &near.map(MessageId).collect::<Vec<_>>()).await?;
        parts.retain(|part| part.album == Some(album));
        parts.sort_by_key(|part| part.id);
        Ok(parts)
    }

    pub async fn is_caught_up(&self) -> bool {
        self.0.is_caught_up().await
    }

    pub async fn download(&self, file: &File, length: u64) -> ChatResult<Vec<u8>> {
        self.0.download(file, length).await
    }

    /// Only the presser sees it, and only for a moment.
    pub async fn answer_press(&self, press: i64, text: &str) -> ChatResult<()> {
        self.0.answer_press(press, text).await
    }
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
