//! Reads a message: who really sent it, and what it really replies to.

use std::collections::HashMap;

use ethos_domain::{Group, GroupId, GroupKind, MessageId, Party, SenderId, Timestamp};
use ethos_moderation::chat::{Message, Origin};
use grammers_client::tl::{
    enums::{self, Chat, Peer},
    types,
};

use super::content::{self, Content};

/// The people and chats that came with an answer or a batch of updates.
pub struct Peers<'a> {
    users: HashMap<SenderId, &'a types::User>,
    chats: HashMap<GroupId, &'a Chat>,
}

impl<'a> Peers<'a> {
    pub fn new(users: &'a [enums::User], chats: &'a [Chat]) -> Self {
        let users = users.iter().filter_map(|user| match user {
            enums::User::User(user) => Some((SenderId(user.id), user)),
            enums::User::Empty(_) => None,
        });
        let chats = chats.iter().filter_map(|chat| match chat {
            Chat::Chat(basic) => Some((GroupId::basic(basic.id), chat)),
            Chat::Channel(channel) => Some((GroupId::channel(channel.id), chat)),
            _ => None,
        });
        Self { users: users.collect(), chats: chats.collect() }
    }

    pub fn group(&self, id: GroupId) -> Group {
        let (title, kind) = match self.chats.get(&id) {
            Some(Chat::Chat(chat)) => (&chat.title, GroupKind::Basic),
            Some(Chat::Channel(chat)) if chat.broadcast => (&chat.title, GroupKind::Channel),
            Some(Chat::Channel(chat)) if chat.forum => (&chat.title, GroupKind::Forum),
            Some(Chat::Channel(chat)) => (&chat.title, GroupKind::Supergroup),
            _ => return Group::unknown(id),
        };
        Group { id, title: Some(title.clone()), kind: Some(kind) }
    }

    /// The supergroup that a basic group has become.
    pub fn successor(&self, id: GroupId) -> Option<GroupId> {
        match self.chats.get(&id)? {
            Chat::Chat(types::Chat { migrated_to: Some(enums::InputChannel::Channel(to)), .. }) => {
                Some(GroupId::channel(to.channel_id))
            }
            _ => None,
        }
    }

    pub fn party(&self, id: SenderId) -> Party {
        let name = match self.users.get(&id) {
            Some(user) => [&user.first_name, &user.last_name]
                .into_iter()
                .flatten()
                .cloned()
                .collect::<Vec<_>>()
                .join(" "),
            None => self.group(GroupId(id.0)).title.unwrap_or_default(),
        };
        Party { id, name }
    }

    /// `None` for a private chat. With it comes the id of a page whose preview Telegram has yet to make.
    pub fn message(&self, message: &types::Message) -> Option<(Message, Option<i64>)> {
        let (content, origin) = (content::of_message(message), origin(message));
        let pending_preview = content.pending_preview;
        let from = match origin {
            Origin::GuestBot(_) => &message.guestchat_via_from,
            _ => &message.from_id,
        };
        let from = from.as_ref().filter(|_| !message.post);
        let (reply_to, topic) = reply(&message.reply_to, &message.peer_id);
        let post = Message {
            edited_at: message.edit_date.map(Timestamp::from_seconds),
            is_edit_hidden: message.edit_hide,
            is_by_a_bot: message.via_bot_id.is_some() || message.guestchat_via_from.is_some(),
            has_reactions: message
                .reactions
                .as_ref()
                .is_some_and(|enums::MessageReactions::Reactions(all)| !all.results.is_empty()),
            text: message.message.clone(),
            mentions: mentions(message),
            reply_to,
            topic,
            album: message.grouped_id,
            origin,
            ..self.post(&message.peer_id, from, (message.id, message.date), content)?
        };
        Some((post, pending_preview))
    }

    /// A notice that shows words or a picture of someone's choosing is their post.
    pub fn notice(&self, notice: &types::MessageService) -> Option<Message> {
        let (from, (_, topic)) = (notice.from_id.as_ref(), reply(&notice.reply_to, &notice.peer_id));
        let post = self.post(&notice.peer_id, from, (notice.id, notice.date), content::of_notice(notice)?)?;
        Some(Message { topic, ..post })
    }

    fn post(
        &self,
        chat: &Peer,
        from: Option<&Peer>,
        (id, date): (i32, i32),
        content: Content,
    ) -> Option<Message> {
        let group = self.group(group_id(chat)?);
        // A channel's post may be signed, but only an admin can have made it.
        let sender =
            from.filter(|_| group.kind != Some(GroupKind::Channel)).map_or(group.id.into(), sender_id);
        let Content {
            media_text,
            links,
            buttons,
            quote,
            preview,
            contact,
            pictures,
            is_cut_short,
            pending_preview: _,
        } = content;
        Some(Message {
            group,
            id: MessageId(id),
            sender: self.party(sender),
            sent_at: Timestamp::from_seconds(date),
            edited_at: None,
            is_edit: false,
            is_edit_hidden: false,
            is_by_a_bot: false,
            has_reactions: false,
            is_cut_short,
            text: String::new(),
            media_text,
            links,
            quote,
            buttons,
            preview,
            contact,
            mentions: Vec::new(),
            reply_to: None,
            topic: None,
            album: None,
            origin: Origin::Written,
            pictures,
        })
    }
}

/// `None` for a person, and for a number that no group can have.
pub fn group_id(peer: &Peer) -> Option<GroupId> {
    GroupId(sender_id(peer).0).checked().ok()
}

/// A group, or the private chat with a person.
pub fn chat_id(peer: &Peer) -> GroupId {
    GroupId(sender_id(peer).0)
}

pub fn sender_id(peer: &Peer) -> SenderId {
    match peer {
        Peer::User(user) => SenderId(user.user_id),
        Peer::Chat(chat) => GroupId::basic(chat.chat_id).into(),
        Peer::Channel(channel) => GroupId::channel(channel.channel_id).into(),
    }
}

fn mentions(message: &types::Message) -> Vec<Party> {
    let mention = |entity: &enums::MessageEntity| {
        let enums::MessageEntity::MentionName(mention) = entity else { return None };
        let units: Vec<_> = message
            .message
            .encode_utf16()
            .skip(mention.offset.try_into().ok()?)
            .take(mention.length.try_into().ok()?)
            .collect();
        Some(Party { id: SenderId(mention.user_id), name: String::from_utf16_lossy(&units) })
    };
    message.entities.iter().flatten().filter_map(mention).collect()
}

fn origin(message: &types::Message) -> Origin {
    let Some(enums::MessageFwdHeader::Header(forward)) = &message.fwd_from else {
        let guest = message.from_id.as_ref().filter(|_| message.guestchat_via_from.is_some());
        return guest.map_or(Origin::Written, |bot| Origin::GuestBot(sender_id(bot)));
    };
    let is_copied_by_telegram = matches!(forward.saved_from_peer, Some(Peer::Channel(_)))
        && forward.saved_from_peer == message.from_id;
    if is_copied_by_telegram { Origin::LinkedChannel } else { Origin::Forwarded }
}

/// The message replied to, and the topic. A plain post in a topic "replies" to the topic itself.
fn reply(header: &Option<enums::MessageReplyHeader>, chat: &Peer) -> (Option<MessageId>, Option<MessageId>) {
    let Some(enums::MessageReplyHeader::Header(header)) = header else { return (None, None) };
    let is_here = header.reply_to_peer_id.as_ref().is_none_or(|peer| peer == chat);
    let target = header.reply_to_msg_id.filter(|_| is_here);
    let topic = header.reply_to_top_id.or(target).filter(|_| header.forum_topic);
    (target.filter(|_| target != topic).map(MessageId), topic.map(MessageId))
}
