//! What people do short of posting: pressing a button, reacting, and asking to join.

use ethos_domain::{MessageId, SenderId, Timestamp};
use ethos_moderation::chat::{Event, Press};
use grammers_client::tl::enums::{Reaction, Update};

use super::messages::{Peers, chat_id, group_id, sender_id};

pub fn event(update: &Update, peers: &Peers<'_>) -> Option<Event> {
    Some(match update {
        Update::BotCallbackQuery(query) => Event::Pressed(Press {
            id: query.query_id,
            chat: chat_id(&query.peer),
            message: MessageId(query.msg_id),
            who: SenderId(query.user_id),
            data: query.data.clone().unwrap_or_default(),
        }),
        Update::BotChatInviteRequester(request) => Event::AskedToJoin {
            group: group_id(&request.peer)?,
            who: peers.party(SenderId(request.user_id)),
            bio: request.about.clone(),
            at: Timestamp::from_seconds(request.date),
        },
        Update::BotMessageReaction(change) => {
            let added =
                change.new_reactions.iter().filter(|reaction| !change.old_reactions.contains(reaction));
            let emoji = |reaction: &Reaction| {
                if let Reaction::Emoji(emoji) = reaction { Some(emoji.emoticon.clone()) } else { None }
            };
            Event::Reacted {
                group: group_id(&change.peer)?,
                message: MessageId(change.msg_id),
                who: sender_id(&change.actor),
                adds_any: added.clone().next().is_some(),
                emojis: added.filter_map(emoji).collect(),
                at: Timestamp::from_seconds(change.date),
            }
        }
        _ => return None,
    })
}
