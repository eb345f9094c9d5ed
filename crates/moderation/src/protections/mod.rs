//! Protections: pure rules that look at an event and propose a decision with a reason.

pub mod listed_picture;
pub mod returning;

use ethos_domain::MessageId;

/// What the sender is to the group.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sender {
    /// Anonymous admins and whoever posts in a channel included.
    Admin,
    LinkedChannel,
    Other,
    /// Telegram would not say, for this reason.
    Unknown(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sanction {
    Ban,
    Kick,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decision {
    pub delete: Vec<MessageId>,
    pub sanction: Option<Sanction>,
    pub reason: String,
    /// Whether a `verbose` group is told of the deletion.
    pub is_announced: bool,
}

impl Decision {
    pub fn leave(reason: String) -> Self {
        Self { delete: Vec::new(), sanction: None, reason, is_announced: false }
    }

    pub fn delete(message: MessageId, reason: String) -> Self {
        Self { delete: vec![message], ..Self::leave(reason) }
    }

    pub fn touches_anything(&self) -> bool {
        !self.delete.is_empty() || self.sanction.is_some()
    }
}

impl Sender {
    /// Why this sender is never punished, if they are not.
    fn exemption(&self) -> Option<String> {
        match self {
            Self::Admin => Some("the sender is an admin".into()),
            Self::LinkedChannel => Some("it came from the linked channel".into()),
            Self::Unknown(why) => Some(format!("the sender may be an admin ({})", why.trim_end_matches('.'))),
            Self::Other => None,
        }
    }
}
