//! Gives Telegram the menu of commands, so that each is offered to those who may use it.

use ethos_domain::{
    CommandMenu, GroupId,
    commands::{COMMANDS, Command},
};

use crate::{
    chat::{Audience, Chat, ChatResult},
    texts::{Language, offered_to_admins},
};

/// For one group, or for all that have none of their own. With no `menu` the group's own is taken away.
pub async fn set(chat: &dyn Chat, group: Option<GroupId>, menu: Option<CommandMenu>) -> ChatResult<()> {
    let language = menu.as_ref().map(|menu| Language::of(&menu.language));
    let has_member_reports = menu.is_some_and(|menu| menu.has_member_reports);
    let (admins, others, is_for_others): (_, _, &(dyn Fn(Command) -> bool + Sync)) = match group {
        Some(group) => (Audience::AdminsOf(group), Audience::MembersOf(group), &|command| {
            has_member_reports && command.is_for_members()
        }),
        None => (Audience::AllAdmins, Audience::PrivateChats, &|command| {
            matches!(command, Command::Settings | Command::Help)
        }),
    };
    let for_others = COMMANDS.iter().filter(|known| is_for_others(known.command)).collect();
    for (audience, commands) in
        [(admins, offered_to_admins(has_member_reports).collect::<Vec<_>>()), (others, for_others)]
    {
        let entries: Vec<_> =
            commands.iter().filter_map(|known| Some((known.name, language?.command(known)))).collect();
        chat.set_commands(audience, &entries).await?;
    }
    Ok(())
}
