//! Everything in a message that the checks can read: its words, links and pictures.
//!
//! No match here has a catch-all, and messages are taken apart without `..`. So whatever a later layer of the
//! schema adds fails to compile until someone has decided about it. docs/bots.md lists what is left unread.
#![deny(clippy::wildcard_enum_match_arm)]

mod articles;
mod buttons;
mod files;
mod media;
mod notices;

use ethos_domain::ShownAs;
use ethos_moderation::chat::Attachment;
use grammers_client::tl::{
    enums::{self, MessageEntity, MessageReplyHeader, Peer},
    types,
};

pub use self::{media::of_preview, notices::of_notice};

/// The members are those of a [`Message`](ethos_moderation::chat::Message).
#[derive(Debug, Default, PartialEq)]
pub struct Content {
    pub media_text: String,
    pub links: Vec<String>,
    pub buttons: Vec<String>,
    pub quote: String,
    pub preview: String,
    pub contact: String,
    pub pictures: Vec<Attachment>,
    pub is_cut_short: bool,
    /// The id of a page whose preview Telegram has yet to make.
    pub pending_preview: Option<i64>,
}

/// What tells an author's own words from those that others have added to their poll or checklist.
#[derive(Clone, Copy)]
struct Authorship<'a> {
    author: Option<&'a Peer>,
    is_as_posted: bool,
}

pub fn of_message(message: &types::Message) -> Content {
    #[rustfmt::skip]
    let types::Message {
        message: text, entities, media, rich_message, reply_markup, reply_to, peer_id, from_id, edit_date, edit_hide,
        // Who sent it and when, which is for `messages` to read.
        id: _, out: _, post: _, date: _, fwd_from: _, via_bot_id: _, guestchat_via_from: _, grouped_id: _, reactions: _,
        // Names and labels, which are no part of what was posted.
        from_rank: _, post_author: _, factcheck: _, restriction_reason: _,
        // How it is delivered, shown and paid for.
        mentioned: _, media_unread: _, silent: _, from_scheduled: _, legacy: _, pinned: _, noforwards: _,
        invert_media: _, offline: _, video_processing_pending: _, paid_suggested_post_stars: _,
        paid_suggested_post_ton: _, from_boosts_applied: _, saved_peer_id: _, via_business_bot_id: _, views: _,
        forwards: _, replies: _, ttl_period: _, quick_reply_shortcut_id: _, effect: _, report_delivery_until_date: _,
        paid_message_stars: _, suggested_post: _, schedule_repeat_period: _, summary_from_language: _,
    } = message;

    let mut content = Content::default();
    content.add_hidden_links(entities.iter().flatten());
    if let Some(markup) = reply_markup {
        buttons::read_markup(markup, &mut content);
    }
    if let Some(media) = media {
        let authorship =
            Authorship { author: from_id.as_ref(), is_as_posted: edit_date.is_none() && !edit_hide };
        media::read(media, authorship, &mut content);
    }
    if let Some(article) = rich_message {
        articles::read(article, &mut content);
    }
    match reply_to {
        Some(MessageReplyHeader::Header(reply)) => read_quote(reply, peer_id, &mut content),
        Some(MessageReplyHeader::MessageReplyStoryHeader(_)) | None => {}
    }
    content.links.retain(|link| !text.contains(link));
    content
}

fn read_quote(reply: &types::MessageReplyHeader, chat: &Peer, content: &mut Content) {
    let mut quoted = Content::default();
    quoted.add_words(reply.quote_text.as_deref().unwrap_or_default());
    // A reply within the group, to another topic too, may repeat its target's media, but does not post it anew.
    let is_from_elsewhere = match &reply.reply_to_peer_id {
        Some(peer) => peer != chat,
        None => reply.reply_from.is_some() && reply.reply_to_msg_id.is_none(),
    };
    if is_from_elsewhere {
        content.add_hidden_links(reply.quote_entities.iter().flatten());
        if let Some(media) = &reply.reply_media {
            media::read(media, Authorship { author: None, is_as_posted: true }, &mut quoted);
        }
    }
    content.add_pictures_as(ShownAs::Quote, quoted.pictures);
    content.quote = quoted.media_text;
}

impl Content {
    /// Each part gets a line of its own.
    fn add_words(&mut self, words: &str) {
        if words.trim().is_empty() {
            return;
        }
        if !self.media_text.is_empty() {
            self.media_text.push('\n');
        }
        self.media_text.push_str(words);
    }

    fn add_formatted(&mut self, enums::TextWithEntities::Entities(formatted): &enums::TextWithEntities) {
        self.add_words(&formatted.text);
        self.add_hidden_links(&formatted.entities);
    }

    fn add_link(&mut self, link: &str) {
        self.links.extend((!link.is_empty()).then(|| link.into()));
    }

    fn add_pictures_as(&mut self, shown_as: ShownAs, pictures: impl IntoIterator<Item = Attachment>) {
        self.pictures.extend(pictures.into_iter().map(|picture| Attachment { shown_as, ..picture }));
    }

    fn add_hidden_links<'a>(&mut self, entities: impl IntoIterator<Item = &'a MessageEntity>) {
        use MessageEntity::*;
        for entity in entities {
            match entity {
                TextUrl(link) => self.add_link(&link.url),
                // These only mark what the text itself says.
                Unknown(_)
                | Mention(_)
                | Hashtag(_)
                | BotCommand(_)
                | Url(_)
                | Email(_)
                | Bold(_)
                | Italic(_)
                | Code(_)
                | Pre(_)
                | MentionName(_)
                | InputMessageEntityMentionName(_)
                | Phone(_)
                | Cashtag(_)
                | Underline(_)
                | Strike(_)
                | BankCard(_)
                | Spoiler(_)
                | Blockquote(_)
                | FormattedDate(_)
                | DiffInsert(_)
                | DiffReplace(_)
                | DiffDelete(_)
                | TonAddress(_) => {}
                // Its picture does not come with the message.
                CustomEmoji(_) => {}
            }
        }
    }
}

#[cfg(test)]
mod tests;
