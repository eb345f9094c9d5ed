//! The people who log in to the console.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

use crate::{Invalid, OperatorId, Timestamp};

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
