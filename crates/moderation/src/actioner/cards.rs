//! Sends a card with whatever it may show. Its words go out even if its picture cannot.

use ethos_domain::{Card, GroupId};

use super::progress::{Failure, Progress};
use crate::{
    chat::{Chat, ChatError, Outgoing},
    context::Context,
    illustrations::{self, Illustration},
};

/// Telegram's limit, in UTF-16 units.
const LONGEST_CAPTION: usize = 1024;

pub async fn show(
    context: &Context,
    chat: &dyn Chat,
    to: GroupId,
    nonce: i64,
    card: &Card,
) -> Result<Progress, Failure> {
    let Illustration { quote, picture } = match (card.exhibit, card.picture) {
        (Some(entry), _) => illustrations::of_entry(context, entry).await?,
        (_, Some(picture)) => illustrations::of_record(context, picture).await?,
        _ => Illustration::default(),
    };
    let Card { text, buttons, reply_to, topic, replaces, .. } = card;
    let plain = Outgoing {
        text,
        quote: &quote,
        buttons,
        reply_to: *reply_to,
        topic: *topic,
        nonce,
        ..Outgoing::default()
    };
    let caption = cut_to(&quote, LONGEST_CAPTION.saturating_sub(text.encode_utf16().count() + 1));
    let better = match (replaces, &picture) {
        (Some(_), _) => Some(Outgoing { replaces: *replaces, ..plain }),
        (_, Some(picture)) => Some(Outgoing { picture: Some(picture), quote: caption, ..plain }),
        _ => None,
    };
    if let Some(better) = better {
        match chat.send(to, better).await {
            Ok(id) => return Ok(Progress::Sent(id)),
            Err(wait @ ChatError::Wait(_)) => return Err(wait.into()),
            Err(why) => {
                tracing::info!(bot = %context.bot, chat = %to, "A message goes as plain text instead. {why}")
            }
        }
    }
    Ok(Progress::Sent(chat.send(to, plain).await?))
}

fn cut_to(text: &str, mut units: usize) -> &str {
    let is_past = |(_, letter): &(usize, char)| {
        units.checked_sub(letter.len_utf16()).map(|left| units = left).is_none()
    };
    text.char_indices().find(is_past).map_or(text, |(end, _)| &text[..end])
}
