//! The commands that a bot obeys in a group. The table here is the only list of them.

mod arguments;
mod target;
mod typos;
mod vocabulary;

use crate::Details;
pub use target::Target;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    Md5Add,
    Md5Report,
    Lang,
    FlagUser,
    UnflagUser,
}

impl Command {
    /// A flag's subject is not to learn of it.
    pub fn is_always_discreet(self) -> bool {
        matches!(self, Self::FlagUser | Self::UnflagUser)
    }
}

pub struct Definition {
    pub command: Command,
    pub name: &'static str,
    pub arguments: &'static str,
    pub help: &'static str,
}

/// Every command is for the group's admins only. docs/commands.md is tested against this table.
pub const COMMANDS: &[Definition] = &[
    Definition {
        command: Command::Md5Add,
        name: "md5add",
        arguments: "[-d description] [-l labels] [-a action] [--album]",
        help: "As a reply to a picture: saves it as pending, for an operator to review",
    },
    Definition {
        command: Command::Md5Report,
        name: "md5report",
        arguments: "[-l labels] [-a action] [--album]",
        help: "The same, with the description `REVIEW USER SUBMISSION`",
    },
    Definition {
        command: Command::Lang,
        name: "lang",
        arguments: "code",
        help: "Sets the [language](settings.md#languages) that the bot speaks in the group",
    },
    Definition {
        command: Command::FlagUser,
        name: "flaguser",
        arguments: "[@username or id] reason",
        help: "[Flags](people.md#flags) that member, or whoever is replied to. `!flaguser` works too",
    },
    Definition {
        command: Command::UnflagUser,
        name: "unflaguser",
        arguments: "[@username or id]",
        help: "Withdraws the group's flag on them",
    },
];

/// A message that starts with a known command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Invocation<'a> {
    pub command: Command,
    pub name: &'static str,
    /// The bot named in `/command@bot`.
    pub addressee: Option<&'a str>,
    pub arguments: &'a str,
}

impl<'a> Invocation<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        let text = text.trim_start();
        let (name, rest) = split_word(text.strip_prefix(['/', '!'])?);
        let (addressee, arguments) = match rest.strip_prefix('@').map(split_word) {
            Some((addressee, arguments)) => (Some(addressee), arguments),
            None => (None, rest),
        };
        let known = COMMANDS.iter().find(|known| known.name.eq_ignore_ascii_case(name))?;
        let is_a_command = text.starts_with('/') || known.command.is_always_discreet();
        is_a_command.then_some(Self { command: known.command, name: known.name, addressee, arguments })
    }

    /// Whom a flag is about, and the words after that.
    pub fn target(&self, is_reply: bool) -> Option<(Target<'a>, &'a str)> {
        target::split(self.arguments.trim(), is_reply)
    }

    /// The record that the arguments ask for, with the defaults wherever they leave doubt.
    pub fn details(&self) -> Details {
        let typed = arguments::split(self.arguments);
        let description = match self.command {
            Command::Md5Report => Details::USER_SUBMISSION.into(),
            _ => Details::tidy(&typed.description),
        };
        let action = vocabulary::action(&typed.action).unwrap_or_default();
        Details { description, labels: vocabulary::labels(&typed.labels).0, action }
    }

    /// What [`Self::details`] had to leave out.
    pub fn not_understood(&self) -> NotUnderstood {
        let typed = arguments::split(self.arguments);
        let action = Some(typed.action).filter(|text| !text.is_empty() && vocabulary::action(text).is_none());
        NotUnderstood { action, labels: vocabulary::labels(&typed.labels).1 }
    }

    pub fn is_for_album(&self) -> bool {
        arguments::split(self.arguments).is_for_album
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct NotUnderstood {
    pub action: Option<String>,
    pub labels: Vec<String>,
}

fn split_word(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len()))
}

#[cfg(test)]
mod tests;
