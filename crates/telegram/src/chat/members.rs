//! Where someone stands in a group, the bot included.

use ethos_domain::{GroupId, Presence, Restriction, Rights, SenderId, Timestamp};
use ethos_moderation::chat::Standing;
use grammers_client::{
    InvocationError,
    sender::RpcError,
    tl::{
        Deserializable, Serializable,
        enums::{self, ChannelParticipant, ChatFull, ChatParticipant, ChatParticipants},
        functions::channels::GetParticipant,
        types,
    },
};

use super::TelegramChat;
use crate::{
    errors::{NOT_IN_GROUP, is_any},
    link::Answer,
};

/// With the date on which they joined, where Telegram says.
type Participant = (Standing, Rights, Option<i32>);

const ABSENT: Participant = (Standing::Absent, Rights::ABSENT, None);

impl TelegramChat {
    pub(super) async fn rights_in(&self, group: GroupId) -> Answer<Rights> {
        match self.participant(group, self.bot.into()).await {
            Err(error) if is_any(&error, NOT_IN_GROUP) => Ok(Rights::ABSENT),
            Err(error) if error.is("CHAT_ADMIN_REQUIRED") => Ok(Rights::MEMBER),
            answer => Ok(answer?.1),
        }
    }

    pub(super) async fn participant(&self, group: GroupId, person: SenderId) -> Answer<Participant> {
        if group.is_basic() {
            return in_basic_group(&self.full(group).await?.full_chat, person);
        }
        let request = GetParticipant {
            channel: self.link.channel(group).await,
            participant: self.link.peer(person).await,
        };
        match self.link.call(&request).await {
            Ok(enums::channels::ChannelParticipant::Participant(found)) => {
                self.link.remember(&found.users, &found.chats);
                Ok(in_supergroup(found.participant))
            }
            Err(error) if error.is("USER_NOT_PARTICIPANT") => Ok(ABSENT),
            Err(error) => Err(error),
        }
    }
}

fn in_basic_group(full: &ChatFull, person: SenderId) -> Answer<Participant> {
    let ChatFull::Full(types::ChatFull { participants: ChatParticipants::Participants(list), .. }) = full
    else {
        // The members are hidden only from someone who is not among them.
        let forbidden = RpcError { code: 403, name: "CHAT_FORBIDDEN".into(), value: None, caused_by: None };
        return Err(InvocationError::Rpc(forbidden));
    };
    Ok(match list.participants.iter().find(|member| member.user_id() == person.0) {
        None => ABSENT,
        Some(ChatParticipant::Participant(member)) => (Standing::Member, Rights::MEMBER, Some(member.date)),
        Some(ChatParticipant::Creator(_) | ChatParticipant::Admin(_)) => (Standing::Admin, Rights::ALL, None),
    })
}

fn in_supergroup(participant: ChannelParticipant) -> Participant {
    match participant {
        ChannelParticipant::Creator(_) => (Standing::Admin, Rights::ALL, None),
        ChannelParticipant::Admin(admin) => {
            let enums::ChatAdminRights::Rights(may) = admin.admin_rights;
            (
                Standing::Admin,
                Rights {
                    presence: Presence::Admin,
                    delete: may.delete_messages,
                    ban: may.ban_users,
                    post: may.post_messages,
                },
                None,
            )
        }
        ChannelParticipant::Participant(member) => (Standing::Member, Rights::MEMBER, Some(member.date)),
        ChannelParticipant::ParticipantSelf(_) => (Standing::Member, Rights::MEMBER, None),
        ChannelParticipant::Left(_) => ABSENT,
        ChannelParticipant::Banned(banned) => {
            let restriction = restriction(&banned.banned_rights);
            let is_out = banned.left || restriction.is_ban();
            (
                Standing::Restricted(restriction, SenderId(banned.kicked_by)),
                if is_out { Rights::ABSENT } else { Rights::MEMBER },
                None,
            )
        }
    }
}

/// On the wire `chatBannedRights` is its flags and then its end. Going by way of that keeps every
/// flag, whichever ones this layer has.
fn restriction(enums::ChatBannedRights::Rights(rights): &enums::ChatBannedRights) -> Restriction {
    let forbidden = rights.to_bytes().first_chunk().map_or(0, |flags| u32::from_le_bytes(*flags));
    let until =
        (1..i32::MAX).contains(&rights.until_date).then(|| Timestamp::from_seconds(rights.until_date));
    Restriction { forbidden, until }
}

pub fn banned_rights(restriction: Restriction) -> Answer<enums::ChatBannedRights> {
    let until = restriction.until.map_or(0, |until| i32::try_from(until.seconds()).unwrap_or(i32::MAX));
    let wire = [restriction.forbidden.to_le_bytes(), until.to_le_bytes()].concat();
    Ok(types::ChatBannedRights::from_bytes(&wire)?.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_restriction_survives_the_wire() {
        let enums::ChatBannedRights::Rights(mut rights) = banned_rights(Restriction::ban(None)).unwrap();
        assert!(rights.view_messages && !rights.send_photos && rights.until_date == 0);
        (rights.view_messages, rights.send_photos, rights.until_date) = (false, true, 1_900_000_000);
        let mute = rights.into();
        assert!(!restriction(&mute).is_ban());
        assert_eq!(banned_rights(restriction(&mute)).unwrap(), mute);
    }
}
