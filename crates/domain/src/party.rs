//! Whom a log entry, a task or a report is about.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::SenderId;

/// A person, channel or group in a chat, under the name that they had at the time.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Party {
    pub id: SenderId,
    pub name: String,
}

impl fmt::Display for Party {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.name.as_str() {
            "" => write!(f, "{}", self.id),
            name if self.id >= SenderId::FIRST_FOREIGN => f.write_str(name),
            name => write!(f, "{name} ({})", self.id),
        }
    }
}
