//! Protections: pure rules that look at an event and propose a decision with a reason.

pub mod admission;
pub mod blacklisted;
pub mod captcha;
pub mod edits;
pub mod first_message;
pub mod known_spammers;
pub mod listed_picture;
pub mod returning;
pub mod voting;

use std::time::Duration;

use ethos_domain::{Cause, MessageId};

use crate::chat::ChatError;

const MAY_BE_TRICKED: &str = "an established member may have been tricked into summoning the guest bot";

/// What the sender is to the group.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sender {
    /// Anonymous admins and whoever posts in a channel included.
    Admin,
    LinkedChannel,
    Other,
    /// An established member who summoned a guest bot.
    Summoner,
    /// Telegram would not say.
    Unknown(ChatError),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sanction {
    Ban,
    Kick,
    /// A ban for this long.
    Suspend(Duration),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decision {
    pub delete: Vec<MessageId>,
    pub sanction: Option<Sanction>,
    pub cause: Cause,
    pub reason: String,
    /// Whether a `verbose` group is told of the deletion.
    pub is_announced: bool,
}

impl Decision {
    pub fn leave(cause: Cause, reason: String) -> Self {
        Self { delete: Vec::new(), sanction: None, cause, reason, is_announced: false }
    }

    pub fn delete(message: MessageId, cause: Cause, reason: String) -> Self {
        Self { delete: vec![message], ..Self::leave(cause, reason) }
    }

    pub fn and(self, sanction: Sanction) -> Self {
        Self { sanction: Some(sanction), ..self }
    }

    /// For a guest bot's answer to an established member.
    pub fn sparing_summoner(self) -> Self {
        let reason = format!("{} The sender is spared, because {MAY_BE_TRICKED}.", self.reason);
        if self.sanction.is_some() { Self { sanction: None, reason, ..self } } else { self }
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
            Self::Unknown(why) => {
                Some(format!("the sender may be an admin ({})", why.to_string().trim_end_matches('.')))
            }
            Self::Other | Self::Summoner => None,
        }
    }
}
