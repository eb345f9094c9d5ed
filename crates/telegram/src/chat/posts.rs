//! Fetching messages by their ids.

use ethos_domain::{GroupId, MessageId};
use ethos_moderation::chat::Message;
use grammers_client::tl::{
    enums::{self, messages::Messages},
    functions::{channels, messages},
    types,
};

use crate::{
    errors::is_any,
    link::{Answer, Link},
    translate::Peers,
};

pub async fn fetch(link: &Link, group: GroupId, ids: &[MessageId]) -> Answer<Vec<Message>> {
    get(link, group, ids.iter().map(|id| types::InputMessageId { id: id.0 }.into()).collect(), false).await
}

/// Asked for in this way, Telegram also shows a bot what it would not show by id, such as another bot's post.
pub async fn fetch_target(link: &Link, group: GroupId, reply: MessageId) -> Answer<Option<Message>> {
    Ok(get(link, group, vec![types::InputMessageReplyTo { id: reply.0 }.into()], true).await?.pop())
}

/// `takes_notices` is for those of Telegram's notices that show words of someone's choosing.
async fn get(
    link: &Link,
    group: GroupId,
    id: Vec<enums::InputMessage>,
    takes_notices: bool,
) -> Answer<Vec<Message>> {
    let answer = if group.is_basic() {
        link.call(&messages::GetMessages { id }).await
    } else {
        link.call(&channels::GetMessages { channel: link.channel(group).await, id }).await
    };
    let mut posts = match answer {
        Err(error) if is_any(&error, &["MESSAGE_IDS_EMPTY", "MESSAGE_ID_INVALID"]) => return Ok(Vec::new()),
        answer => read(link, answer?, takes_notices),
    };
    for post in posts.iter_mut().filter(|post| post.is_cut_short) {
        let request = messages::GetRichMessage { peer: link.peer(post.group.id.into()).await, id: post.id.0 };
        // It is not known whether bots may ask this. If not, the article's start is all there is.
        if let Some(whole) = link.call(&request).await.ok().and_then(|answer| read(link, answer, false).pop())
        {
            *post = whole;
        }
    }
    Ok(posts)
}

fn read(link: &Link, answer: Messages, takes_notices: bool) -> Vec<Message> {
    let (found, users, chats) = match answer {
        Messages::Messages(answer) => (answer.messages, answer.users, answer.chats),
        Messages::Slice(answer) => (answer.messages, answer.users, answer.chats),
        Messages::ChannelMessages(answer) => (answer.messages, answer.users, answer.chats),
        Messages::NotModified(_) => return Vec::new(),
    };
    link.remember(&users, &chats);
    let peers = Peers::new(&users, &chats);
    let posts = found.iter().filter_map(|message| match message {
        enums::Message::Message(message) => peers.message(message).map(|(post, _)| post),
        enums::Message::Service(notice) if takes_notices => peers.notice(notice),
        _ => None,
    });
    posts.collect()
}
