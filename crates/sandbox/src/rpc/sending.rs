//! Sending messages and photos, with their mentions and buttons, changing them, and answering a press.

use grammers_tl_types::{
    enums::{
        self, InlineButtonType, InputFile, InputMedia, InputPeer, InputReplyTo, MessageEntity, ReplyMarkup,
    },
    functions::{
        messages::{EditMessage, SendMedia, SendMessage, SetBotCallbackAnswer},
        upload::SaveFilePart,
    },
    types,
};

use super::{Answer, Request, messages::post};
use crate::{
    Button, Content, Draft, Extras, Kind, Media, Notice, Post, Refusal, refuse,
    schema::minimal,
    world::{CHANNEL_BASE, Change, position},
};

const LONGEST_TEXT: usize = 4096;
const LONGEST_CAPTION: usize = 1024;
const LONGEST_ANSWER: usize = 200;
const MOST_ENTITIES: usize = 100;
const MOST_BUTTONS: usize = 100;
const LARGEST_PART: usize = 512 * 1024;
/// For how many seconds a bot may write to someone who has asked to join.
const AFTER_A_REQUEST: i32 = 5 * 60;

impl Request<'_> {
    pub(super) fn send_message(&mut self, request: SendMessage) -> Answer<SendMessage> {
        check_length(&request.message, &Content::Text)?;
        let extras = self.extras(&request.message, &request.entities, &request.reply_markup)?;
        let draft = Draft { extras, ..Draft::text(self.bot, &request.message) };
        self.send(&request.peer, draft, &request.reply_to, request.random_id)
    }

    pub(super) fn save_part(&mut self, request: SaveFilePart) -> Answer<SaveFilePart> {
        if !(1..=LARGEST_PART).contains(&request.bytes.len()) {
            return Err(refuse(400, "FILE_PART_SIZE_INVALID"));
        }
        self.world.uploads.entry(request.file_id).or_default().insert(request.file_part, request.bytes);
        Ok(true)
    }

    pub(super) fn send_photo(&mut self, request: SendMedia) -> Answer<SendMedia> {
        let InputMedia::UploadedPhoto(types::InputMediaUploadedPhoto {
            file: InputFile::File(file),
            spoiler,
            ..
        }) = &request.media
        else {
            return Err(refuse(400, "METHOD_NOT_IN_SANDBOX"));
        };
        let parts =
            self.world.uploads.remove(&file.id).filter(|parts| parts.keys().copied().eq(0..file.parts));
        let bytes: Vec<u8> =
            parts.ok_or_else(|| refuse(400, "FILE_PARTS_INVALID"))?.into_values().flatten().collect();
        let content = Content::Media(self.world.keep(Media::photo(&bytes)?));
        check_length(&request.message, &content)?;
        let extras = Extras {
            is_spoiler: *spoiler,
            ..self.extras(&request.message, &request.entities, &request.reply_markup)?
        };
        let draft = Draft { extras, content, ..Draft::text(self.bot, &request.message) };
        self.send(&request.peer, draft, &request.reply_to, request.random_id)
    }

    /// No other bot is told of it, since none is shown a bot's posts.
    pub(super) fn edit_message(&mut self, request: EditMessage) -> Answer<EditMessage> {
        let (chat, text, bot, date) =
            (self.peer(&request.peer)?, request.message.unwrap_or_default(), self.bot, self.world.now());
        let extras = self.extras(&text, &request.entities, &request.reply_markup)?;
        let offset = if chat > CHANNEL_BASE { self.world.account(bot)?.id_offset } else { 0 };
        let posts = match chat {
            1.. => self.world.private_chats.get_mut(&chat).map(|chat| &mut chat.posts),
            _ => Some(&mut self.world.group_mut(chat)?.posts),
        };
        let post = posts.and_then(|posts| posts.get_mut(&(request.id - offset)));
        let post = post.ok_or_else(|| refuse(400, "MESSAGE_ID_INVALID"))?;
        check_length(&text, &post.content)?;
        if post.from != bot {
            return Err(refuse(403, "MESSAGE_AUTHOR_REQUIRED"));
        }
        if (&post.text, &post.extras.buttons) == (&text, &extras.buttons) {
            return Err(refuse(400, "MESSAGE_NOT_MODIFIED"));
        }
        (post.text, post.extras) = (text, Extras { is_spoiler: post.extras.is_spoiler, ..extras });
        Ok(types::Updates { updates: vec![], users: vec![], chats: vec![], date, seq: 0 }.into())
    }

    fn send(
        &mut self,
        to: &InputPeer,
        draft: Draft,
        reply_to: &Option<InputReplyTo>,
        nonce: i64,
    ) -> Answer<SendMessage> {
        match self.peer(to)? {
            person @ 1.. => self.send_in_private(person, draft, nonce),
            group => self.send_to_group(group, draft, reply_to, nonce),
        }
    }

    pub(super) fn answer_press(&mut self, request: SetBotCallbackAnswer) -> Answer<SetBotCallbackAnswer> {
        let text = request.message.unwrap_or_default();
        match self.world.presses.get_mut(&request.query_id) {
            _ if text.chars().count() > LONGEST_ANSWER => Err(refuse(400, "MESSAGE_TOO_LONG")),
            Some(answer @ None) => Ok(answer.replace(text).is_none()),
            _ => Err(refuse(400, "QUERY_ID_INVALID")),
        }
    }

    fn send_to_group(
        &mut self,
        group: i64,
        draft: Draft,
        reply_to: &Option<InputReplyTo>,
        random_id: i64,
    ) -> Answer<SendMessage> {
        let view = self.own_group(group)?;
        view.group.check_may_post(self.bot, self.world.now())?;
        let (reply_to, topic) = match reply_to {
            Some(InputReplyTo::Message(reply)) => match post(&view, reply.reply_to_msg_id) {
                Some(Post { id, content: Content::Notice(Notice::TopicCreated), .. }) => (None, Some(*id)),
                Some(target) => (Some(target.id), target.topic),
                None => (None, reply.top_msg_id),
            },
            _ => (None, None),
        };
        if view.group.closed_topics.contains(&topic) {
            return Err(refuse(400, "TOPIC_CLOSED"));
        }
        self.use_nonce(random_id)?;
        let id = self.world.publish(group, Draft { reply_to, topic, ..draft }, Some(self.bot))?;

        let common = self.world.account(self.bot)?.pts();
        let view = self.own_group(group)?;
        let pts = if view.group.kind == Kind::Basic { common } else { position(view.group.changes.len()) };
        let numbered = types::UpdateMessageId { id: id + view.id_offset(), random_id }.into();
        Ok(view.updates(
            [numbered].into_iter().chain(view.update(Change::Posted(id), pts)).collect(),
            vec![self.bot],
        ))
    }

    fn send_in_private(&mut self, person: i64, draft: Draft, nonce: i64) -> Answer<SendMessage> {
        let now = self.world.now();
        let mut guarded = self.world.groups.values().filter(|group| group.is_admin(self.bot));
        let has_written =
            self.world.private_chats.get(&person).is_some_and(|chat| chat.started.contains(&self.bot));
        if !has_written
            && !guarded.any(|group| group.requests.get(&person).is_some_and(|at| now - at <= AFTER_A_REQUEST))
        {
            return Err(refuse(400, "PEER_ID_INVALID"));
        }
        if self.world.private_chats.get(&person).is_some_and(|chat| chat.has_blocked_bots) {
            return Err(refuse(400, "USER_IS_BLOCKED"));
        }
        self.use_nonce(nonce)?;
        self.world.last_basic_message += 1;
        let id = self.world.last_basic_message;
        self.world.private_chats.entry(person).or_default().posts.insert(id, draft.into_post(id, now));
        let account = self.world.account(self.bot)?;
        Ok(enums::Updates::UpdateShortSentMessage(minimal!(0, id + account.id_offset, account.pts(), 0, now)))
    }

    fn use_nonce(&mut self, nonce: i64) -> Result<(), Refusal> {
        let is_new = self.world.account(self.bot)?.nonces.insert(nonce);
        if is_new { Ok(()) } else { Err(refuse(500, "RANDOM_ID_DUPLICATE")) }
    }

    fn extras(
        &self,
        text: &str,
        entities: &Option<Vec<MessageEntity>>,
        markup: &Option<ReplyMarkup>,
    ) -> Result<Extras, Refusal> {
        let (entities, units) =
            (entities.as_deref().unwrap_or_default(), text.encode_utf16().collect::<Vec<_>>());
        if entities.len() > MOST_ENTITIES {
            return Err(refuse(400, "ENTITIES_TOO_LONG"));
        }
        let mut extras = Extras { buttons: buttons(markup)?, ..Extras::default() };
        for entity in entities {
            let marked = units.get(entity.offset() as usize..(entity.offset() + entity.length()) as usize);
            let marked =
                marked.filter(|part| !part.is_empty()).ok_or_else(|| refuse(400, "ENTITY_BOUNDS_INVALID"))?;
            match entity {
                MessageEntity::InputMessageEntityMentionName(name) => {
                    extras.mentions.push(self.user(&name.user_id)?)
                }
                MessageEntity::Code(_) => extras.code = Some(String::from_utf16_lossy(marked)),
                _ => {}
            }
        }
        Ok(extras)
    }
}

fn check_length(text: &str, content: &Content) -> Result<(), Refusal> {
    match (text.encode_utf16().count(), content) {
        (..=LONGEST_CAPTION, Content::Media(_)) => Ok(()),
        (_, Content::Media(_)) => Err(refuse(400, "MEDIA_CAPTION_TOO_LONG")),
        (0, _) => Err(refuse(400, "MESSAGE_EMPTY")),
        (1..=LONGEST_TEXT, _) => Ok(()),
        _ => Err(refuse(400, "MESSAGE_TOO_LONG")),
    }
}

fn buttons(markup: &Option<ReplyMarkup>) -> Result<Vec<Button>, Refusal> {
    let Some(ReplyMarkup::ReplyInlineMarkup(keyboard)) = markup else { return Ok(Vec::new()) };
    let all = keyboard.rows.iter().flat_map(|enums::KeyboardInlineButtonRow::Row(row)| &row.buttons);
    if all.clone().count() > MOST_BUTTONS {
        return Err(refuse(400, "REPLY_MARKUP_TOO_LONG"));
    }
    all.map(|enums::KeyboardInlineButton::Button(button)| match &button.r#type {
        InlineButtonType::Callback(callback) if (1..=64).contains(&callback.data.len()) => {
            Ok(Button { text: button.text.clone(), data: callback.data.clone() })
        }
        _ => Err(refuse(400, "BUTTON_DATA_INVALID")),
    })
    .collect()
}
