//! Sending a message, with its mentions, its buttons and its picture, or changing one.

use ethos_domain::{Button, GroupId, MessageId, SenderId};
use ethos_moderation::chat::{ChatResult, Outgoing};
use grammers_client::tl::{
    enums::{self, Update, Updates},
    functions::{messages, upload},
    types,
};

use super::TelegramChat;
use crate::{
    errors::{Aim, explain_for},
    link::Answer,
};

/// A part must divide 512 KB.
const UPLOAD_PART: usize = 256 * 1024;

/// What every way of sending has in common.
struct Parts {
    peer: enums::InputPeer,
    text: String,
    entities: Option<Vec<enums::MessageEntity>>,
    reply_to: Option<enums::InputReplyTo>,
    reply_markup: Option<enums::ReplyMarkup>,
    random_id: i64,
}

impl TelegramChat {
    pub(super) async fn send_message(
        &self,
        group: GroupId,
        message: Outgoing<'_>,
    ) -> ChatResult<Option<MessageId>> {
        let parts = self.parts(group, &message).await;
        let answer = match (message.replaces, message.picture) {
            (Some(earlier), _) => self.link.call(&edit(parts, earlier)).await,
            (None, Some(picture)) => {
                async { self.link.call(&photo(parts, self.upload(picture).await?)).await }.await
            }
            (None, None) => self.link.call(&text(parts)).await,
        };
        match answer {
            Ok(answer) => Ok(id_of_sent(&answer, message.nonce).map(MessageId)),
            Err(error) if error.is("RANDOM_ID_DUPLICATE") || error.is("MESSAGE_NOT_MODIFIED") => Ok(None),
            Err(error) if SenderId::from(group).is_person() => Err(explain_for(Aim::WriteInPrivate, error)),
            Err(error) => Err(explain_for(Aim::Write, error)),
        }
    }

    async fn parts(&self, group: GroupId, message: &Outgoing<'_>) -> Parts {
        let (mut text, mut entities) = (message.text.to_owned(), Vec::new());
        for mention in message.mentions {
            let (offset, length, user_id) =
                (mention.start as i32, mention.length as i32, self.link.user(mention.who).await);
            entities.push(types::InputMessageEntityMentionName { offset, length, user_id }.into());
        }
        if !message.quote.is_empty() {
            // Telegram finds no link, name or command inside code.
            let units = |text: &str| text.encode_utf16().count() as i32;
            entities.push(
                types::MessageEntityCode { offset: units(&text) + 1, length: units(message.quote) }.into(),
            );
            text = format!("{text}\n{}", message.quote);
        }
        // Naming the topic keeps an answer in it even if what it answers has been deleted.
        let reply_to = message.reply_to.or(message.topic).map(|target| types::InputReplyToMessage {
            reply_to_msg_id: target.0,
            top_msg_id: message.topic.filter(|topic| *topic != target).map(|topic| topic.0),
            reply_to_peer_id: None,
            quote_text: None,
            quote_entities: None,
            quote_offset: None,
            monoforum_peer_id: None,
            todo_item_id: None,
            poll_option: None,
        });
        Parts {
            peer: self.link.peer(group.into()).await,
            text,
            entities: (!entities.is_empty()).then_some(entities),
            reply_to: reply_to.map(Into::into),
            reply_markup: (!message.buttons.is_empty()).then(|| keyboard(message.buttons)),
            random_id: message.nonce,
        }
    }

    async fn upload(&self, bytes: &[u8]) -> Answer<enums::InputFile> {
        let (id, mut parts) = (rand::random(), 0);
        for part in bytes.chunks(UPLOAD_PART) {
            self.link
                .call(&upload::SaveFilePart { file_id: id, file_part: parts, bytes: part.into() })
                .await?;
            parts += 1;
        }
        // Telegram goes by the name's ending. The checksum is optional.
        let name = if bytes.starts_with(b"\x89PNG") { "picture.png" } else { "picture.jpg" };
        Ok(types::InputFile { id, parts, name: name.into(), md5_checksum: String::new() }.into())
    }
}

fn text(Parts { peer, text, entities, reply_to, reply_markup, random_id }: Parts) -> messages::SendMessage {
    messages::SendMessage {
        no_webpage: true,
        silent: false,
        background: false,
        clear_draft: false,
        noforwards: false,
        update_stickersets_order: false,
        invert_media: false,
        allow_paid_floodskip: false,
        peer,
        reply_to,
        message: text,
        random_id,
        reply_markup,
        entities,
        schedule_date: None,
        schedule_repeat_period: None,
        send_as: None,
        quick_reply_shortcut: None,
        effect: None,
        allow_paid_stars: None,
        suggested_post: None,
        rich_message: None,
    }
}

fn photo(
    Parts { peer, text, entities, reply_to, reply_markup, random_id }: Parts,
    file: enums::InputFile,
) -> messages::SendMedia {
    let media = types::InputMediaUploadedPhoto {
        spoiler: true,
        live_photo: false,
        file,
        stickers: None,
        ttl_seconds: None,
        video: None,
    };
    messages::SendMedia {
        silent: false,
        background: false,
        clear_draft: false,
        noforwards: false,
        update_stickersets_order: false,
        invert_media: false,
        allow_paid_floodskip: false,
        peer,
        reply_to,
        media: media.into(),
        message: text,
        random_id,
        reply_markup,
        entities,
        schedule_date: None,
        schedule_repeat_period: None,
        send_as: None,
        quick_reply_shortcut: None,
        effect: None,
        allow_paid_stars: None,
        suggested_post: None,
    }
}

/// A picture stays, and buttons that are not given again go.
fn edit(
    Parts { peer, text, entities, reply_markup, .. }: Parts,
    earlier: MessageId,
) -> messages::EditMessage {
    messages::EditMessage {
        no_webpage: true,
        invert_media: false,
        peer,
        id: earlier.0,
        message: Some(text),
        media: None,
        reply_markup,
        entities,
        schedule_date: None,
        schedule_repeat_period: None,
        quick_reply_shortcut_id: None,
        rich_message: None,
    }
}

fn keyboard(rows: &[Vec<Button>]) -> enums::ReplyMarkup {
    let button = |Button { text, data }: &Button| {
        let r#type =
            types::InlineButtonTypeCallback { requires_password: false, data: data.clone().into() }.into();
        types::KeyboardInlineButton { style: None, text: text.clone(), r#type }.into()
    };
    let rows = rows
        .iter()
        .map(|row| types::KeyboardInlineButtonRow { buttons: row.iter().map(button).collect() }.into());
    types::ReplyInlineMarkup { force_reply: false, rows: rows.collect() }.into()
}

fn id_of_sent(answer: &Updates, nonce: i64) -> Option<i32> {
    let updates = match answer {
        Updates::UpdateShortSentMessage(sent) => return Some(sent.id),
        Updates::Updates(list) => &list.updates,
        Updates::Combined(list) => &list.updates,
        _ => return None,
    };
    updates.iter().find_map(|update| match update {
        Update::MessageId(sent) if sent.random_id == nonce => Some(sent.id),
        _ => None,
    })
}
