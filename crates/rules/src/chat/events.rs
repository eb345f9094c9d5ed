//! What a bot is told of its chats.

use std::{borrow::Cow, fmt};

use ethos_domain::{Group, GroupId, MessageId, Party, SenderId, ShownAs, Timestamp};

#[derive(Clone, Debug, PartialEq)]
pub enum Event {
    /// A new or edited message from someone else.
    Message(Box<Message>),
    Joined(Join),
    Unbanned {
        group: GroupId,
        who: Party,
        by: SenderId,
        at: Timestamp,
    },
    /// The bot itself has been added to a group.
    Added(Join),
    /// Someone has written to the bot, which may now write to them.
    Private {
        from: Party,
        message: MessageId,
        text: String,
        at: Timestamp,
    },
    AskedToJoin {
        group: GroupId,
        who: Party,
        /// What they say of themselves in their profile.
        bio: String,
        at: Timestamp,
    },
    /// Telegram's own message that someone has joined, left or been removed.
    Notice {
        group: GroupId,
        who: SenderId,
        by: SenderId,
        message: MessageId,
        at: Timestamp,
    },
    Pressed(Press),
    /// With the emojis that are new.
    Reacted {
        group: GroupId,
        message: MessageId,
        who: SenderId,
        emojis: Vec<String>,
        /// False if they only took one away. A custom one is not among the emojis.
        adds_any: bool,
        at: Timestamp,
    },
    /// `None` is General.
    TopicChanged {
        group: GroupId,
        topic: Option<MessageId>,
        is_open: bool,
    },
    /// The connection was broken, or updates came faster than they were read. Presses of buttons in that time are lost.
    Interrupted,
    /// Posts were missed for good: in this supergroup, or with `None` in the bot's basic groups.
    Gap {
        group: Option<GroupId>,
        why: String,
    },
    /// The bot's own rights, or the group's title or kind, may have changed.
    GroupChanged(GroupId),
    BecameSupergroup {
        from: GroupId,
        to: GroupId,
    },
}

impl Event {
    /// The one that it is about, if it is about a group.
    pub fn group(&self) -> Option<GroupId> {
        match self {
            Self::Message(message) => Some(message.group.id),
            Self::Joined(join) | Self::Added(join) => Some(join.group),
            Self::Unbanned { group, .. }
            | Self::AskedToJoin { group, .. }
            | Self::Notice { group, .. }
            | Self::Reacted { group, .. }
            | Self::TopicChanged { group, .. }
            | Self::GroupChanged(group)
            | Self::BecameSupergroup { to: group, .. } => Some(*group),
            Self::Gap { group, .. } => *group,
            Self::Private { .. } | Self::Pressed(_) | Self::Interrupted => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Message {
    pub group: Group,
    pub id: MessageId,
    /// The group itself, for an anonymous admin and for any post in a channel. Of a guest bot's answer, whoever summoned it.
    pub sender: Party,
    pub sent_at: Timestamp,
    pub edited_at: Option<Timestamp>,
    /// It came as an edit, which is also how Telegram reports a reaction to it.
    pub is_edit: bool,
    /// Telegram hides a first reaction, and any edit by a bot.
    pub is_edit_hidden: bool,
    /// An inline bot or a guest bot made it, and can edit it.
    pub is_by_a_bot: bool,
    pub has_reactions: bool,
    /// It is only the start of a long article.
    pub is_cut_short: bool,
    /// Its text or caption.
    pub text: String,
    /// The words in its article, poll, contact, file or other media, a part on each line.
    pub media_text: String,
    /// The addresses behind its words, its buttons and its preview.
    pub links: Vec<String>,
    /// What it quotes of the message that it replies to.
    pub quote: String,
    /// The texts of its buttons that are no links.
    pub buttons: Vec<String>,
    /// The title and the description of its link's preview.
    pub preview: String,
    /// The phone number of a shared contact.
    pub contact: String,
    /// People who have no username, each under the words that name them.
    pub mentions: Vec<Party>,
    /// Only a real reply within this group: not a plain post in a forum's topic.
    pub reply_to: Option<MessageId>,
    pub topic: Option<MessageId>,
    pub album: Option<i64>,
    pub origin: Origin,
    /// Its own picture first.
    pub pictures: Vec<Attachment>,
}

impl Message {
    /// One that has nothing in it yet.
    pub fn empty(group: Group, id: MessageId, sender: Party, sent_at: Timestamp) -> Self {
        Self {
            group,
            id,
            sender,
            sent_at,
            edited_at: None,
            is_edit: false,
            is_edit_hidden: false,
            is_by_a_bot: false,
            has_reactions: false,
            is_cut_short: false,
            text: String::new(),
            media_text: String::new(),
            links: Vec::new(),
            quote: String::new(),
            buttons: Vec::new(),
            preview: String::new(),
            contact: String::new(),
            mentions: Vec::new(),
            reply_to: None,
            topic: None,
            album: None,
            origin: Origin::Written,
            pictures: Vec::new(),
        }
    }

    pub fn changed_at(&self) -> Timestamp {
        self.edited_at.unwrap_or(self.sent_at)
    }

    /// Its text, and then that of its media.
    pub fn words(&self) -> Cow<'_, str> {
        match (self.text.as_str(), self.media_text.as_str()) {
            (words, "") | ("", words) => words.into(),
            (text, media_text) => format!("{text}\n{media_text}").into(),
        }
    }

    pub fn is_guests_answer(&self) -> bool {
        matches!(self.origin, Origin::GuestBot(_))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Written,
    Forwarded,
    /// Telegram copied it from the group's linked channel.
    LinkedChannel,
    /// This bot, which need not be in the group, wrote it when the sender summoned it.
    GuestBot(SenderId),
}

/// A photo, a thumbnail, or a file of any claimed type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Attachment {
    pub shown_as: ShownAs,
    pub largest: File,
    /// Smallest first.
    pub smaller: Vec<File>,
    pub uploaded_at: Timestamp,
    /// By the type that it claims. If it then cannot be read, that is worth a line in the log.
    pub is_sent_as_picture: bool,
    pub is_sent_as_video: bool,
    pub is_sticker: bool,
}

impl Attachment {
    /// For a picture that is no file of Telegram's.
    pub fn unnamed(shown_as: ShownAs, uploaded_at: Timestamp) -> Self {
        Self {
            shown_as,
            largest: File::default(),
            smaller: Vec::new(),
            uploaded_at,
            is_sent_as_picture: true,
            is_sent_as_video: false,
            is_sticker: false,
        }
    }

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
#[derive(Clone, Debug, Default, PartialEq, Eq)]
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

impl File {
    /// Its bytes are the sender's own, and not a size that Telegram made.
    pub fn is_as_uploaded(&self) -> bool {
        self.size.is_empty()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Join {
    pub group: GroupId,
    pub who: Party,
    /// `None` if they came by themselves.
    pub added_by: Option<SenderId>,
    /// Somebody approved their request.
    pub is_approved: bool,
    pub at: Timestamp,
    /// Tells this bot's notice of the join from its notices of other joins.
    pub notice: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Press {
    /// For answering it.
    pub id: i64,
    pub chat: GroupId,
    pub message: MessageId,
    pub who: SenderId,
    /// Whatever the presser's app chose to send.
    pub data: Vec<u8>,
}

/// The data of one of our buttons.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Choice {
    pub prompt: i64,
    pub place: u8,
}

impl Choice {
    pub fn read(data: &[u8]) -> Option<Self> {
        let (prompt, place) = str::from_utf8(data).ok()?.strip_prefix("ethos:")?.split_once(':')?;
        Some(Self { prompt: prompt.parse().ok()?, place: place.parse().ok()? })
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ethos:{}:{}", self.prompt, self.place)
    }
}
