//! The commands that a bot obeys in a group, and how their arguments are read.

mod arguments;
mod table;
mod target;
mod times;
mod typos;
mod vocabulary;

use serde::{Deserialize, Serialize};
pub use table::{COMMANDS, Command, Definition};
pub use target::Target;
pub use times::{BadTime, split_time};

use crate::{BotId, Details, GroupId, MessageId, Party, Timestamp};

/// A command that waits for an admin to press a button: an anonymous admin's own, or the `/spam` that a member's
/// report asks for. It is stored as JSON, so names must not change.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct WaitingCommand {
    pub bot: BotId,
    pub group: GroupId,
    pub message: MessageId,
    pub sender: Party,
    pub sent_at: Timestamp,
    pub text: String,
    pub mentions: Vec<Party>,
    pub reply_to: Option<MessageId>,
    pub topic: Option<MessageId>,
    pub is_a_members_report: bool,
}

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

    /// Whom it is about, and the words after that.
    pub fn target(&self, is_reply: bool) -> Option<(Target<'a>, &'a str)> {
        // The 2 of "2 hours" is nobody's id, but the number in "5000000010 second account" is.
        let is_named = Target::at_start_of(self.arguments).is_some();
        let takes_a_time = matches!(self.command, Command::Ban | Command::Mute);
        if takes_a_time && !is_named && matches!(split_time(self.arguments), Ok((Some(_), _))) {
            return is_reply.then_some((Target::Replied, self.arguments.trim()));
        }
        target::split(self.arguments.trim(), is_reply)
    }

    /// The record that the arguments ask for, with the defaults wherever they leave doubt.
    pub fn details(&self) -> Details {
        let typed = arguments::split(if self.command == Command::Spam { "" } else { self.arguments });
        let description = match self.command {
            Command::Md5Report | Command::Spam => Details::USER_SUBMISSION.into(),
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
