//! Messages and their updates in Telegram's types.

use grammers_tl_types::{
    enums::{self, MessageAction, MessageMedia, Update},
    types,
};

use super::{View, access_hash, contents, peer};
use crate::{
    Content, Kind, Media, Notice, Post,
    media::Size,
    world::{CHANNEL_BASE, Change},
};

impl View<'_> {
    /// What this bot adds to the group's message ids.
    pub fn id_offset(&self) -> i32 {
        let account = self.world.bots.get(&self.bot).filter(|_| self.group.kind == Kind::Basic);
        account.map_or(0, |account| account.id_offset)
    }

    /// Who sent the messages that these changes are about.
    pub fn senders(&self, changes: impl IntoIterator<Item = Change>) -> Vec<i64> {
        let post = |change| match change {
            Change::Posted(id) | Change::Edited(id) => self.group.posts.get(&id),
            Change::Deleted(_) | Change::Previewed(_) => None,
        };
        let mentioned = |post: &Post| match post.content {
            Content::Notice(Notice::Added(other) | Notice::MigratedTo(other)) => vec![post.from, other],
            _ => [post.from].into_iter().chain(post.extras.summoned_by).collect(),
        };
        changes.into_iter().filter_map(post).flat_map(mentioned).collect()
    }

    /// `None` if the message has been deleted since.
    pub fn update(&self, change: Change, pts: i32) -> Option<Update> {
        let (channel_id, pts_count) = (self.group.bare_id(), 1);
        Some(match (change, self.group.kind == Kind::Basic) {
            (Change::Previewed(id), _) => {
                let Content::LatePreview(media) = &self.group.posts.get(&id)?.content else { return None };
                types::UpdateChannelWebPage { channel_id, webpage: self.page(media), pts, pts_count }.into()
            }
            (Change::Posted(id), true) => {
                types::UpdateNewMessage { message: self.message(id)?, pts, pts_count }.into()
            }
            (Change::Edited(id), true) => {
                types::UpdateEditMessage { message: self.message(id)?, pts, pts_count }.into()
            }
            (Change::Deleted(id), true) => {
                types::UpdateDeleteMessages { messages: vec![id + self.id_offset()], pts, pts_count }.into()
            }
            (Change::Posted(id), false) => {
                types::UpdateNewChannelMessage { message: self.message(id)?, pts, pts_count }.into()
            }
            (Change::Edited(id), false) => {
                types::UpdateEditChannelMessage { message: self.message(id)?, pts, pts_count }.into()
            }
            (Change::Deleted(id), false) => {
                types::UpdateDeleteChannelMessages { channel_id, messages: vec![id], pts, pts_count }.into()
            }
        })
    }

    /// A long article is cut short.
    pub fn message(&self, id: i32) -> Option<enums::Message> {
        let mut message = self.whole_message(id)?;
        if let (enums::Message::Message(message), Content::Article { paragraphs, is_long: true, .. }) =
            (&mut message, &self.group.posts.get(&id)?.content)
        {
            message.rich_message = Some(contents::article(paragraphs.get(..1)?, Vec::new(), true));
        }
        Some(message)
    }

    pub fn whole_message(&self, id: i32) -> Option<enums::Message> {
        let post = self.group.posts.get(&id)?;
        let (id, chat) = (id + self.id_offset(), peer(self.group.id));
        let is_channel = self.group.kind == Kind::Channel;
        let from_id = (post.from != self.group.id && !is_channel).then(|| peer(post.from));
        let media = match &post.content {
            Content::Notice(notice) => {
                return Some(
                    types::MessageService {
                        from_id,
                        reply_to: self.reply_header(post),
                        ..minimal!(0, id, chat, post.date, action(*notice, &post.text))
                    }
                    .into(),
                );
            }
            Content::Text | Content::Quote(_) | Content::Article { .. } => None,
            Content::Card(name) => Some(MessageMedia::Contact(minimal!(String::new(), name.clone()))),
            Content::Poll(lines) => contents::poll(id.into(), lines),
            Content::Preview(media) => Some(MessageMedia::WebPage(minimal!(0, self.page(media)))),
            Content::LatePreview(media) => {
                Some(MessageMedia::WebPage(minimal!(0, enums::WebPage::Pending(minimal!(0, media.id)))))
            }
            Content::Media(media) => Some(self.media(media)),
            Content::Contact(number) => Some(MessageMedia::Contact(minimal!(number.clone()))),
            Content::Page { url, title } => {
                let page =
                    types::WebPage { title: Some(title.clone()), ..minimal!(0, i64::from(id), url.clone()) };
                Some(MessageMedia::WebPage(minimal!(0, enums::WebPage::Page(page))))
            }
            Content::ExpiredPhoto => Some(MessageMedia::Photo(minimal!(0))),
            Content::Unsupported => Some(MessageMedia::Unsupported),
            Content::Dice => Some(MessageMedia::Dice(minimal!(0, 6, "🎲".to_owned()))),
        };
        let is_linked = self.group.linked == Some(post.from) && post.is_forward;
        let forward = types::MessageFwdHeader {
            saved_from_peer: is_linked.then(|| peer(post.from)),
            saved_from_msg_id: is_linked.then_some(1),
            ..minimal!(0, post.date)
        };
        let message = types::Message {
            out: post.from == self.bot,
            post: is_channel,
            from_id,
            fwd_from: post.is_forward.then(|| forward.into()),
            reply_to: self.reply_header(post),
            media,
            entities: entities(post),
            reply_markup: post.extras.link_button.clone().map(link_button),
            rich_message: match &post.content {
                Content::Article { paragraphs, photos, .. } => Some(contents::article(
                    paragraphs,
                    photos.iter().map(|photo| self.photo(photo)).collect(),
                    false,
                )),
                _ => None,
            },
            via_bot_id: post.extras.via_bot,
            guestchat_via_from: post.extras.summoned_by.map(peer),
            reactions: (post.reactions > 0).then(|| reactions(post.reactions)),
            edit_hide: post.is_edit_hidden,
            edit_date: post.edit_date,
            grouped_id: post.album,
            ..minimal!(0, 0, id, chat, post.date, post.text)
        };
        Some(message.into())
    }

    /// A plain post in a topic "replies" to the topic's first message.
    fn reply_header(&self, post: &Post) -> Option<enums::MessageReplyHeader> {
        if let Content::Quote(media) = &post.content {
            let origin = enums::MessageFwdHeader::Header(minimal!(0, post.date));
            let header = types::MessageReplyHeader {
                reply_from: Some(origin),
                reply_media: Some(self.media(media)),
                ..minimal!(0)
            };
            return Some(header.into());
        }
        // A reply to another topic repeats its target, as one to another chat does.
        let elsewhere = post
            .reply_to
            .and_then(|id| self.group.posts.get(&id))
            .filter(|target| target.topic != post.topic);
        let header = types::MessageReplyHeader {
            reply_from: elsewhere.map(|target| enums::MessageFwdHeader::Header(minimal!(0, target.date))),
            reply_media: elsewhere.and_then(|target| match &target.content {
                Content::Media(media) => Some(self.media(media)),
                _ => None,
            }),
            forum_topic: post.topic.is_some(),
            reply_to_msg_id: Some(post.reply_to.or(post.topic)? + self.id_offset()),
            reply_to_top_id: post.reply_to.and(post.topic),
            quote_text: post.extras.quote.clone().or(elsewhere.map(|target| target.text.clone())),
            ..minimal!(0)
        };
        Some(header.into())
    }

    fn media(&self, media: &Media) -> MessageMedia {
        let Some(claimed_type) = &media.claimed_type else {
            return types::MessageMediaPhoto { photo: Some(self.photo(media)), ..minimal!(0) }.into();
        };
        let (hash, reference) = self.keys(media);
        let stickerset = enums::InputStickerSet::Empty;
        let sticker =
            types::DocumentAttributeSticker {
                mask: false, alt: "👍".into(), stickerset, mask_coords: None
            };
        let attributes: Vec<enums::DocumentAttribute> =
            media.is_sticker.then(|| sticker.into()).into_iter().collect();
        let length = media.bytes().len() as i64;
        let document = types::Document {
            thumbs: media.thumbnail.as_deref().map(|size| vec![photo_size(size, false)]),
            ..minimal!(0, media.id, hash, reference, media.date, *claimed_type, length, media.dc, attributes)
        };
        types::MessageMediaDocument { document: Some(document.into()), ..minimal!(0) }.into()
    }

    fn page(&self, media: &Media) -> enums::WebPage {
        types::WebPage { photo: Some(self.photo(media)), ..minimal!(0, media.id) }.into()
    }

    fn photo(&self, media: &Media) -> enums::Photo {
        let (hash, reference) = self.keys(media);
        let sizes = media
            .sizes
            .iter()
            .enumerate()
            .map(|(index, size)| photo_size(size, index + 1 == media.sizes.len()));
        let preview = types::PhotoStrippedSize { r#type: "i".into(), bytes: vec![1, 40, 30] };
        let sizes: Vec<enums::PhotoSize> = [preview.into()].into_iter().chain(sizes).collect();
        enums::Photo::Photo(minimal!(0, media.id, hash, reference, media.date, sizes, media.dc))
    }

    /// The access hash and the file reference that a download must show.
    fn keys(&self, media: &Media) -> (i64, Vec<u8>) {
        (access_hash(self.bot, media.id), vec![self.world.reference_age])
    }
}

fn entities(Post { text, extras, .. }: &Post) -> Option<Vec<enums::MessageEntity>> {
    let link = extras
        .hidden_link
        .clone()
        .map(|url| types::MessageEntityTextUrl { offset: 0, length: 1, url }.into());
    let picked = extras.picked.as_ref().and_then(|(who, words)| {
        Some(
            types::MessageEntityMentionName {
                offset: text.find(words)? as i32,
                length: words.len() as i32,
                user_id: *who,
            }
            .into(),
        )
    });
    Some(link.into_iter().chain(picked).collect()).filter(|all: &Vec<_>| !all.is_empty())
}

fn link_button((text, url): (String, String)) -> enums::ReplyMarkup {
    let button =
        types::KeyboardInlineButton { style: None, text, r#type: types::InlineButtonTypeUrl { url }.into() };
    let rows = vec![types::KeyboardInlineButtonRow { buttons: vec![button.into()] }.into()];
    types::ReplyInlineMarkup { force_reply: false, rows }.into()
}

fn photo_size(size: &Size, is_progressive: bool) -> enums::PhotoSize {
    let (r#type, w, h, length) =
        (size.letter.into(), size.width as i32, size.height as i32, size.bytes.len() as i32);
    if is_progressive {
        types::PhotoSizeProgressive { r#type, w, h, sizes: vec![length / 4, length] }.into()
    } else {
        types::PhotoSize { r#type, w, h, size: length }.into()
    }
}

fn reactions(count: i32) -> enums::MessageReactions {
    let thumb = enums::Reaction::from(types::ReactionEmoji { emoticon: "👍".into() });
    enums::MessageReactions::Reactions(minimal!(
        0,
        vec![enums::ReactionCount::Count(minimal!(0, thumb, count))]
    ))
}

fn action(notice: Notice, text: &str) -> MessageAction {
    match notice {
        Notice::Added(who) => types::MessageActionChatAddUser { users: vec![who] }.into(),
        Notice::JoinedByLink => MessageAction::ChatJoinedByLink(minimal!(0i64)),
        Notice::JoinedByRequest => MessageAction::ChatJoinedByRequest,
        Notice::TopicClosed(closed) => {
            types::MessageActionTopicEdit { closed: Some(closed), ..minimal!(0) }.into()
        }
        Notice::Removed(who) => types::MessageActionChatDeleteUser { user_id: who }.into(),
        Notice::TopicCreated => {
            MessageAction::TopicCreate(minimal!(0, if text.is_empty() { "Topic" } else { text }.to_owned()))
        }
        Notice::AnswerAdded => types::MessageActionPollAppendAnswer { answer: contents::answer(text) }.into(),
        Notice::MigratedTo(id) => types::MessageActionChatMigrateTo { channel_id: CHANNEL_BASE - id }.into(),
        Notice::MigratedFrom(id) => MessageAction::ChannelMigrateFrom(minimal!(String::new(), -id)),
    }
}
