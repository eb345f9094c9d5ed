//! What the buttons for admins and operators ask for. An app can send any data at all, so none of it is trusted:
//! whoever takes a press checks the presser's rights for the very thing that it names.

use std::fmt;

use crate::{
    Button, GroupId, PictureId,
    settings::{self, Section, Setting},
};

const PREFIX: &str = "ethos/";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ButtonData {
    /// These two are for a command that waits for an admin, by its entry in the log.
    Obey(i64),
    Dismiss(i64),
    /// By the removal's entry.
    NotSpam(i64),
    /// The settings menu's list of the presser's groups.
    Groups,
    Menu(GroupId, MenuStep),
    /// With the revision that the operator was shown.
    Review(PictureId, i64, ReviewStep),
    ReviewNext,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum MenuStep {
    Sections,
    Section(Section),
    Choices(&'static Setting),
    Set(&'static Setting, String),
}

word! {
    ReviewStep, "a step of a review" {
        Approve = "approve",
        ApproveWithReworkings = "approve-reworkings",
        Reject = "reject",
        TakeBack = "take-back",
        LeavePosts = "leave-posts",
        DeletePosts = "delete-posts",
    }
}

impl ButtonData {
    pub fn read(data: &[u8]) -> Option<Self> {
        let words: Vec<_> = str::from_utf8(data).ok()?.strip_prefix(PREFIX)?.split('/').collect();
        let menu = |group: &str, step| Some(Self::Menu(group.parse().ok()?, step));
        match words[..] {
            ["obey", entry] => entry.parse().ok().map(Self::Obey),
            ["dismiss", entry] => entry.parse().ok().map(Self::Dismiss),
            ["ham", entry] => entry.parse().ok().map(Self::NotSpam),
            ["groups"] => Some(Self::Groups),
            ["menu", group] => menu(group, MenuStep::Sections),
            ["menu", group, section] => menu(group, MenuStep::Section(section.parse().ok()?)),
            ["set", group, key] => menu(group, MenuStep::Choices(settings::find(key)?)),
            ["set", group, key, value] => menu(group, MenuStep::Set(settings::find(key)?, value.into())),
            ["review", picture, revision, step] => {
                Some(Self::Review(picture.parse().ok()?, revision.parse().ok()?, step.parse().ok()?))
            }
            ["review"] => Some(Self::ReviewNext),
            _ => None,
        }
    }

    pub fn labelled(&self, text: String) -> Button {
        Button { text, data: self.to_string() }
    }
}

impl fmt::Display for ButtonData {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(PREFIX)?;
        match self {
            Self::Obey(entry) => write!(f, "obey/{entry}"),
            Self::Dismiss(entry) => write!(f, "dismiss/{entry}"),
            Self::NotSpam(entry) => write!(f, "ham/{entry}"),
            Self::Groups => f.write_str("groups"),
            Self::Menu(group, MenuStep::Sections) => write!(f, "menu/{group}"),
            Self::Menu(group, MenuStep::Section(section)) => write!(f, "menu/{group}/{section}"),
            Self::Menu(group, MenuStep::Choices(setting)) => write!(f, "set/{group}/{}", setting.key),
            Self::Menu(group, MenuStep::Set(setting, value)) => {
                write!(f, "set/{group}/{}/{value}", setting.key)
            }
            Self::Review(picture, revision, step) => write!(f, "review/{picture}/{revision}/{step}"),
            Self::ReviewNext => f.write_str("review"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_button_is_read_back_and_fits_telegrams_64_bytes() {
        let group = GroupId(-3_999_999_999_999);
        let values = |setting: &'static Setting| {
            let chat = (setting.kind == settings::Kind::Chat).then(|| group.to_string());
            let all = setting.offers().iter().map(|value| value.to_string()).chain(chat);
            all.map(move |value| MenuStep::Set(setting, value)).chain([MenuStep::Choices(setting)])
        };
        let steps = settings::open_to_admins().flat_map(values);
        let steps =
            steps.chain(Section::ALL.iter().copied().map(MenuStep::Section)).chain([MenuStep::Sections]);
        let reviews =
            ReviewStep::ALL.iter().map(|step| ButtonData::Review(PictureId(1 << 40), 1 << 40, *step));
        let others = [ButtonData::Obey, ButtonData::Dismiss, ButtonData::NotSpam].map(|of| of(i64::MAX));
        let all = steps.map(|step| ButtonData::Menu(group, step)).chain(reviews).chain(others);
        for data in all.chain([ButtonData::Groups, ButtonData::ReviewNext]) {
            let text = data.to_string();
            assert!(text.len() <= 64, "{text}");
            assert_eq!(ButtonData::read(text.as_bytes()), Some(data));
        }
    }

    #[test]
    fn anything_else_is_no_button() {
        for data in ["", "ethos:1:0", "ethos/", "ethos/menu/0", "ethos/menu/7", "ethos/set/-1/nothing/true"] {
            assert_eq!(ButtonData::read(data.as_bytes()), None, "{data}");
        }
    }
}
