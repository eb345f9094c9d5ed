//! Service accounts: one BotFather bot each.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

use crate::{BotId, GroupId, Invalid, Name, Timestamp};

word! {
    #[derive(Default)]
    RunLevel, "a run level" {
        /// Obeys admins' commands and does nothing unasked.
        #[default]
        Commands = "1",
        /// Also checks every picture as it is posted.
        Watch = "2",
    }
}

impl RunLevel {
    pub fn number(self) -> u8 {
        self as u8 + 1
    }
}

word! {
    /// What the operators want of a bot.
    BotStatus, "a bot's status" {
        Disabled = "disabled",
        Active = "active",
    }
}

word! {
    /// How a bot's link to Telegram is doing.
    Connection, "a connection" {
        Offline = "offline",
        Connecting = "connecting",
        Online = "online",
        /// Telegram could not be reached; the bot keeps trying.
        Retrying = "retrying",
        /// Trying again is of no use until an operator mends the cause.
        Failed = "failed",
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Bot {
    pub id: BotId,
    pub name: String,
    /// Known once it has logged in.
    pub username: Option<String>,
    pub run_level: RunLevel,
    pub status: BotStatus,
    pub modules: Modules,
    pub connection: Connection,
    pub last_error: Option<(Timestamp, String)>,
    /// Rises whenever the bot must connect afresh.
    pub epoch: i64,
    /// False after the secret key was lost.
    pub has_token: bool,
    /// By how many seconds the clock of the machine that ran it was last seen to be ahead of Telegram's.
    pub clock_ahead: Option<i64>,
}

impl Bot {
    /// A bot that serves only other Ethos modules is theirs to run.
    pub fn runs_here(&self) -> bool {
        self.status == BotStatus::Active && self.modules.includes_ours()
    }
}

#[derive(Clone, Debug)]
pub struct NewBot {
    pub token: BotToken,
    pub name: Name,
    pub run_level: RunLevel,
    pub modules: Modules,
    pub groups: Vec<GroupId>,
}

/// The Ethos modules that a bot serves.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Modules(Vec<String>);

impl Modules {
    pub const OURS: &str = "Ethos-MD5SUM";

    pub fn names(&self) -> &[String] {
        &self.0
    }

    pub fn includes_ours(&self) -> bool {
        self.0.iter().any(|module| module == Self::OURS)
    }
}

impl Default for Modules {
    fn default() -> Self {
        Self(vec![Self::OURS.into()])
    }
}

impl fmt::Display for Modules {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0.join(", "))
    }
}

impl FromStr for Modules {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let mut modules: Vec<String> = Vec::new();
        for typed in text.split(',').filter(|typed| !typed.trim().is_empty()) {
            let name: Name = typed.parse()?;
            let name =
                if name.as_str().eq_ignore_ascii_case(Self::OURS) { Self::OURS } else { name.as_str() };
            if !modules.iter().any(|known| known.eq_ignore_ascii_case(name)) {
                modules.push(name.into());
            }
        }
        Ok(if modules.is_empty() { Self::default() } else { Self(modules) })
    }
}

/// A token from BotFather. It can be neither printed nor serialised, and errors never quote it.
#[derive(Clone, PartialEq, Eq)]
pub struct BotToken {
    bot: BotId,
    text: String,
}

impl BotToken {
    pub fn bot(&self) -> BotId {
        self.bot
    }

    pub fn expose(&self) -> &str {
        &self.text
    }

    pub fn must_belong_to(&self, bot: BotId) -> Result<(), Invalid> {
        if self.bot == bot {
            return Ok(());
        }
        Err(Invalid(format!(
            "The token belongs to bot {}, not to bot {bot}. Check both with BotFather.",
            self.bot
        )))
    }
}

impl FromStr for BotToken {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let text = text.trim();
        let is_secret = |secret: &str| {
            (1..=200).contains(&secret.len())
                && secret.bytes().all(|b| b.is_ascii_alphanumeric() || b"_-".contains(&b))
        };
        match text.split_once(':').map(|(id, secret)| (id.parse(), is_secret(secret))) {
            Some((Ok(id @ 1..=0xff_ffff_ffff), true)) => Ok(Self { bot: BotId(id), text: text.into() }),
            _ => Err(Invalid::new(
                "That is not a bot token. Copy the whole token from BotFather: \
                 the bot's id, a colon, then about 35 letters and digits.",
            )),
        }
    }
}

impl fmt::Debug for BotToken {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "BotToken({}:hidden)", self.bot)
    }
}

/// The pair from my.telegram.org that identifies this program to Telegram. One serves every bot.
#[derive(Clone, PartialEq, Eq)]
pub struct ApiCredentials {
    pub id: i32,
    pub hash: String,
}

impl ApiCredentials {
    pub fn new(id: &str, hash: &str) -> Result<Self, Invalid> {
        let Ok(id @ 1..) = id.trim().parse() else {
            return Err(Invalid::new(
                "The API id is a number, such as 1234567. Copy it from my.telegram.org.",
            ));
        };
        let hash = hash.trim();
        if hash.is_empty() || !hash.bytes().all(|byte| byte.is_ascii_graphic()) {
            return Err(Invalid::new("The API hash is 32 letters and digits. Copy it from my.telegram.org."));
        }
        Ok(Self { id, hash: hash.into() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_token_names_its_bot_and_hides_its_secret() {
        let token: BotToken = " 4242:s3cret_-X\n".parse().unwrap();
        assert_eq!((token.bot(), token.expose()), (BotId(4242), "4242:s3cret_-X"));
        assert!(!format!("{token:?}").contains("s3cret"));
        assert!(token.must_belong_to(BotId(7)).unwrap_err().0.contains("bot 4242, not to bot 7"));
    }

    #[test]
    fn a_malformed_token_is_refused_without_being_quoted() {
        for text in ["s3cret", "12:", "x:s3cret", "-5:s3cret", "12:s3cret more", "9999999999999:s3cret"] {
            assert!(!text.parse::<BotToken>().unwrap_err().0.contains("s3cret"));
        }
    }

    #[test]
    fn modules_default_to_ours_and_drop_repeats() {
        assert_eq!("".parse(), Ok(Modules::default()));
        let modules: Modules = "ethos-md5sum, Ethos-Links, ETHOS-LINKS".parse().unwrap();
        assert_eq!(modules.to_string(), "Ethos-MD5SUM, Ethos-Links");
        assert!(!"Ethos-Links".parse::<Modules>().unwrap().includes_ours());
    }
}
