//! The words of the Internet Federation Database Standard, and what trusted clients have told us in them.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

use crate::{GroupId, Invalid, Party, SenderId, Timestamp};

/// `source.type:id`, as it was written.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Address(String);

impl Address {
    /// Room for the longest e-mail address.
    pub const LONGEST: usize = 400;

    pub fn of_telegram_user(id: SenderId) -> Self {
        Self(format!("telegram.user:{id}"))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn telegram_user(&self) -> Option<SenderId> {
        SenderId::person(self.0.strip_prefix("telegram.user:")?.parse().ok()?).ok()
    }

    pub fn telegram_group(&self) -> Option<GroupId> {
        self.0.strip_prefix("telegram.chat:")?.parse().ok()
    }

    /// The one spelling under which it is stored.
    pub fn canonical(&self) -> Self {
        match self.telegram_user() {
            Some(id) => Self::of_telegram_user(id),
            None if self.0.starts_with("email.") => Self(self.0.to_lowercase()),
            None => self.clone(),
        }
    }
}

impl FromStr for Address {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let is_word = |word: &str| {
            !word.is_empty() && word.bytes().all(|b| b.is_ascii_lowercase() || b.is_ascii_digit())
        };
        let is_id = |id: &str| !id.is_empty() && !id.contains(|c: char| c.is_control() || c.is_whitespace());
        if text.chars().nth(Self::LONGEST).is_some() {
            return Err(Invalid(format!("An address has at most {} characters.", Self::LONGEST)));
        }
        match text.split_once(':').map(|(kind, id)| (kind.split_once('.'), id)) {
            Some((Some((source, kind)), id)) if is_word(source) && is_word(kind) && is_id(id) => {
                Ok(Self(text.into()))
            }
            _ => Err(Invalid(format!(
                "\"{text}\" is not a federated address, which is written source.type:id, as in telegram.user:123456789."
            ))),
        }
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

word! {
    Version, "a version of IFDS that Ethos speaks" {
        One = "1",
    }
}

word! {
    Subject, "a subject type" {
        Recon = "RECON",
        Analyze = "ANALYZE",
        Report = "REPORT",
    }
}

word! {
    Platform, "a platform" {
        Telegram = "telegram.org",
        Discord = "discord.com",
        Email = "email",
    }
}

word! {
    EventType, "an event type" {
        General = "GENERAL",
        Incoming = "INCOMING" | "incoming_message",
        Outgoing = "OUTGOING" | "outgoing_message",
        Join = "PEER_JOIN",
        Leave = "PEER_LEAVE",
        Ban = "PEER_BAN",
        Unban = "PEER_UNBAN",
        Kick = "PEER_KICK",
        Restrict = "PEER_RESTRICT",
        Announcement = "ANNOUNCEMENT",
    }
}

impl EventType {
    pub const MESSAGES: [Self; 3] = [Self::Incoming, Self::Outgoing, Self::Announcement];

    /// `from_peer` acted, and `to_peer` was acted on.
    pub fn is_done_to_someone(self) -> bool {
        matches!(self, Self::Ban | Self::Unban | Self::Kick | Self::Restrict)
    }
}

word! {
    Tie, "a type of association" {
        Member = "member",
        Admin = "admin",
        Owner = "owner",
    }
}

/// What `member` is to `of`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Association {
    pub member: Party,
    pub of: Party,
    pub tie: Tie,
    pub client: String,
    pub at: Timestamp,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct PeerEvent {
    pub kind: EventType,
    pub platform: Platform,
    pub actor: Option<Party>,
    pub target: Option<Party>,
    pub channel: Option<Party>,
    pub client: String,
    pub at: Timestamp,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_is_source_type_and_id() {
        for text in ["telegram.chat:-1001301191379", "email.address:a:b@example.org", "x1.y2:ж"] {
            assert_eq!(text.parse::<Address>().unwrap().as_str(), text);
        }
        for text in
            ["", "telegram:1", "Telegram.user:1", "telegram.user:", ".user:1", "a.b.c:1", "a.b:1 2", "a.b:\0"]
        {
            assert!(text.parse::<Address>().is_err(), "{text}");
        }
    }

    #[test]
    fn one_peer_has_one_stored_spelling() {
        let stored = |text: &str| text.parse::<Address>().unwrap().canonical().0;
        assert_eq!(stored("telegram.user:+007"), "telegram.user:7");
        assert_eq!(stored("email.address:Bob@Example.org"), "email.address:bob@example.org");
        assert_eq!(
            format!("telegram.user:{}", SenderId::FIRST_FOREIGN).parse::<Address>().unwrap().telegram_user(),
            None
        );
    }
}
