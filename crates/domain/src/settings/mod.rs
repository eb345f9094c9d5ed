//! Group settings. Each is defined once, here; the console's form, `ethos group set` and
//! docs/settings.md follow from it.

mod admins;
mod presets;
mod resolved;

use std::{collections::BTreeMap, str::FromStr, sync::OnceLock, time::Duration};

pub use admins::{LOCKED, Section, SetBy, is_locked, language_name, locked_keys, open_to_admins};
pub use presets::Preset;
pub use resolved::{GroupSettings, countries, flag_emojis, needs_invite_right, trust_threshold};

use crate::{
    Finding, GroupId, Invalid, Reworkings,
    RunLevel::{self, Commands, Watch},
};

#[derive(Debug, PartialEq, Eq)]
pub struct Setting {
    pub key: &'static str,
    pub kind: Kind,
    pub default: &'static str,
    /// The run level from which it has effect.
    pub level: RunLevel,
    pub help: &'static str,
    /// Where a group's admins find it in their menu. With `None` it is the operators' alone.
    pub section: Option<Section>,
    /// The values that the menu offers, where the kind does not say.
    pub choices: &'static [&'static str],
}

#[derive(Debug, PartialEq, Eq)]
pub enum Kind {
    Switch,
    Number {
        min: u32,
        max: u32,
    },
    Duration,
    OneOf(&'static [&'static str]),
    Chat,
    List,
    CallingCodes,
    CallingCodeWeights,
    /// The keys of settings that are open to admins.
    OpenKeys,
}

const fn setting(
    key: &'static str,
    kind: Kind,
    default: &'static str,
    level: RunLevel,
    help: &'static str,
) -> Setting {
    Setting { key, kind, default, level, help, section: None, choices: &[] }
}

pub const LANGUAGES: &[&str] = &[
    "be", "bg", "cs", "da", "de", "el", "en", "es", "et", "fi", "fr", "hu", "id", "it", "ja", "ko", "lt",
    "lv", "nb", "nl", "pl", "pt", "ro", "ru", "sk", "sl", "sv", "tr", "uk", "zh",
];
static DEFAULT_LANGUAGE: OnceLock<&str> = OnceLock::new();

/// The language with this code, in any letter case and with any region after it, as in `pt-BR`.
pub fn language(code: &str) -> Option<&'static str> {
    let code = code.trim().split(['-', '_']).next()?;
    LANGUAGES.iter().copied().find(|known| known.eq_ignore_ascii_case(code))
}

/// Sets what `ETHOS_LANG` says, once for the process.
pub fn set_default_language(code: &str) -> Result<(), Invalid> {
    let unknown = || Invalid(format!("\"{code}\" is not one of {}.", LANGUAGES.join(", ")));
    let language = language(code).ok_or_else(unknown)?;
    DEFAULT_LANGUAGE.get_or_init(|| language);
    Ok(())
}

const COUNT: Kind = Kind::Number { min: 0, max: 1_000_000 };
const PERCENT: Kind = Kind::Number { min: 0, max: 100 };

#[rustfmt::skip]
pub const ALL: &[Setting] = &[
    setting("language", Kind::OneOf(LANGUAGES), "en", Commands, "What the bot speaks there")
        .open(Section::Language, &[]),
    setting("delete_reported", Kind::Switch, "false", Commands, "`/md5add` and `/md5report` also delete the reported post")
        .open(Section::Commands, &[]),
    setting("discreet", Kind::Switch, "false", Commands, "Say nothing in the group; delete commands and answer admins privately. A challenge then works only for join requests"),
    setting("log_only", Kind::Switch, "false", Commands, "Decide and record, but touch nobody"),
    setting("log_channel", Kind::Chat, "none", Commands, "A chat that gets a line for each removal and vote")
        .open(Section::Notices, &["none"]),
    setting("trusted", Kind::Switch, "if assigned", Commands, "Its admins' flags count toward the blacklist, its reports are reviewed first, and it is outside the limits that strangers' groups share"),
    setting("min_members", COUNT, "20", Commands, "A bot that is added stays only with this many members"),
    setting("owner_must_add", Kind::Switch, "true", Commands, "A bot stays only if the group's owner added it"),
    setting("assigned_only", Kind::Switch, "false", Commands, "A bot that is added stays only if an operator assigned or allowed the group"),
    setting("short_commands", Kind::Switch, "true", Commands, "Obey `/spam`, `/ban` and the like without the bot's name after them. An install that is upgraded starts with it off")
        .open(Section::Commands, &[]),
    setting("member_reports", Kind::Switch, "false", Commands, "Members may `/report` a post")
        .open(Section::Commands, &[]),
    setting(LOCKED, Kind::OpenKeys, "none", Commands, "The settings that the group's admins may not change. What the defaults lock is locked in every group"),
    setting("variants", Kind::OneOf(&["review", "keep", "delete", "act"]), "review", Watch, "`review`: queue a variant, and delete a reworking if its picture says so. `keep`: never delete a variant. `delete`: delete every one. `act`: treat it as a copy"),
    setting("videos", Kind::Switch, "true", Watch, "Download and check videos, not only their thumbnails. An install that is upgraded starts with it off"),
    setting("read_pictures", Kind::Switch, "false", Watch, "Read the words and QR codes in newcomers' pictures, and propose the suspect ones for the list"),
    setting("propose", Kind::Switch, "false", Watch, "Propose a picture for the list when newcomers post it in three groups within an hour"),
    setting("purge", Kind::Switch, "false", Watch, "A newcomer's ban also deletes their posts of the last 48 hours")
        .open(Section::Spam, &[]),
    setting("reaction_limit", COUNT, "0", Watch, "The most messages that someone new may react to in a minute, or they are muted for an hour. 0 is no limit")
        .open(Section::Spam, &["0", "5", "10", "20", "50"]),
    setting("verbose", Kind::Switch, "false", Watch, "Post a short notice in the group for each removal")
        .open(Section::Notices, &[]),
    setting("captcha", Kind::Switch, "false", Watch, "Challenge people who join, or ask to")
        .open(Section::Challenge, &[]),
    setting("captcha_timeout", Kind::Duration, "3m", Watch, "How long they have to answer")
        .open(Section::Challenge, &["1m", "2m", "3m", "5m", "10m"]),
    setting("captcha_ban", Kind::Duration, "10m", Watch, "How long a failure keeps them out")
        .open(Section::Challenge, &["1m", "10m", "1h", "24h", "7d"]),
    setting("known_spammers", Kind::Switch, "false", Watch, "Look newcomers up in CAS and lols.bot, which sends them their ids"),
    setting("llm", Kind::Switch, "false", Watch, "Send newcomers' first messages to a language model"),
    setting("established_after", Kind::Duration, "24h", Watch, "How long after their first message passed a member may vote"),
    setting("voting", Kind::Switch, "false", Watch, "Let members vote on messages")
        .open(Section::Voting, &[]),
    setting("flag_emojis", Kind::List, "👎,💩", Watch, "The reactions that open a vote")
        .open(Section::Voting, &["👎,💩", "👎", "💩", "🤡"]),
    setting("vote_timeout", Kind::Duration, "5m", Watch, "How long a vote stays open")
        .open(Section::Voting, &["2m", "5m", "15m", "1h"]),
    setting("vote_min", COUNT, "2", Watch, "The smallest quorum")
        .open(Section::Voting, &["2", "3", "5", "10"]),
    setting("vote_max", COUNT, "10", Watch, "The largest quorum")
        .open(Section::Voting, &["5", "10", "20", "50"]),
    setting("vote_percent", PERCENT, "5", Watch, "The quorum, as a share of the members")
        .open(Section::Voting, &["1", "2", "5", "10", "20"]),
    setting("vote_ban", Kind::Duration, "24h", Watch, "How long a ban by vote lasts")
        .open(Section::Voting, &["1h", "24h", "7d", "30d"]),
    setting("notice_timeout", Kind::Duration, "2m", Watch, "How long a notice stays")
        .open(Section::Notices, &["30s", "2m", "10m", "1h", "24h"]),
    setting("blacklist", Kind::Switch, "true", Watch, "Remove people on the cross-group blacklist")
        .open(Section::Spam, &[]),
    setting("trust_score", Kind::Switch, "false", Watch, "Score messages, and flag those under the threshold"),
    setting("trust_threshold", PERCENT, "50", Watch, "The lowest score that is not flagged"),
    setting("trust_action", Kind::OneOf(&["flag", "delete", "ban"]), "flag", Watch, "What a newcomer's message under the threshold gets. `flag`: only a flag. `delete`: it is deleted too. `ban`: its sender is banned as well"),
    setting("checked_messages", Kind::Number { min: 1, max: 100 }, "1", Watch, "How many real messages a newcomer must pass"),
    setting("learn", Kind::Switch, "false", Watch, "Teach the classifier with what this group's admins and members do. Only a trusted group does"),
    setting("home_countries", Kind::CallingCodes, "none", Watch, "The group's own calling codes, as `1,44`. A phone number from elsewhere lowers the score"),
    setting("country_weights", Kind::CallingCodeWeights, "none", Watch, "How many times a number from these countries counts, as `234:3,62:2`"),
];

pub fn duration(value: &str) -> Option<Duration> {
    humantime::parse_duration(value).ok()
}

pub fn find(key: &str) -> Option<&'static Setting> {
    ALL.iter().find(|setting| setting.key == key)
}

impl Setting {
    /// Only for a setting that affects one group alone, sends nothing elsewhere, costs nothing and feeds no shared list.
    const fn open(self, section: Section, choices: &'static [&'static str]) -> Self {
        Self { section: Some(section), choices, ..self }
    }

    /// The values that an admin can choose. A chat is not among them, since each admin has their own.
    pub fn offers(&self) -> &'static [&'static str] {
        match self.kind {
            Kind::Switch => &["true", "false"],
            Kind::OneOf(choices) => choices,
            _ => self.choices,
        }
    }

    /// What holds in a group, if it is not `trusted`, which also depends on the group's bots.
    pub fn value<'a>(&self, own: &'a Values, defaults: &'a Values) -> &'a str {
        own.get(self.key).map_or_else(|| self.inherited(defaults, None), String::as_str)
    }

    /// What holds where no value of its own is given. `assigned` is `None` for the defaults themselves.
    pub fn inherited<'a>(&self, defaults: &'a Values, assigned: Option<bool>) -> &'a str {
        match (defaults.get(self.key), self.key, assigned) {
            (Some(value), ..) => value,
            (None, "language", _) => DEFAULT_LANGUAGE.get().unwrap_or(&self.default),
            (None, "trusted", Some(true)) => "true",
            (None, "trusted", Some(false)) => "false",
            _ => self.default,
        }
    }
}

impl Kind {
    /// The stored spelling of a value, if it is one of this kind.
    fn normalise(&self, value: &str) -> Option<String> {
        let value = value.to_lowercase();
        let is_number = |text: &str| text.parse::<u16>().is_ok();
        let list = |is_item: &dyn Fn(&str) -> bool| {
            let items: Vec<_> = value.split(',').map(|item| item.trim().trim_start_matches('+')).collect();
            items.iter().all(|item| is_item(item)).then(|| items.join(","))
        };
        match self {
            Self::Switch => match value.as_str() {
                "true" | "yes" | "on" | "1" => Some("true".into()),
                "false" | "no" | "off" | "0" => Some("false".into()),
                _ => None,
            },
            Self::Number { min, max } => {
                value.parse().ok().filter(|number| (min..=max).contains(&number)).map(|n: u32| n.to_string())
            }
            Self::Duration => duration(&value).is_some().then_some(value),
            Self::OneOf(choices) => choices.contains(&value.as_str()).then_some(value),
            _ if value.is_empty() || value == "none" => Some("none".into()),
            Self::Chat => value.parse::<GroupId>().ok().map(|chat| chat.to_string()),
            Self::List => list(&|item| !item.is_empty()),
            Self::OpenKeys => list(&|item| open_to_admins().any(|setting| setting.key == item)),
            Self::CallingCodes => list(&is_number),
            Self::CallingCodeWeights => list(&|item| {
                item.split_once(':').is_some_and(|(code, weight)| is_number(code) && is_number(weight))
            }),
        }
    }

    pub fn expects(&self) -> String {
        match self {
            Self::Switch => "true or false".into(),
            Self::Number { min, max } => format!("a whole number from {min} to {max}"),
            Self::Duration => "a duration such as 5s, 3m or 2h".into(),
            Self::OneOf(choices) => format!("one of {}", choices.join(", ")),
            Self::Chat => "a chat's id, or none".into(),
            Self::List => "a list separated by commas, or none".into(),
            Self::OpenKeys => {
                let keys: Vec<_> = open_to_admins().map(|setting| setting.key).collect();
                format!("some of {}, separated by commas, or none", keys.join(", "))
            }
            Self::CallingCodes => "calling codes such as 1,44, or none".into(),
            Self::CallingCodeWeights => "pairs such as 234:3,62:2, or none".into(),
        }
    }
}

/// A checked `KEY=VALUE`. `KEY=inherit` takes a value away again.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Assignment {
    pub setting: &'static Setting,
    pub value: Option<String>,
}

impl Assignment {
    /// What whoever chooses this must confirm.
    pub fn warning(&self) -> Option<&'static str> {
        match (self.setting.key, self.value.as_deref()?) {
            ("variants", "act") => Some(Variants::WARNING),
            ("trust_action", "ban") => Some(TrustAction::WARNING),
            _ => None,
        }
    }
}

impl FromStr for Assignment {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let (key, value) = text
            .split_once('=')
            .ok_or_else(|| Invalid(format!("\"{text}\" is not written as KEY=VALUE.")))?;
        let (key, value) = (key.trim().to_lowercase(), value.trim());
        let setting = find(&key).ok_or_else(|| unknown_key(&key))?;
        if value.eq_ignore_ascii_case("inherit") {
            return Ok(Self { setting, value: None });
        }
        let normalised = setting.kind.normalise(value);
        let wrong = || Invalid(format!("{key} takes {}, not \"{value}\".", setting.kind.expects()));
        Ok(Self { setting, value: Some(normalised.ok_or_else(wrong)?) })
    }
}

fn unknown_key(key: &str) -> Invalid {
    let closest = ALL.iter().map(|setting| setting.key).min_by_key(|known| strsim::osa_distance(known, key));
    Invalid(format!("There is no setting \"{key}\". The closest is {}.", closest.unwrap_or_default()))
}

word! {
    /// What a group does about a variant of a live picture, besides queuing it for review.
    #[derive(Default)]
    Variants, "a way to treat variants" {
        #[default]
        Review = "review",
        Delete = "delete",
        Act = "act",
        Keep = "keep",
    }
}

impl Variants {
    pub const WARNING: &str = "Acting on variants, Ethos will punish look-alikes: an innocent member who posts the same meme \
        template or app screen as a listed picture, with other words, will be banned or kicked.";

    /// Whether a variant with this finding goes, when its record has these `reworkings`.
    pub fn deletes(self, finding: Finding, reworkings: Reworkings) -> bool {
        match self {
            Self::Keep => false,
            Self::Review => finding.is_reworking() && reworkings == Reworkings::Remove,
            Self::Delete | Self::Act => true,
        }
    }
}

word! {
    /// What a newcomer's message gets when its trust score is under the threshold.
    #[derive(Default)]
    TrustAction, "a way to treat a low score" {
        #[default]
        Flag = "flag",
        Delete = "delete",
        Ban = "ban",
    }
}

impl TrustAction {
    pub const WARNING: &str = "Banning by the trust score, Ethos will ban some innocent newcomers: the score flags a few innocent \
        messages in a thousand, and many more in a group whose own talk the classifier has not learnt.";
}

/// The values given to one group, or to `default`.
pub type Values = BTreeMap<String, String>;

#[cfg(test)]
mod tests {
    use super::*;

    fn stored(text: &str) -> Result<Option<String>, String> {
        text.parse::<Assignment>().map(|assignment| assignment.value).map_err(|error| error.0)
    }

    #[test]
    fn values_are_stored_in_one_spelling() {
        assert_eq!(stored("LOG_ONLY = Yes"), Ok(Some("true".into())));
        assert_eq!(stored("home_countries=+1, 44"), Ok(Some("1,44".into())));
        assert_eq!(stored("verbose=inherit"), Ok(None));
    }

    #[test]
    fn a_wrong_key_or_value_is_named() {
        assert_eq!(
            stored("logonly=1"),
            Err("There is no setting \"logonly\". The closest is log_only.".into())
        );
        assert_eq!(stored("verbose=maybe"), Err("verbose takes true or false, not \"maybe\".".into()));
        assert!(stored("vote_percent=101").is_err() && stored("vote_ban=soon").is_err());
    }

    #[test]
    fn every_default_is_a_value_of_its_kind() {
        for setting in ALL.iter().filter(|setting| setting.key != "trusted") {
            assert_eq!(setting.kind.normalise(setting.default).as_deref(), Some(setting.default));
        }
    }

    #[test]
    fn trust_follows_assignment_unless_the_default_or_the_group_says_otherwise() {
        let says = |value: &str| Values::from([("trusted".into(), value.into())]);
        let trusted = |own, defaults, assigned| GroupSettings::resolve(&own, &defaults, assigned).trusted;
        assert!(trusted(Values::new(), Values::new(), true));
        assert!(!trusted(Values::new(), Values::new(), false));
        assert!(trusted(Values::new(), says("true"), false));
        assert!(!trusted(Values::new(), says("false"), true));
        assert!(trusted(says("true"), says("false"), false));
    }
}
