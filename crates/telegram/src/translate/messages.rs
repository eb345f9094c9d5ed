//! Reads a message: who really sent it, and what it really replies to.

use std::collections::HashMap;

use ethos_domain::{Group, GroupId, GroupKind, MessageId, Party, SenderId, Timestamp};
use ethos_moderation::chat::{Message, Origin};
use grammers_client::tl::{
    enums::{self, Chat, Peer},
    types,
};

use super::pictures;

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

    /// `None` for a private chat.
    pub fn message(&self, message: &types::Message) -> Option<Message> {
        let group = self.group(group_id(&message.peer_id)?);
        // A channel's post may be signed, but only an admin can have made it.
        let is_channel_post = message.post || group.kind == Some(GroupKind::Channel);
        let sender = message.from_id.as_ref().filter(|_| !is_channel_post).map_or(group.id.into(), sender_id);
        let (reply_to, topic) = reply(message);
        Some(Message {
            id: MessageId(message.id),
            sender: self.party(sender),
            sent_at: Timestamp::from_seconds(message.date),
            edited_at: message.edit_date.map(Timestamp::from_seconds),
            is_edit: false,
            text: message.message.clone(),
            links: links(message),
            mentions: mentions(message),
            quote: quote(message).unwrap_or_default(),
            buttons: buttons(message)
                .filter(|button| !matches!(button.r#type, enums::InlineButtonType::Url(_)))
                .map(|button| button.text.clone())
                .collect(),
            preview: preview(message).and_then(|page| page.title.clone()).unwrap_or_default(),
            contact: match &message.media {
                Some(enums::MessageMedia::Contact(contact)) => contact.phone_number.clone(),
                _ => String::new(),
            },
            reply_to,
            topic,
            album: message.grouped_id,
            origin: origin(message),
            pictures: pictures::of(message),
            group,
        })
    }
}

pub fn group_id(peer: &Peer) -> Option<GroupId> {
    let id = sender_id(peer);
    (!id.is_person()).then_some(GroupId(id.0))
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

fn links(message: &types::Message) -> Vec<String> {
    let behind_words = message.entities.iter().flatten().filter_map(|entity| match entity {
        enums::MessageEntity::TextUrl(link) => Some(link.url.clone()),
        _ => None,
    });
    let behind_buttons = buttons(message).filter_map(|button| match &button.r#type {
        enums::InlineButtonType::Url(link) => Some(format!("{} ({})", link.url, button.text)),
        _ => None,
    });
    // A preview can be of an address that is nowhere in the text.
    let previewed = preview(message)
        .map(|page| page.url.clone())
        .filter(|url| !url.is_empty() && !message.message.contains(url));
    behind_words.chain(behind_buttons).chain(previewed).collect()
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

fn buttons(message: &types::Message) -> impl Iterator<Item = &types::KeyboardInlineButton> {
    let rows = match &message.reply_markup {
        Some(enums::ReplyMarkup::ReplyInlineMarkup(keyboard)) => &keyboard.rows[..],
        _ => &[],
    };
    rows.iter()
        .flat_map(|enums::KeyboardInlineButtonRow::Row(row)| &row.buttons)
        .map(|enums::KeyboardInlineButton::Button(button)| button)
}

fn preview(message: &types::Message) -> Option<&types::WebPage> {
    match &message.media {
        Some(enums::MessageMedia::WebPage(types::MessageMediaWebPage {
            webpage: enums::WebPage::Page(page),
            ..
        })) => Some(page),
        _ => None,
    }
}

fn quote(message: &types::Message) -> Option<String> {
    let Some(enums::MessageReplyHeader::Header(header)) = &message.reply_to else { return None };
    header.quote_text.clone()
}

fn origin(message: &types::Message) -> Origin {
    let Some(enums::MessageFwdHeader::Header(forward)) = &message.fwd_from else { return Origin::Written };
    let is_copied_by_telegram = matches!(forward.saved_from_peer, Some(Peer::Channel(_)))
        && forward.saved_from_peer == message.from_id;
    if is_copied_by_telegram { Origin::LinkedChannel } else { Origin::Forwarded }
}

/// The message replied to, and the topic. A plain post in a topic "replies" to the topic itself.
fn reply(message: &types::Message) -> (Option<MessageId>, Option<MessageId>) {
    let Some(enums::MessageReplyHeader::Header(header)) = &message.reply_to else { return (None, None) };
    let is_here = header.reply_to_peer_id.as_ref().is_none_or(|peer| *peer == message.peer_id);
    let target = header.reply_to_msg_id.filter(|_| is_here);
    let topic = header.reply_to_top_id.or(target).filter(|_| header.forum_topic);
    (target.filter(|_| target != topic).map(MessageId), topic.map(MessageId))
}
