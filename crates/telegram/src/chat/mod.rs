//! The `Chat` trait in raw MTProto calls. grammers' helpers are avoided on purpose: its kick unbans
//! a banned user, its downloads can loop for ever, and several panic on what a server may send.

mod files;
mod groups;
mod members;
mod sending;

use std::sync::Arc;

use async_trait::async_trait;
use ethos_domain::{BotId, GroupId, MessageId, Party, Restriction, Rights, SenderId};
use ethos_moderation::chat::{Chat, ChatResult, File, GroupFacts, Message, Outgoing, Tenure};
use grammers_client::tl::{
    enums,
    functions::{channels, contacts, messages},
    types,
};

use crate::{
    errors::{NOT_IN_GROUP, explain, is_any},
    link::Link,
    progress::Progress,
    translate::{Peers, sender_id},
};

const DELETIONS_A_CALL: usize = 100;

pub struct TelegramChat {
    pub bot: BotId,
    pub link: Link,
    pub progress: Arc<Progress>,
}

#[async_trait]
impl Chat for TelegramChat {
    async fn facts(&self, group: GroupId) -> ChatResult<GroupFacts> {
        self.group_facts(group).await.map_err(explain)
    }

    async fn own_rights(&self, group: GroupId) -> ChatResult<Rights> {
        self.rights_in(group).await.map_err(explain)
    }

    async fn tenure(&self, group: GroupId, person: SenderId) -> ChatResult<Tenure> {
        self.tenure_in(group, person).await.map_err(explain)
    }

    async fn owner(&self, group: GroupId) -> ChatResult<Option<Party>> {
        self.owner_of(group).await.map_err(explain)
    }

    async fn resolve(&self, username: &str) -> ChatResult<Option<Party>> {
        match self.link.call(&contacts::ResolveUsername { username: username.into(), referer: None }).await {
            Ok(enums::contacts::ResolvedPeer::Peer(found)) => {
                self.link.remember(&found.users, &found.chats);
                Ok(Some(Peers::new(&found.users, &found.chats).party(sender_id(&found.peer))))
            }
            Err(error) if is_any(&error, &["USERNAME_NOT_OCCUPIED", "USERNAME_INVALID"]) => Ok(None),
            Err(error) => Err(explain(error)),
        }
    }

    async fn messages(&self, group: GroupId, ids: &[MessageId]) -> ChatResult<Vec<Message>> {
        use enums::messages::Messages;
        let id = ids.iter().map(|id| types::InputMessageId { id: id.0 }.into()).collect();
        let answer = if group.is_basic() {
            self.link.call(&messages::GetMessages { id }).await
        } else {
            self.link.call(&channels::GetMessages { channel: self.link.channel(group).await, id }).await
        };
        let (found, users, chats) = match answer {
            Ok(Messages::Messages(answer)) => (answer.messages, answer.users, answer.chats),
            Ok(Messages::Slice(answer)) => (answer.messages, answer.users, answer.chats),
            Ok(Messages::ChannelMessages(answer)) => (answer.messages, answer.users, answer.chats),
            Ok(Messages::NotModified(_)) => return Ok(Vec::new()),
            Err(error) if is_any(&error, &["MESSAGE_IDS_EMPTY", "MESSAGE_ID_INVALID"]) => {
                return Ok(Vec::new());
            }
            Err(error) => return Err(explain(error)),
        };
        self.link.remember(&users, &chats);
        let peers = Peers::new(&users, &chats);
        let real = found.iter().filter_map(|message| match message {
            enums::Message::Message(message) => peers.message(message),
            _ => None,
        });
        Ok(real.collect())
    }

    async fn download(&self, file: &File, length: u64) -> ChatResult<Vec<u8>> {
        files::download(&self.link, file, length).await
    }

    async fn send(&self, group: GroupId, message: Outgoing<'_>) -> ChatResult<Option<MessageId>> {
        self.send_message(group, message).await
    }

    async fn answer_press(&self, press: i64, text: &str) -> ChatResult<()> {
        let message = (!text.is_empty()).then(|| text.into());
        let request = messages::SetBotCallbackAnswer {
            alert: false,
            query_id: press,
            message,
            url: None,
            cache_time: 0,
        };
        done_unless_failed(self.link.call(&request).await, &[])
    }

    async fn answer_request(&self, group: GroupId, person: SenderId, is_approved: bool) -> ChatResult<()> {
        let (peer, user_id) = (self.link.peer(group.into()).await, self.link.user(person).await);
        let answer =
            self.link.call(&messages::HideChatJoinRequest { approved: is_approved, peer, user_id }).await;
        done_unless_failed(answer, &["HIDE_REQUESTER_MISSING", "USER_ALREADY_PARTICIPANT"])
    }

    async fn delete(&self, group: GroupId, messages: &[MessageId]) -> ChatResult<()> {
        for ids in messages.chunks(DELETIONS_A_CALL) {
            let id = ids.iter().map(|id| id.0).collect();
            let answer = if group.is_basic() {
                self.link.call(&messages::DeleteMessages { revoke: true, id }).await
            } else {
                self.link
                    .call(&channels::DeleteMessages { channel: self.link.channel(group).await, id })
                    .await
            };
            done_unless_failed(answer, &["MESSAGE_ID_INVALID"])?;
        }
        Ok(())
    }

    async fn restrict(&self, group: GroupId, who: SenderId, restriction: Restriction) -> ChatResult<()> {
        let request = channels::EditBanned {
            channel: self.link.channel(group).await,
            participant: self.link.peer(who).await,
            banned_rights: members::banned_rights(restriction).map_err(explain)?,
        };
        done_unless_failed(self.link.call(&request).await, &[])
    }

    async fn remove(&self, group: GroupId, person: SenderId) -> ChatResult<()> {
        let user_id = self.link.user(person).await;
        let request = messages::DeleteChatUser { revoke_history: false, chat_id: group.bare(), user_id };
        done_unless_failed(self.link.call(&request).await, &["USER_NOT_PARTICIPANT"])
    }

    async fn leave(&self, group: GroupId) -> ChatResult<()> {
        let answer = if group.is_basic() {
            let user_id = enums::InputUser::UserSelf;
            self.link
                .call(&messages::DeleteChatUser { revoke_history: false, chat_id: group.bare(), user_id })
                .await
        } else {
            self.link.call(&channels::LeaveChannel { channel: self.link.channel(group).await }).await
        };
        done_unless_failed(answer, &[NOT_IN_GROUP, &["USER_NOT_PARTICIPANT"]].concat())
    }
}

/// `already_done` names the errors by which Telegram says that an earlier attempt got through.
fn done_unless_failed<T>(answer: crate::link::Answer<T>, already_done: &[&str]) -> ChatResult<()> {
    match answer {
        Err(error) if !is_any(&error, already_done) => Err(explain(error)),
        _ => Ok(()),
    }
}
