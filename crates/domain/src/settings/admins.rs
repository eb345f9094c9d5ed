//! What a group's own admins may set from Telegram.

use super::{ALL, Setting, Values};

/// The key of the setting by which operators lock the others.
pub const LOCKED: &str = "locked";

word! {
    /// A part of the admins' menu.
    Section, "a section" {
        Language = "language",
        Spam = "spam",
        Challenge = "challenge",
        Voting = "voting",
        Notices = "notices",
        Commands = "commands",
    }
}

word! {
    /// Who gave a setting its value.
    SetBy, "a source of a setting" {
        Operator = "operator",
        Admin = "admin",
        /// It keeps an earlier release's behaviour, and nobody has decided about it yet.
        Upgrade = "upgrade",
    }
}

pub fn open_to_admins() -> impl Iterator<Item = &'static Setting> {
    ALL.iter().filter(|setting| setting.section.is_some())
}

/// Those that one group's values lock, or the defaults themselves.
pub fn locked_keys(values: &Values) -> impl Iterator<Item = &str> {
    values.get(LOCKED).into_iter().flat_map(|keys| keys.split(',')).filter(|key| !matches!(*key, "" | "none"))
}

/// Unlike other values, a group's locks are added to those of the defaults.
pub fn is_locked(own: &Values, defaults: &Values, key: &str) -> bool {
    locked_keys(own).chain(locked_keys(defaults)).any(|locked| locked == key)
}

/// In that language itself.
#[rustfmt::skip]
pub fn language_name(code: &str) -> &str {
    match code {
        "be" => "Беларуская", "bg" => "Български", "cs" => "Čeština", "da" => "Dansk", "de" => "Deutsch",
        "el" => "Ελληνικά", "en" => "English", "es" => "Español", "et" => "Eesti", "fi" => "Suomi",
        "fr" => "Français", "hu" => "Magyar", "id" => "Indonesia", "it" => "Italiano", "ja" => "日本語",
        "ko" => "한국어", "lt" => "Lietuvių", "lv" => "Latviešu", "nb" => "Norsk", "nl" => "Nederlands",
        "pl" => "Polski", "pt" => "Português", "ro" => "Română", "ru" => "Русский", "sk" => "Slovenčina",
        "sl" => "Slovenščina", "sv" => "Svenska", "tr" => "Türkçe", "uk" => "Українська", "zh" => "中文",
        other => other,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::settings::{Assignment, LANGUAGES};

    #[test]
    fn what_reaches_beyond_the_group_is_closed_to_its_admins() {
        let closed = "known_spammers llm trusted trust_score trust_threshold established_after log_only variants \
            min_members owner_must_add assigned_only locked";
        for key in closed.split(' ') {
            assert_eq!(crate::settings::find(key).unwrap().section, None, "{key}");
        }
    }

    #[test]
    fn each_offer_is_a_stored_value_and_the_default_is_among_them() {
        for setting in open_to_admins() {
            assert!(setting.offers().contains(&setting.default), "{}", setting.key);
            for offer in setting.offers() {
                let assignment: Assignment = format!("{}={offer}", setting.key).parse().unwrap();
                assert_eq!(assignment.value.as_deref(), Some(*offer));
            }
        }
        assert!(LANGUAGES.iter().all(|code| language_name(code) != *code));
    }

    #[test]
    fn a_group_cannot_unlock_what_the_defaults_lock() {
        let locking = |keys: &str| Values::from([(LOCKED.to_owned(), keys.to_owned())]);
        let (own, defaults) = (locking("voting"), locking("captcha,purge"));
        let locked = ["voting", "purge", "verbose"].map(|key| is_locked(&own, &defaults, key));
        assert_eq!(locked, [true, true, false]);
        assert!("locked=llm".parse::<Assignment>().is_err());
    }
}
