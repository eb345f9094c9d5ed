//! What a bot says to a group's admins of its commands and its settings.

use std::fmt::Display;

use ethos_domain::{
    AdminRight,
    commands::{COMMANDS, Definition},
    settings::{self, Kind, Setting},
};
use ethos_rules::commands::Objection;

use super::Language;

/// The commands for a group's admins. `/report` is among them only where members may use it.
pub fn offered_to_admins(has_member_reports: bool) -> impl Iterator<Item = &'static Definition> {
    COMMANDS.iter().filter(move |known| has_member_reports || !known.command.is_for_members())
}

impl Language {
    pub fn right(self, right: AdminRight) -> String {
        self.say(&format!("right-{right}"))
    }

    /// `values` are for the keys that name a person or a command.
    pub fn objection(self, objection: Objection, values: &[(&str, &dyn Display)]) -> String {
        match objection {
            Objection::AdminLacks(right) => self.fill("you-lack-right", &[("right", &self.right(right))]),
            Objection::BotLacks(right) => self.fill("bot-lacks-right", &[("right", &self.right(right))]),
            Objection::Because(key) => self.fill(key, values),
        }
    }

    pub fn command(self, known: &Definition) -> String {
        self.say(&format!("command-{}", known.name))
    }

    /// A line for each. The short ones carry `bot_name`, for a group that obeys them only so.
    pub fn command_list<'a>(
        self,
        commands: impl Iterator<Item = &'a Definition>,
        bot_name: Option<&str>,
    ) -> String {
        let line = |known: &Definition| {
            let suffix = bot_name.filter(|_| known.command.is_short()).map(|name| format!("@{name}"));
            format!("/{}{} – {}", known.name, suffix.unwrap_or_default(), self.command(known))
        };
        commands.map(line).collect::<Vec<_>>().join("\n")
    }

    pub fn private_help(self) -> String {
        let for_members = COMMANDS.iter().filter(|known| known.command.is_for_members());
        let parts = [
            format!("{}\n{}", self.say("help-private"), self.command_list(offered_to_admins(false), None)),
            self.say("help-naming"),
            format!("{}\n{}", self.say("help-members"), self.command_list(for_members, None)),
        ];
        parts.join("\n\n")
    }

    pub fn setting_name(self, key: &str) -> String {
        self.say(&format!("setting-{key}"))
    }

    /// A stored value as an admin reads it. A chat is left to the caller, who knows its title.
    pub fn setting_value(self, setting: &Setting, value: &str) -> String {
        match (&setting.kind, value) {
            (Kind::Switch, "true") => self.say("menu-on"),
            (Kind::Switch, _) => self.say("menu-off"),
            (_, "none") | (Kind::Number { .. }, "0") => self.say("menu-none"),
            (Kind::Duration, _) => {
                settings::duration(value).map_or_else(|| value.into(), |time| self.time(time))
            }
            (Kind::OneOf(_), _) => settings::language_name(value).into(),
            _ => value.replace(',', " "),
        }
    }
}

#[cfg(test)]
mod tests {
    use ethos_domain::{Cause, settings::Section};

    use super::*;

    #[test]
    fn all_that_the_tables_name_has_its_text_and_fits_telegram() {
        for language in settings::LANGUAGES.iter().map(|code| Language::of(code)) {
            assert!(
                COMMANDS.iter().all(|known| (1..=256).contains(&language.command(known).chars().count()))
            );
            assert!(language.private_help().encode_utf16().count() < 3500);
            let of_settings = settings::open_to_admins()
                .flat_map(|setting| ["", "-help"].map(|end| format!("setting-{}{end}", setting.key)));
            let keys = of_settings.chain(Section::ALL.iter().map(|section| format!("section-{section}")));
            let keys = keys.chain(AdminRight::ALL.iter().map(|right| format!("right-{right}")));
            for key in keys.chain(Cause::ALL.iter().map(|cause| format!("cause-{cause}"))) {
                assert_ne!(language.fill(&key, &[("picture", &1)]), key);
            }
        }
    }
}
