//! The menu that Telegram's apps open when someone types a slash.

use ethos_moderation::chat::Audience;
use grammers_client::tl::{enums::BotCommandScope, functions::bots, types};

use crate::link::{Answer, Link};

pub async fn set(link: &Link, audience: Audience, commands: &[(&str, String)]) -> Answer<()> {
    let scope = match audience {
        Audience::PrivateChats => BotCommandScope::Users,
        Audience::AllAdmins => BotCommandScope::ChatAdmins,
        Audience::MembersOf(group) => {
            types::BotCommandScopePeer { peer: link.peer(group.into()).await }.into()
        }
        Audience::AdminsOf(group) => {
            types::BotCommandScopePeerAdmins { peer: link.peer(group.into()).await }.into()
        }
    };
    let command = |(name, description): &(&str, String)| {
        types::BotCommand { ephemeral: false, command: (*name).into(), description: description.clone() }
            .into()
    };
    // With no language it holds whatever the reader's app is set to.
    let lang_code = String::new();
    if commands.is_empty() {
        link.call(&bots::ResetBotCommands { scope, lang_code }).await.map(drop)
    } else {
        link.call(&bots::SetBotCommands {
            scope,
            lang_code,
            commands: commands.iter().map(command).collect(),
        })
        .await
        .map(drop)
    }
}
