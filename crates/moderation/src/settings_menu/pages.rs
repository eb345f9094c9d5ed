//! The menu's pages, made from the one definition of settings.

use ethos_domain::{
    Button, Card, Group, GroupId, RunLevel,
    buttons::{ButtonData, MenuStep},
    settings::{self, Kind, Section, Setting, Values},
    shortened,
};

use crate::{
    context::Context,
    texts::{Language, one_line},
};

const TITLE_SHOWN: usize = 40;

pub fn groups(language: Language, groups: &[Group]) -> Card {
    let button = |group: &Group| vec![ButtonData::Menu(group.id, MenuStep::Sections).labelled(title(group))];
    Card::new(
        language.say(if groups.is_empty() { "menu-no-groups" } else { "menu-groups" }),
        groups.iter().map(button).collect(),
    )
}

/// Of one group, as it stands now.
pub struct Pages<'a> {
    context: &'a Context,
    group: Group,
    language: Language,
    own: Values,
    defaults: Values,
}

impl<'a> Pages<'a> {
    pub fn of(context: &'a Context, group: GroupId) -> Self {
        let (own, defaults) =
            context.directory().with_values(Some(group), |own, defaults| (own.clone(), defaults.clone()));
        let known = context.directory().group(group).map(|state| state.group.clone());
        Self {
            context,
            language: context.language(group),
            group: known.unwrap_or(Group::unknown(group)),
            own,
            defaults,
        }
    }

    pub fn is_open(&self, setting: &Setting) -> bool {
        setting.section.is_some() && !settings::is_locked(&self.own, &self.defaults, setting.key)
    }

    pub fn sections(&self) -> Card {
        let button = |section: &Section| {
            // A section with one setting is that setting.
            let step = match members(*section)[..] {
                [only] => MenuStep::Choices(only),
                _ => MenuStep::Section(*section),
            };
            self.button(step, self.language.say(&format!("section-{section}")))
        };
        let mut rows = in_rows(Section::ALL.iter().map(button).collect(), 2);
        rows.push(vec![ButtonData::Groups.labelled(self.back())]);
        Card::new(self.language.fill("menu-sections", &[("group", &title(&self.group))]), rows)
    }

    pub fn section(&self, section: Section) -> Card {
        let (language, members) = (self.language, members(section));
        let mut parts =
            vec![format!("{} › {}", title(&self.group), language.say(&format!("section-{section}")))];
        parts.extend(members.iter().map(|setting| self.explanation(setting)));
        parts.extend(members.iter().any(|setting| self.is_idle(setting)).then(|| language.say("menu-idle")));
        let mut rows: Vec<_> = members.iter().map(|setting| vec![self.control(setting)]).collect();
        rows.push(vec![self.button(MenuStep::Sections, self.back())]);
        Card::new(parts.join("\n\n"), rows)
    }

    /// `chats` are those that the admin may name, for a setting that takes one.
    pub fn choices(&self, setting: &'static Setting, chats: &[Group]) -> Card {
        let choice = |value: String, name: String| {
            let mark = if value == self.value(setting) { "✅ " } else { "" };
            self.button(MenuStep::Set(setting, value), format!("{mark}{name}"))
        };
        let offers = setting
            .offers()
            .iter()
            .map(|value| choice((*value).into(), self.language.setting_value(setting, value)));
        let mut rows =
            in_rows(chats.iter().map(|chat| choice(chat.id.to_string(), title(chat))).collect(), 1);
        rows.extend(in_rows(offers.collect(), 3));
        rows.push(vec![self.button(way_back(setting), self.back())]);
        let mut parts = vec![title(&self.group), self.explanation(setting)];
        parts.extend((setting.kind == Kind::Chat).then(|| self.language.say("menu-log-channels")));
        Card::new(parts.join("\n\n"), rows)
    }

    /// The page from which a setting is reached.
    pub fn around(&self, setting: &Setting) -> Card {
        match way_back(setting) {
            MenuStep::Section(section) => self.section(section),
            _ => self.sections(),
        }
    }

    /// A switch names the value that it sets, so that a press which comes twice does not undo itself.
    fn control(&self, setting: &'static Setting) -> Button {
        let (name, is_on) = (self.language.setting_name(setting.key), self.value(setting) == "true");
        let lock = if self.is_open(setting) { "" } else { "🔒 " };
        match setting.kind {
            Kind::Switch => {
                let label = format!("{lock}{} {name}", if is_on { "✅" } else { "⬜" });
                self.button(MenuStep::Set(setting, (!is_on).to_string()), label)
            }
            _ => self
                .button(MenuStep::Choices(setting), format!("{lock}{name}: {}", self.shown_value(setting))),
        }
    }

    fn explanation(&self, setting: &Setting) -> String {
        let (language, idle) = (self.language, if self.is_idle(setting) { " 💤" } else { "" });
        let help = language.say(&format!("setting-{}-help", setting.key));
        let lock =
            if self.is_open(setting) { String::new() } else { format!(" {}", language.say("menu-locked")) };
        format!("{}: {}{idle}\n{help}{lock}", language.setting_name(setting.key), self.shown_value(setting))
    }

    /// The title of a chat that the operators chose is their own business.
    fn shown_value(&self, setting: &Setting) -> String {
        let (value, directory) = (self.value(setting), self.context.directory());
        let Some(chat) = value.parse().ok().filter(|_| setting.kind == Kind::Chat) else {
            return self.language.setting_value(setting, value);
        };
        let is_theirs =
            directory.group(self.group.id).is_some_and(|state| state.set_by_admins.contains(setting.key));
        let chat = directory.group(chat).filter(|_| is_theirs);
        chat.map_or_else(|| self.language.say("menu-operators-chat"), |state| title(&state.group))
    }

    fn is_idle(&self, setting: &Setting) -> bool {
        setting.level == RunLevel::Watch && !self.context.directory().is_watched(self.group.id)
    }

    fn value(&self, setting: &Setting) -> &str {
        setting.value(&self.own, &self.defaults)
    }

    fn button(&self, step: MenuStep, label: String) -> Button {
        ButtonData::Menu(self.group.id, step).labelled(label)
    }

    fn back(&self) -> String {
        format!("‹ {}", self.language.say("menu-back"))
    }
}

fn members(section: Section) -> Vec<&'static Setting> {
    settings::open_to_admins().filter(|setting| setting.section == Some(section)).collect()
}

fn way_back(setting: &Setting) -> MenuStep {
    setting
        .section
        .filter(|section| members(*section).len() > 1)
        .map_or(MenuStep::Sections, MenuStep::Section)
}

fn in_rows(buttons: Vec<Button>, a_row: usize) -> Vec<Vec<Button>> {
    buttons.chunks(a_row).map(<[_]>::to_vec).collect()
}

fn title(group: &Group) -> String {
    one_line(&shortened(&group.name(), TITLE_SHOWN))
}
