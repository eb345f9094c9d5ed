//! What Telegram answers when it is asked about a person or a group.

use std::time::Duration;

use ethos_domain::{Group, GroupId, Powers, Restriction, SenderId, Timestamp};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tenure {
    /// Empty if Telegram does not say.
    pub name: String,
    pub standing: Standing,
    pub is_owner: bool,
    pub is_in_group: bool,
    /// Telegram does not say for someone who is restricted.
    pub joined_at: Option<Timestamp>,
    /// What they may do as an admin.
    pub powers: Powers,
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

impl Standing {
    pub fn is_banned(self) -> bool {
        matches!(self, Self::Restricted(found, _) if found.is_ban())
    }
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
