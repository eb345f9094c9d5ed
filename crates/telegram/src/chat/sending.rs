//! Sending a message, with its mentions and its buttons.

use ethos_domain::{Button, GroupId, MessageId, SenderId};
use ethos_moderation::chat::{ChatResult, Outgoing};
use grammers_client::tl::{
    enums::{self, Update, Updates},
    functions::messages,
    types,
};

use super::TelegramChat;
use crate::errors::{Aim, explain_for};

impl TelegramChat {
    pub(super) async fn send_message(
        &self,
        group: GroupId,
        message: Outgoing<'_>,
    ) -> ChatResult<Option<MessageId>> {
        let mut entities = Vec::new();
        for mention in message.mentions {
            let (offset, length, user_id) =
                (mention.start as i32, mention.length as i32, self.link.user(mention.who).await);
            entities.push(types::InputMessageEntityMentionName { offset, length, user_id }.into());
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
        let request = messages::SendMessage {
            no_webpage: true,
            silent: false,
            background: false,
            clear_draft: false,
            noforwards: false,
            update_stickersets_order: false,
            invert_media: false,
            allow_paid_floodskip: false,
            peer: self.link.peer(group.into()).await,
            reply_to: reply_to.map(Into::into),
            message: message.text.into(),
            random_id: message.nonce,
            reply_markup: (!message.buttons.is_empty()).then(|| keyboard(message.buttons)),
            entities: (!entities.is_empty()).then_some(entities),
            schedule_date: None,
            schedule_repeat_period: None,
            send_as: None,
            quick_reply_shortcut: None,
            effect: None,
            allow_paid_stars: None,
            suggested_post: None,
            rich_message: None,
        };
        match self.link.call(&request).await {
            Ok(answer) => Ok(id_of_sent(&answer, message.nonce).map(MessageId)),
            Err(error) if error.is("RANDOM_ID_DUPLICATE") => Ok(None),
            Err(error) if SenderId::from(group).is_person() => Err(explain_for(Aim::WriteInPrivate, error)),
            Err(error) => Err(explain_for(Aim::Write, error)),
        }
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
