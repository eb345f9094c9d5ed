//! The `Chat` trait in raw MTProto calls. grammers' helpers are avoided on purpose: its kick unbans
//! a banned user, its downloads can loop for ever, and several panic on what a server may send.

mod command_menu;
mod files;
mod groups;
mod members;
mod posts;
mod sending;

use std::sync::Arc;

use async_trait::async_trait;
use ethos_domain::{BotId, GroupId, MessageId, Party, Restriction, Rights, SenderId};
use ethos_moderation::chat::{Audience, Chat, ChatResult, File, GroupFacts, Message, Outgoing, Tenure};
use grammers_client::tl::{
    enums,
    functions::{channels, contacts, messages},
};

use crate::{
    errors::{Aim, NOT_IN_GROUP, explain, explain_for, is_any},
    link::Link,
    progress::Progress,
    translate::{Peers, sender_id},
    updates::Backlog,
};

const DELETIONS_A_CALL: usize = 100;

pub struct TelegramChat {
    pub bot: BotId,
    pub link: Link,
    pub progress: Arc<Progress>,
    pub backlog: Backlog,
}

#[async_trait]
impl Chat for TelegramChat {
    async fn facts(&self, group: GroupId) -> ChatResult<GroupFacts> {
        self.group_facts(group).await.map_err(explain)
    }

    async fn own_rights(&self, group: GroupId) -> ChatResult<Rights> {
        let rights = self.rights_in(group).await.map_err(explain)?;
        if !rights.is_present() && !group.is_basic() {
            self.progress.leave_channel(group.bare());
        }
        Ok(rights)
    }

    async fn tenure(&self, group: GroupId, person: SenderId) -> ChatResult<Tenure> {
        // A basic group is asked for all its members, so no error there is about the person.
        let aim = if group.is_basic() { Aim::Other } else { Aim::AskAboutPerson };
        self.tenure_in(group, person).await.map_err(|error| explain_for(aim, error))
    }

    async fn owner(&self, group: GroupId) -> ChatResult<Option<Party>> {
        let admins = self.admins_of(group).await.map_err(explain)?;
        Ok(admins.into_iter().find_map(|(admin, is_owner)| is_owner.then_some(admin)))
    }

    async fn admins(&self, group: GroupId) -> ChatResult<Vec<Party>> {
        Ok(self.admins_of(group).await.map_err(explain)?.into_iter().map(|(admin, _)| admin).collect())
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
        posts::fetch(&self.link, group, ids).await.map_err(explain)
    }

    async fn replied_to(&self, group: GroupId, reply: MessageId) -> ChatResult<Option<Message>> {
        posts::fetch_target(&self.link, group, reply).await.map_err(explain)
    }

    async fn set_commands(&self, audience: Audience, commands: &[(&str, String)]) -> ChatResult<()> {
        command_menu::set(&self.link, audience, commands).await.map_err(explain)
    }

    async fn is_caught_up(&self) -> bool {
        self.backlog.is_empty().await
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
        done_unless_failed(Aim::Other, self.link.call(&request).await, &[])
    }

    async fn answer_request(&self, group: GroupId, person: SenderId, is_approved: bool) -> ChatResult<()> {
        let (peer, user_id) = (self.link.peer(group.into()).await, self.link.user(person).await);
        let answer =
            self.link.call(&messages::HideChatJoinRequest { approved: is_approved, peer, user_id }).await;
        done_unless_failed(
            Aim::AnswerRequest,
            answer,
            &["HIDE_REQUESTER_MISSING", "USER_ALREADY_PARTICIPANT"],
        )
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
            done_unless_failed(Aim::Delete, answer, &["MESSAGE_ID_INVALID"])?;
        }
        Ok(())
    }

    async fn restrict(&self, group: GroupId, who: SenderId, restriction: Restriction) -> ChatResult<()> {
        let request = channels::EditBanned {
            channel: self.link.channel(group).await,
            participant: self.link.peer(who).await,
            banned_rights: members::banned_rights(restriction).map_err(explain)?,
        };
        done_unless_failed(Aim::Ban, self.link.call(&request).await, &[])
    }

    async fn remove(&self, group: GroupId, person: SenderId) -> ChatResult<()> {
        let user_id = self.link.user(person).await;
        let request = messages::DeleteChatUser { revoke_history: false, chat_id: group.bare(), user_id };
        match self.link.call(&request).await {
            // This call has another name for a person whom Telegram does not know.
            Err(error) if error.is("PEER_ID_INVALID") => Err(explain(error)),
            answer => done_unless_failed(Aim::Ban, answer, &["USER_NOT_PARTICIPANT"]),
        }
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
        done_unless_failed(Aim::Other, answer, &[NOT_IN_GROUP, &["USER_NOT_PARTICIPANT"]].concat())?;
        if !group.is_basic() {
            self.progress.leave_channel(group.bare());
        }
        Ok(())
    }
}

/// `already_done` names the errors by which Telegram says that an earlier attempt got through.
fn done_unless_failed<T>(aim: Aim, answer: crate::link::Answer<T>, already_done: &[&str]) -> ChatResult<()> {
    match answer {
        Err(error) if !is_any(&error, already_done) => Err(explain_for(aim, error)),
        _ => Ok(()),
    }
}
