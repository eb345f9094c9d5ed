//! The one list of the commands that a bot obeys in a group.

use crate::AdminRight;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    Md5Add,
    Md5Report,
    Lang,
    FlagUser,
    UnflagUser,
    Spam,
    Ban,
    Mute,
    Unban,
    Unmute,
    Allow,
    Disallow,
    Status,
    Settings,
    Help,
    Report,
}

impl Command {
    /// A flag's subject is not to learn of it.
    pub fn is_always_discreet(self) -> bool {
        matches!(self, Self::FlagUser | Self::UnflagUser)
    }

    /// Other bots answer these too, so `short_commands` says whether they need the bot's name.
    pub fn is_short(self) -> bool {
        !matches!(self, Self::Md5Add | Self::Md5Report | Self::Lang | Self::FlagUser | Self::UnflagUser)
    }

    /// All the others are for admins.
    pub fn is_for_members(self) -> bool {
        self == Self::Report
    }

    /// The rights that an admin must have themselves. The bot lends nobody its own.
    pub fn needs(self) -> &'static [AdminRight] {
        match self {
            Self::Spam => &[AdminRight::Delete, AdminRight::Ban],
            Self::Ban | Self::Mute | Self::Unban | Self::Unmute | Self::Allow | Self::Disallow => {
                &[AdminRight::Ban]
            }
            Self::Settings => &[AdminRight::Info],
            _ => &[],
        }
    }
}

pub struct Definition {
    pub command: Command,
    pub name: &'static str,
    pub arguments: &'static str,
    pub help: &'static str,
}

const fn command(
    command: Command,
    name: &'static str,
    arguments: &'static str,
    help: &'static str,
) -> Definition {
    Definition { command, name, arguments, help }
}

/// `/help` and Telegram's menu of commands follow from this table, and docs/commands.md is tested against it.
#[rustfmt::skip]
pub const COMMANDS: &[Definition] = &[
    command(Command::Spam, "spam", "[reason]", "As a reply: deletes the post and its sender's other posts, bans and flags the sender, and reports its pictures"),
    command(Command::Ban, "ban", "[@username or id] [time] [reason]", "Bans that person, or whoever is replied to"),
    command(Command::Mute, "mute", "[@username or id] [time] [reason]", "Mutes them"),
    command(Command::Unban, "unban", "[@username or id]", "Lifts their ban"),
    command(Command::Unmute, "unmute", "[@username or id]", "Lifts their mute"),
    command(Command::Allow, "allow", "[@username or id]", "Exempts them from every protection in the group"),
    command(Command::Disallow, "disallow", "[@username or id]", "Ends that"),
    command(Command::Status, "status", "", "Says what is on, which rights the bot lacks, and how much it removed in the last week"),
    command(Command::Settings, "settings", "", "Opens the group's settings in private"),
    command(Command::Help, "help", "", "Lists the commands that you may use"),
    command(Command::Report, "report", "", "For any member, as a reply, where `member_reports` is on: tells the admins about the post"),
    command(Command::Md5Add, "md5add", "[-d description] [-l labels] [-a action] [--album]", "As a reply to a picture: saves it as pending, for an operator to review"),
    command(Command::Md5Report, "md5report", "[-l labels] [-a action] [--album]", "The same, with the description `REVIEW USER SUBMISSION`"),
    command(Command::Lang, "lang", "code", "Sets the [language](settings.md#languages) that the bot speaks in the group"),
    command(Command::FlagUser, "flaguser", "[@username or id] reason", "[Flags](people.md#flags) that member, or whoever is replied to. `!flaguser` works too"),
    command(Command::UnflagUser, "unflaguser", "[@username or id]", "Withdraws the group's flag on them"),
];
