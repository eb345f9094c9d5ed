//! Bots' menus of commands, and which of them a person's app shows.

use grammers_tl_types::{
    enums::{BotCommand, BotCommandScope},
    functions::bots::{ResetBotCommands, SetBotCommands},
};

use super::Request;
use crate::{Refusal, Sandbox, refuse, world::Scope};

const MOST_COMMANDS: usize = 100;

impl Sandbox {
    /// Each command's name and description. The narrowest menu that the bot has set is the one that is shown.
    /// `chat` is a group, or the person for their private chat.
    pub fn command_menu(&self, bot: i64, chat: i64, who: i64) -> Vec<(String, String)> {
        let world = self.shared.world.lock();
        let scopes = match world.groups.get(&chat) {
            Some(group) if group.is_admin(who) => {
                vec![Scope::AdminsOf(chat), Scope::Chat(chat), Scope::AllAdmins, Scope::AllGroups]
            }
            Some(_) => vec![Scope::Chat(chat), Scope::AllGroups],
            None => vec![Scope::Chat(chat), Scope::PrivateChats],
        };
        let menu = |scope| world.bots.get(&bot)?.menus.get(&scope).cloned();
        scopes.into_iter().chain([Scope::Everyone]).find_map(menu).unwrap_or_default()
    }
}

impl Request<'_> {
    pub(super) fn set_commands(&mut self, request: SetBotCommands) -> Result<bool, Refusal> {
        let is_a_name = |name: &str| {
            (1..=32).contains(&name.len())
                && name.bytes().all(|b| b.is_ascii_lowercase() || b.is_ascii_digit() || b == b'_')
        };
        let checked = |BotCommand::Command(entry): BotCommand| match entry.description.chars().count() {
            _ if !is_a_name(&entry.command) => Err(refuse(400, "BOT_COMMAND_INVALID")),
            1..=256 => Ok((entry.command, entry.description)),
            _ => Err(refuse(400, "BOT_COMMAND_DESCRIPTION_INVALID")),
        };
        if request.commands.len() > MOST_COMMANDS {
            return Err(refuse(400, "BOT_COMMANDS_TOO_MUCH"));
        }
        let (scope, menu) = (
            self.scope(&request.scope)?,
            request.commands.into_iter().map(checked).collect::<Result<_, _>>()?,
        );
        self.world.account(self.bot)?.menus.insert(scope, menu);
        Ok(true)
    }

    pub(super) fn reset_commands(&mut self, request: ResetBotCommands) -> Result<bool, Refusal> {
        let scope = self.scope(&request.scope)?;
        self.world.account(self.bot)?.menus.remove(&scope);
        Ok(true)
    }

    fn scope(&self, scope: &BotCommandScope) -> Result<Scope, Refusal> {
        let group = |peer| Ok(self.own_group(self.peer(peer)?)?.group.id);
        match scope {
            BotCommandScope::Default => Ok(Scope::Everyone),
            BotCommandScope::Users => Ok(Scope::PrivateChats),
            BotCommandScope::Chats => Ok(Scope::AllGroups),
            BotCommandScope::ChatAdmins => Ok(Scope::AllAdmins),
            BotCommandScope::Peer(of) => group(&of.peer).map(Scope::Chat),
            BotCommandScope::PeerAdmins(of) => group(&of.peer).map(Scope::AdminsOf),
            BotCommandScope::PeerUser(_) => Err(refuse(400, "METHOD_NOT_IN_SANDBOX")),
        }
    }
}
