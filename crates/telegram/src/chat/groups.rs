//! What Telegram says about a group as a whole.

use ethos_domain::GroupId;
use ethos_moderation::chat::GroupFacts;
use grammers_client::tl::{
    enums::{self, ChatFull, ChatParticipants},
    functions::{channels::GetFullChannel, messages::GetFullChat},
    types,
};

use super::TelegramChat;
use crate::{link::Answer, translate::Peers};

impl TelegramChat {
    pub(super) async fn full(&self, group: GroupId) -> Answer<types::messages::ChatFull> {
        let enums::messages::ChatFull::Full(full) = if group.is_basic() {
            self.link.call(&GetFullChat { chat_id: group.bare() }).await?
        } else {
            self.link.call(&GetFullChannel { channel: self.link.channel(group).await }).await?
        };
        self.link.remember(&full.users, &full.chats);
        Ok(full)
    }

    pub(super) async fn group_facts(&self, id: GroupId) -> Answer<GroupFacts> {
        let full = self.full(id).await?;
        let peers = Peers::new(&full.users, &full.chats);
        let mut facts = GroupFacts {
            group: peers.group(id),
            linked_channel: None,
            members: member_count(&full.full_chat),
            migration: peers.successor(id).map(|to| (id, to)),
        };
        if let ChatFull::ChannelFull(channel) = &full.full_chat {
            self.progress.see_channel(channel.id, channel.pts).await;
            facts.linked_channel = channel.linked_chat_id.map(|linked| GroupId::channel(linked).into());
            facts.migration = channel.migrated_from_chat_id.map(|from| (GroupId::basic(from), id));
        }
        Ok(facts)
    }
}

fn member_count(full: &ChatFull) -> Option<u64> {
    match full {
        ChatFull::ChannelFull(channel) => channel.participants_count?.try_into().ok(),
        ChatFull::Full(types::ChatFull { participants: ChatParticipants::Participants(list), .. }) => {
            Some(list.participants.len() as u64)
        }
        _ => None,
    }
}
