//! The commands that a bot obeys in a group. The table here is the only list of them.

mod arguments;
mod typos;
mod vocabulary;

use crate::Details;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    Md5Add,
    Md5Report,
    Lang,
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
        arguments: "[-d description] [-l labels] [-a action]",
        help: "As a reply to a picture: saves it as pending, for an operator to review",
    },
    Definition {
        command: Command::Md5Report,
        name: "md5report",
        arguments: "[-l labels] [-a action]",
        help: "The same, with the description `REVIEW USER SUBMISSION`",
    },
    Definition {
        command: Command::Lang,
        name: "lang",
        arguments: "code",
        help: "Sets the [language](settings.md#languages) that the bot speaks in the group",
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
        let (name, rest) = split_word(text.trim_start().strip_prefix('/')?);
        let (addressee, arguments) = match rest.strip_prefix('@').map(split_word) {
            Some((addressee, arguments)) => (Some(addressee), arguments),
            None => (None, rest),
        };
        let known = COMMANDS.iter().find(|known| known.name.eq_ignore_ascii_case(name))?;
        Some(Self { command: known.command, name: known.name, addressee, arguments })
    }

    /// The record that the arguments ask for, with the defaults wherever they leave doubt.
    pub fn details(&self) -> Details {
        let typed = arguments::split(self.arguments);
        let description = match self.command {
            Command::Md5Report => Details::USER_SUBMISSION.into(),
            _ => Details::tidy(&typed.description),
        };
        let action = vocabulary::action(&typed.action).unwrap_or_default();
        Details { description, labels: vocabulary::labels(&typed.labels), action }
    }
}

fn split_word(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len()))
}

#[cfg(test)]
mod tests;
