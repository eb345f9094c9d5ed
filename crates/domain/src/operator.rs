//! The people who log in to the console.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

use crate::{BotId, Invalid, OperatorId, Party, Timestamp};

word! {
    /// Each role may do all that the ones before it may.
    Role, "a role" {
        Viewer = "viewer",
        Operator = "operator",
        Master = "master",
    }
}

impl Role {
    /// Whether it may change pictures and bots.
    pub fn may_edit(self) -> bool {
        self >= Self::Operator
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Operator {
    pub id: OperatorId,
    pub name: String,
    pub role: Role,
    pub created_at: Timestamp,
    pub is_disabled: bool,
    /// A login holds only while this is what it was when the login began.
    pub login_epoch: i64,
}

word! {
    /// What an operator can choose to hear of in Telegram.
    News, "a kind of news" {
        Reports = "reports",
        NotSpam = "not-spam",
        Alerts = "alerts",
    }
}

/// The Telegram account that an operator has linked, and the bot with which they did it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct OperatorChat {
    pub operator: Operator,
    pub account: Party,
    pub bot: BotId,
    pub hears: Vec<News>,
    /// The last report that they need not be told of.
    pub told_up_to: i64,
}

impl OperatorChat {
    pub fn wants(&self, news: News) -> bool {
        !self.operator.is_disabled && self.hears.contains(&news)
    }

    pub fn may_review(&self) -> bool {
        !self.operator.is_disabled && self.operator.role.may_edit()
    }
}

/// The name of an operator, a bot or a module: one short line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name(String);

impl Name {
    pub const MAX_LENGTH: usize = 64;

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

impl FromStr for Name {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let text = text.trim();
        if text.is_empty() {
            Err(Invalid::new("The name is empty."))
        } else if text.chars().count() > Self::MAX_LENGTH || text.contains(char::is_control) {
            Err(Invalid(format!("A name is one line of at most {} characters.", Self::MAX_LENGTH)))
        } else {
            Ok(Self(text.into()))
        }
    }
}

/// A password that is long enough. It can be neither printed nor serialised.
pub struct Password(String);

impl Password {
    pub const MIN_LENGTH: usize = 8;
    const MAX_LENGTH: usize = 1024;

    pub fn expose(&self) -> &str {
        &self.0
    }
}

impl FromStr for Password {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        match text.chars().count() {
            ..Self::MIN_LENGTH => {
                Err(Invalid(format!("A password needs at least {} characters.", Self::MIN_LENGTH)))
            }
            Self::MIN_LENGTH..=Self::MAX_LENGTH => Ok(Self(text.into())),
            _ => Err(Invalid(format!("A password has at most {} characters.", Self::MAX_LENGTH))),
        }
    }
}
