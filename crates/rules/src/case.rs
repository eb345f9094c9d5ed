//! Whom and what a decision is about, and the keys under which it is made only once.
//!
//! Keys are stored, so their spelling must not change.

use std::fmt;

use ethos_domain::{
    BotId, Cause, GroupId, Md5, MessageId, Party, PictureId, SenderId, Timestamp,
    gate::{Challenge, Vote},
};
use md5::Digest;

use crate::chat::{Join, Message};

#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    pub group: GroupId,
    pub subject: Party,
    pub at: Timestamp,
    pub event: EventKey,
    pub topic: Option<MessageId>,
    pub album: Option<i64>,
    pub picture: Option<PictureId>,
}

/// Names an event.
#[derive(Clone, Debug, PartialEq)]
pub enum EventKey {
    Post(GroupId, MessageId),
    /// In a basic group a message's id means something to one bot alone. Its sender, date and text are the same for all.
    BasicPost {
        group: GroupId,
        bot: BotId,
        message: MessageId,
        sender: SenderId,
        at: Timestamp,
        text: Md5,
    },
    /// One bot's one notice of a join.
    JoinNotice {
        group: GroupId,
        bot: BotId,
        who: SenderId,
        notice: String,
    },
    Join(GroupId, SenderId, Timestamp),
    Request(GroupId, SenderId, Timestamp),
    Reaction(GroupId, SenderId, Timestamp),
    Listing(GroupId, SenderId, Timestamp),
    Unbanning(GroupId, SenderId, Timestamp),
    /// A ban that Ethos keeps, by when it began.
    KeptBan(GroupId, SenderId, Timestamp),
    /// Of the bot itself.
    Addition {
        group: GroupId,
        bot: BotId,
        notice: String,
    },
    /// Of a bot's basic group, to this supergroup.
    Migration(GroupId, BotId),
    Challenge(i64),
    Vote(i64),
    EarlierCopy(i64),
    /// Any of these, as a job has kept it.
    Stored(String),
}

/// What an event is dealt with as. One event can be several of these.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Once {
    Sighting(PictureId),
    /// A sighting that has been counted, while its decision waits for Telegram.
    Undecided(PictureId),
    AlbumPart,
    /// For the post as a whole.
    Notice,
    Command,
    /// A command, for the part of an album at this place.
    CommandFor(usize),
    Unchallenged,
    /// These two go by the words, since a message that has been edited is another message.
    Score(Md5),
    Vote(Md5),
    /// By when the post last changed.
    Recheck(Timestamp),
    Caught,
    Challenge,
    Blacklist,
    Return,
    RecheckReturn,
    UndecidedReturn,
    Unbanned,
    Added,
    CarriedOver,
    /// For a protection that needs no more than its own name.
    By(&'static str),
}

#[derive(Clone, Debug, PartialEq)]
pub struct ClaimKey {
    pub key: String,
    /// The same for all bots, where `key` is not.
    pub twin: Option<String>,
}

impl Case {
    pub fn new(group: GroupId, subject: Party, at: Timestamp, event: EventKey) -> Self {
        Self { group, subject, at, event, topic: None, album: None, picture: None }
    }

    pub fn of_post(bot: BotId, post: &Message) -> Self {
        let (group, message, at) = (post.group.id, post.id, post.sent_at);
        let event = match group.is_basic() {
            true => EventKey::BasicPost {
                group,
                bot,
                message,
                sender: post.sender.id,
                at,
                text: digest(&post.text),
            },
            false => EventKey::Post(group, message),
        };
        Self { topic: post.topic, album: post.album, ..Self::new(group, post.sender.clone(), at, event) }
    }

    pub fn of_join(bot: BotId, join: &Join) -> Self {
        let event =
            EventKey::JoinNotice { group: join.group, bot, who: join.who.id, notice: join.notice.clone() };
        Self::new(join.group, join.who.clone(), join.at, event)
    }

    pub fn of_challenge(challenge: &Challenge, now: Timestamp) -> Self {
        Self::new(challenge.group, challenge.who.clone(), now, EventKey::Challenge(challenge.id))
    }

    pub fn of_vote(vote: &Vote, now: Timestamp) -> Self {
        Self {
            topic: vote.topic,
            ..Self::new(vote.group, vote.suspect.clone(), now, EventKey::Vote(vote.id))
        }
    }

    /// A join as all bots know it, whichever notice of it they had.
    pub fn as_any_join(&self) -> Self {
        Self { event: EventKey::Join(self.group, self.subject.id, self.at), ..self.clone() }
    }

    pub fn with_picture(&self, picture: Option<PictureId>) -> Self {
        Self { picture, ..self.clone() }
    }

    /// Names the whole post. An album's parts share it, and so one sanction and one notice.
    pub fn post_key(&self, cause: Cause) -> String {
        match self.album {
            _ if cause == Cause::Blacklist => self.event.claim(Once::Blacklist).key,
            Some(album) => format!("{}/{}/album/{album}", self.group, self.subject.id),
            None => self.event.to_string(),
        }
    }
}

impl EventKey {
    pub fn claim(&self, once: Once) -> ClaimKey {
        let is_for_all_bots = !matches!(
            once,
            Once::Caught | Once::Blacklist | Once::Return | Once::RecheckReturn | Once::Undecided(_)
        );
        let twin = match self {
            Self::BasicPost { group, sender, at, text, .. } if is_for_all_bots => {
                Some(format!("{once}:{group}/{sender}/{}/{text}", at.seconds()))
            }
            _ => None,
        };
        ClaimKey { key: format!("{once}:{self}"), twin }
    }
}

impl Once {
    pub fn score(message: &Message) -> Self {
        Self::Score(digest(&message.words()))
    }

    pub fn vote(message: &Message) -> Self {
        Self::Vote(digest(&message.words()))
    }
}

fn digest(text: &str) -> Md5 {
    Md5(md5::Md5::digest(text).into())
}

impl fmt::Display for EventKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Post(group, message) => write!(f, "{group}/{message}"),
            Self::BasicPost { group, bot, message, .. } => write!(f, "{group}/{bot}/{message}"),
            Self::JoinNotice { group, bot, who, notice } => write!(f, "{group}/{bot}/{who}/{notice}"),
            Self::Join(group, who, at) | Self::Unbanning(group, who, at) | Self::KeptBan(group, who, at) => {
                write!(f, "{group}/{who}/{}", at.seconds())
            }
            Self::Request(group, who, at) => write!(f, "{group}/{who}/request/{}", at.seconds()),
            Self::Reaction(group, who, at) => write!(f, "{group}/{who}/reaction/{}", at.seconds()),
            Self::Listing(group, who, at) => write!(f, "{group}/{who}/listed/{}", at.0),
            Self::Addition { group, bot, notice } => write!(f, "{group}/{bot}/{notice}"),
            Self::Migration(group, bot) => write!(f, "{group}/{bot}"),
            Self::Challenge(id) => write!(f, "challenge/{id}"),
            Self::Vote(id) => write!(f, "vote/{id}"),
            Self::EarlierCopy(id) => write!(f, "earlier/{id}"),
            Self::Stored(key) => f.write_str(key),
        }
    }
}

impl fmt::Display for Once {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Sighting(picture) => return write!(f, "picture {picture}"),
            Self::Undecided(picture) => return write!(f, "undecided {picture}"),
            Self::Score(words) => return write!(f, "score {words}"),
            Self::Vote(words) => return write!(f, "vote {words}"),
            Self::Recheck(at) => return write!(f, "recheck {}", at.seconds()),
            Self::AlbumPart => "album",
            Self::Notice => "notice",
            Self::CommandFor(place) => return write!(f, "command for part {place}"),
            Self::Command => "command",
            Self::Unchallenged => "unchallenged",
            Self::Caught => "caught",
            Self::Challenge => "challenge",
            Self::Blacklist => "blacklist",
            Self::Return => "return",
            Self::RecheckReturn => "recheck return",
            Self::UndecidedReturn => "undecided return",
            Self::Unbanned => "unbanned",
            Self::Added => "added",
            Self::CarriedOver => "carried over",
            Self::By(name) => name,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{BOT, join, message};

    #[test]
    fn keys_are_spelt_as_they_were_released() {
        let (post, mut basic) = (Message { album: Some(3), ..message("abc") }, message("abc"));
        basic.group.id = GroupId(-7);
        let [post, basic] = [post, basic].map(|post| Case::of_post(BOT, &post));
        let joined = Case::of_join(BOT, &join());
        let keys = [
            post.event.claim(Once::Sighting(PictureId(4))).key,
            post.post_key(Cause::Picture),
            post.post_key(Cause::Blacklist),
            basic.event.claim(Once::Command).key,
            basic.event.claim(Once::Command).twin.unwrap(),
            joined.event.claim(Once::Return).key,
            joined.as_any_join().event.claim(Once::Challenge).key,
        ];
        let released = [
            "picture 4:-1000000000001/9",
            "-1000000000001/5/album/3",
            "blacklist:-1000000000001/9",
            "command:-7/2/9",
            "command:-7/5/1800000000/900150983cd24fb0d6963f7d28e17f72",
            "return:-1000000000001/2/5/update 1",
            "challenge:-1000000000001/5/1800000000",
        ];
        assert_eq!(keys, released);
    }
}
