//! Telegram groups, and where each bot stands in them.

use serde::{Deserialize, Serialize};

use crate::{AdminRight, BotId, GroupId};

word! {
    GroupKind, "a kind of group" {
        Basic = "basic group",
        Supergroup = "supergroup",
        Forum = "forum",
        Channel = "channel",
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Group {
    pub id: GroupId,
    /// Unknown until a bot has been there.
    pub title: Option<String>,
    pub kind: Option<GroupKind>,
}

impl Group {
    pub fn unknown(id: GroupId) -> Self {
        Self { id, title: None, kind: None }
    }

    pub fn name(&self) -> String {
        self.title.clone().unwrap_or_else(|| format!("Group {}", self.id))
    }
}

word! {
    /// Whether a bot is in a group, from least to most able.
    #[derive(Default)]
    Presence, "a presence" {
        Absent = "absent",
        #[default]
        Unchecked = "unchecked",
        Member = "member",
        Admin = "admin",
    }
}

/// What a bot may do in a group, as Telegram last said.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Rights {
    pub presence: Presence,
    pub delete: bool,
    pub ban: bool,
    /// Matters only in a channel.
    pub post: bool,
    /// Without it a bot neither sees nor answers requests to join.
    #[serde(default)]
    pub invite: bool,
}

impl Rights {
    pub const ABSENT: Self =
        Self { presence: Presence::Absent, delete: false, ban: false, post: false, invite: false };
    pub const MEMBER: Self = Self { presence: Presence::Member, ..Self::ABSENT };
    pub const ALL: Self =
        Self { presence: Presence::Admin, delete: true, ban: true, post: true, invite: true };

    pub fn can_remove(self) -> bool {
        self.delete && self.ban
    }

    pub fn is_present(self) -> bool {
        self.presence >= Presence::Member
    }

    /// The rights that a present bot lacks whatever the settings, by the names that Telegram's apps give them.
    pub fn lacking(self, kind: Option<GroupKind>) -> Vec<&'static str> {
        self.missing(kind).filter(|_| self.is_present()).map(AdminRight::name).collect()
    }

    pub fn has(self, right: AdminRight) -> bool {
        match right {
            AdminRight::Admin => self.presence == Presence::Admin,
            AdminRight::Delete => self.delete,
            AdminRight::Ban => self.ban,
            AdminRight::Invite => self.invite,
            AdminRight::Post => self.post,
            AdminRight::Info => false,
        }
    }

    fn missing(self, kind: Option<GroupKind>) -> impl Iterator<Item = AdminRight> {
        use AdminRight::{Admin, Ban, Delete, Post};
        // Only admins post in a channel, so nothing there is ever removed.
        let needed: &[_] =
            if kind == Some(GroupKind::Channel) { &[Admin, Post] } else { &[Admin, Delete, Ban] };
        needed.iter().copied().filter(move |right| !self.has(*right))
    }
}

/// How the activation message fared in one group.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Greeting {
    Waiting,
    Posted,
    /// The group is discreet.
    Withheld,
    Failed(String),
}

impl Greeting {
    pub fn state(&self) -> &'static str {
        match self {
            Self::Waiting => "waiting",
            Self::Posted => "posted",
            Self::Withheld => "withheld",
            Self::Failed(_) => "failed",
        }
    }

    pub fn error(&self) -> Option<&str> {
        if let Self::Failed(why) = self { Some(why) } else { None }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Membership {
    pub bot: BotId,
    pub group: Group,
    /// An operator named this group for the bot, as opposed to an admin simply adding it.
    pub assigned: bool,
    pub rights: Rights,
    /// For the bot's current activation.
    pub greeting: Option<Greeting>,
    /// The group has the join challenge on, which answers requests to join.
    #[serde(default)]
    pub needs_invite: bool,
}

impl Membership {
    /// The rights that the bot lacks for what the group has on.
    pub fn lacking(&self) -> Vec<&'static str> {
        self.missing().into_iter().filter(|_| self.rights.is_present()).map(AdminRight::name).collect()
    }

    /// Likewise, but a bot that is not there lacks them all.
    pub fn missing(&self) -> Vec<AdminRight> {
        let needs_invite = self.needs_invite && self.group.kind != Some(GroupKind::Channel);
        let invite = (needs_invite && !self.rights.invite).then_some(AdminRight::Invite);
        self.rights.missing(self.group.kind).chain(invite).collect()
    }

    pub fn needs_attention(&self) -> bool {
        matches!(self.greeting, Some(Greeting::Failed(_)))
            || self.rights.presence == Presence::Absent
            || !self.lacking().is_empty()
    }

    /// A group that the bot left, and that nobody assigned, is no longer one of its groups.
    pub fn is_current(&self) -> bool {
        self.assigned || self.rights.is_present()
    }
}
