//! Sending messages, with their mentions and buttons, and answering a press.

use grammers_tl_types::{
    enums::{self, InlineButtonType, InputReplyTo, MessageEntity, ReplyMarkup},
    functions::messages::{SendMessage, SetBotCallbackAnswer},
    types,
};

use super::{Answer, Request, messages::post};
use crate::{
    Button, Content, Draft, Extras, Kind, Notice, Post, Refusal, refuse,
    schema::minimal,
    world::{Change, position},
};

const LONGEST_TEXT: usize = 4096;
const LONGEST_ANSWER: usize = 200;
const MOST_ENTITIES: usize = 100;
/// For how many seconds a bot may write to someone who has asked to join.
const AFTER_A_REQUEST: i32 = 5 * 60;

impl Request<'_> {
    pub(super) fn send_message(&mut self, request: SendMessage) -> Answer<SendMessage> {
        match request.message.encode_utf16().count() {
            0 => return Err(refuse(400, "MESSAGE_EMPTY")),
            1..=LONGEST_TEXT => {}
            _ => return Err(refuse(400, "MESSAGE_TOO_LONG")),
        }
        let extras =
            Extras { mentions: self.mentions(&request)?, buttons: buttons(&request)?, ..Extras::default() };
        let draft = Draft { extras, ..Draft::text(self.bot, &request.message) };
        match self.peer(&request.peer)? {
            person @ 1.. => self.send_in_private(person, draft, request.random_id),
            group => self.send_to_group(group, draft, &request),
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

    fn send_to_group(&mut self, group: i64, draft: Draft, request: &SendMessage) -> Answer<SendMessage> {
        let view = self.own_group(group)?;
        view.group.check_may_post(self.bot, self.world.now())?;
        let (reply_to, topic) = match &request.reply_to {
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
        self.use_nonce(request.random_id)?;
        let id = self.world.publish(group, Draft { reply_to, topic, ..draft }, Some(self.bot))?;

        let common = self.world.account(self.bot)?.pts();
        let view = self.own_group(group)?;
        let pts = if view.group.kind == Kind::Basic { common } else { position(view.group.changes.len()) };
        let numbered =
            types::UpdateMessageId { id: id + view.id_offset(), random_id: request.random_id }.into();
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

    fn mentions(&self, request: &SendMessage) -> Result<Vec<i64>, Refusal> {
        let (entities, length) =
            (request.entities.as_deref().unwrap_or_default(), request.message.encode_utf16().count());
        if entities.len() > MOST_ENTITIES {
            return Err(refuse(400, "ENTITIES_TOO_LONG"));
        }
        let mention = |entity: &MessageEntity| match entity {
            MessageEntity::InputMessageEntityMentionName(name)
                if name.length < 1 || name.offset + name.length > length as i32 =>
            {
                Some(Err(refuse(400, "ENTITY_BOUNDS_INVALID")))
            }
            MessageEntity::InputMessageEntityMentionName(name) => Some(self.user(&name.user_id)),
            _ => None,
        };
        entities.iter().filter_map(mention).collect()
    }
}

fn buttons(request: &SendMessage) -> Result<Vec<Button>, Refusal> {
    let Some(ReplyMarkup::ReplyInlineMarkup(keyboard)) = &request.reply_markup else { return Ok(Vec::new()) };
    let all = keyboard.rows.iter().flat_map(|enums::KeyboardInlineButtonRow::Row(row)| &row.buttons);
    all.map(|enums::KeyboardInlineButton::Button(button)| match &button.r#type {
        InlineButtonType::Callback(callback) if (1..=64).contains(&callback.data.len()) => {
            Ok(Button { text: button.text.clone(), data: callback.data.clone() })
        }
        _ => Err(refuse(400, "BUTTON_DATA_INVALID")),
    })
    .collect()
}
