//! Identifiers. Telegram's are kept in their Bot API form, in which the kinds do not overlap.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

use crate::Invalid;

/// Supergroups and channels are numbered downwards from here.
const CHANNEL_BASE: i64 = -1_000_000_000_000;
const LOWEST_CHANNEL: i64 = -4_000_000_000_000;

macro_rules! id {
    ($(#[$meta:meta])* $name:ident($inner:ty)) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        #[serde(transparent)]
        pub struct $name(pub $inner);

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }
    };
}

id!(PictureId(i64));
id!(OperatorId(i64));
id!(FeedId(i64));
id!(
/// Ours alone. A client itself goes by its UUID.
ClientId(i64));
id!(
    /// The bot's Telegram user id: the number at the start of its token.
    BotId(i64)
);
id!(
    /// A group, supergroup, forum or channel.
    GroupId(i64)
);
id!(
    /// Whoever posted: a person (positive), or a group or channel (negative).
    SenderId(i64)
);
id!(
    /// Shared by everyone in a supergroup, but numbered for each account in a basic group.
    MessageId(i32)
);

impl GroupId {
    pub fn basic(chat_id: i64) -> Self {
        Self(chat_id.saturating_neg())
    }

    pub fn channel(channel_id: i64) -> Self {
        Self(CHANNEL_BASE.saturating_sub(channel_id))
    }

    /// A bot's private chat with a person, which is addressed and numbered as a basic group is.
    pub fn private(person: SenderId) -> Self {
        Self(person.0)
    }

    /// Stands where a group would, in a report or a flag that came from a client.
    pub fn client(client: ClientId) -> Self {
        Self(client.0)
    }

    pub fn is_client(self) -> bool {
        self.0 > 0
    }

    /// A basic group can remove people, but cannot ban or mute them.
    pub fn is_basic(self) -> bool {
        self.0 > CHANNEL_BASE
    }

    /// The id as MTProto writes it.
    pub fn bare(self) -> i64 {
        if self.is_basic() { -self.0 } else { CHANNEL_BASE - self.0 }
    }

    /// Refuses a number that no Telegram group has. The store keeps the defaults under 0, and clients above it.
    pub fn checked(self) -> Result<Self, Invalid> {
        if (LOWEST_CHANNEL..0).contains(&self.0) && self.0 != CHANNEL_BASE {
            Ok(self)
        } else {
            Err(no_group_id(self))
        }
    }

    /// Reads ids separated by commas, semicolons or white space.
    pub fn parse_list(text: &str) -> Result<Vec<Self>, Invalid> {
        let words = text.split(|c: char| c.is_whitespace() || c == ',' || c == ';');
        words.filter(|word| !word.is_empty()).map(str::parse).collect()
    }
}

impl FromStr for GroupId {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let text = text.trim();
        // Phones and web pages turn the minus sign into other dashes.
        let number = text.replacen(['−', '–', '—'], "-", 1).parse().ok();
        number.and_then(|id| Self(id).checked().ok()).ok_or_else(|| no_group_id(text))
    }
}

fn no_group_id(given: impl fmt::Display) -> Invalid {
    Invalid(format!(
        "\"{given}\" is not a group id. A group id is a negative number, such as -1001234567890."
    ))
}

impl FromStr for PictureId {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        text.trim().parse().map(Self).map_err(|_| Invalid(format!("\"{text}\" is not a picture's id.")))
    }
}

impl SenderId {
    /// Peers that are not Telegram's users are numbered upwards from here, beyond any of those.
    pub const FIRST_FOREIGN: Self = Self(1 << 41);

    /// Telegram's ids of people fit in 40 bits.
    pub fn person(id: i64) -> Result<Self, Invalid> {
        match id {
            1..=0xff_ffff_ffff => Ok(Self(id)),
            _ => Err(Invalid(format!("{id} is not a person's id."))),
        }
    }

    pub fn is_person(self) -> bool {
        self.0 > 0
    }
}

impl From<GroupId> for SenderId {
    fn from(group: GroupId) -> Self {
        Self(group.0)
    }
}

impl From<BotId> for SenderId {
    fn from(bot: BotId) -> Self {
        Self(bot.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn group_ids_convert_by_arithmetic() {
        assert_eq!(GroupId::channel(1_301_191_379), GroupId(-1_001_301_191_379));
        assert_eq!(GroupId::channel(5), GroupId(-1_000_000_000_005));
        assert_eq!(GroupId(-1_000_000_000_005).bare(), 5);
        assert!(GroupId(-1005).is_basic());
        assert_eq!(GroupId(-1005).bare(), 1005);
    }

    #[test]
    fn a_list_of_group_ids_takes_any_separator_and_dash() {
        let ids = GroupId::parse_list(" -12,\n−1001234567890; -7 ").unwrap();
        assert_eq!(ids, [GroupId(-12), GroupId(-1_001_234_567_890), GroupId(-7)]);
    }

    #[test]
    fn what_is_no_group_id_is_named() {
        for text in ["1001234567890", "0", "@group", "-1000000000000", "-99999999999999999"] {
            assert!(text.parse::<GroupId>().unwrap_err().0.contains(text));
        }
    }
}
