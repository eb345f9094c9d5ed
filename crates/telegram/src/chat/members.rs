//! Where someone stands in a group, the bot included.

use ethos_domain::{GroupId, Party, Powers, Presence, Restriction, Rights, SenderId, Timestamp};
use ethos_moderation::chat::{Standing, Tenure};
use grammers_client::{
    InvocationError,
    sender::RpcError,
    tl::{
        Deserializable, Serializable,
        enums::{self, ChannelParticipant, ChatFull, ChatParticipant, ChatParticipants},
        functions::channels::{GetParticipant, GetParticipants},
        types,
    },
};

use super::TelegramChat;
use crate::{
    errors::{NOT_IN_GROUP, is_any},
    link::Answer,
    translate::Peers,
};

struct Participant {
    standing: Standing,
    rights: Rights,
    is_owner: bool,
    may_change_info: bool,
    /// Where Telegram says.
    joined: Option<i32>,
}

const ABSENT: Participant = Participant {
    standing: Standing::Absent,
    rights: Rights::ABSENT,
    is_owner: false,
    may_change_info: false,
    joined: None,
};
const MEMBER: Participant = Participant { standing: Standing::Member, rights: Rights::MEMBER, ..ABSENT };
const ADMIN: Participant =
    Participant { standing: Standing::Admin, rights: Rights::ALL, may_change_info: true, ..ABSENT };
const OWNER: Participant = Participant { is_owner: true, ..ADMIN };

impl TelegramChat {
    pub(super) async fn rights_in(&self, group: GroupId) -> Answer<Rights> {
        match self.participant(group, self.bot.into()).await {
            Err(error) if is_any(&error, NOT_IN_GROUP) => Ok(Rights::ABSENT),
            Err(error) if error.is("CHAT_ADMIN_REQUIRED") => Ok(Rights::MEMBER),
            answer => Ok(answer?.0.rights),
        }
    }

    pub(super) async fn tenure_in(&self, group: GroupId, person: SenderId) -> Answer<Tenure> {
        let (Participant { standing, rights, is_owner, may_change_info, joined }, users) =
            self.participant(group, person).await?;
        let name = Peers::new(&users, &[]).party(person).name;
        Ok(Tenure {
            name,
            standing,
            is_owner,
            is_in_group: rights.is_present(),
            joined_at: joined.map(Timestamp::from_seconds),
            powers: Powers { delete: rights.delete, ban: rights.ban, info: may_change_info },
        })
    }

    /// The admins who are people, each with whether they own the group.
    pub(super) async fn admins_of(&self, group: GroupId) -> Answer<Vec<(Party, bool)>> {
        let (admins, users): (Vec<_>, _) = if group.is_basic() {
            let full = self.full(group).await?;
            let admin = |member: &ChatParticipant| match member {
                ChatParticipant::Creator(owner) => Some((owner.user_id, true)),
                ChatParticipant::Admin(admin) => Some((admin.user_id, false)),
                ChatParticipant::Participant(_) => None,
            };
            (members(&full.full_chat)?.iter().filter_map(admin).collect(), full.users)
        } else {
            let (channel, filter) =
                (self.link.channel(group).await, enums::ChannelParticipantsFilter::ChannelParticipantsAdmins);
            let request = GetParticipants { channel, filter, offset: 0, limit: 200, hash: 0 };
            let enums::channels::ChannelParticipants::Participants(list) = self.link.call(&request).await?
            else {
                return Ok(Vec::new());
            };
            self.link.remember(&list.users, &list.chats);
            let admin = |member: &ChannelParticipant| match member {
                ChannelParticipant::Creator(owner) => Some((owner.user_id, true)),
                ChannelParticipant::Admin(admin) => Some((admin.user_id, false)),
                _ => None,
            };
            (list.participants.iter().filter_map(admin).collect(), list.users)
        };
        let is_a_bot = |id| {
            users.iter().any(|user| matches!(user, enums::User::User(user) if user.id == id && user.bot))
        };
        let (peers, people) = (Peers::new(&users, &[]), admins.into_iter().filter(|(id, _)| !is_a_bot(*id)));
        Ok(people.map(|(id, is_owner)| (peers.party(SenderId(id)), is_owner)).collect())
    }

    async fn participant(&self, group: GroupId, person: SenderId) -> Answer<(Participant, Vec<enums::User>)> {
        if group.is_basic() {
            let full = self.full(group).await?;
            return Ok((in_basic_group(members(&full.full_chat)?, person), full.users));
        }
        let request = GetParticipant {
            channel: self.link.channel(group).await,
            participant: self.link.peer(person).await,
        };
        match self.link.call(&request).await {
            Ok(enums::channels::ChannelParticipant::Participant(found)) => {
                self.link.remember(&found.users, &found.chats);
                Ok((in_supergroup(found.participant), found.users))
            }
            Err(error) if error.is("USER_NOT_PARTICIPANT") => Ok((ABSENT, Vec::new())),
            Err(error) => Err(error),
        }
    }
}

fn members(full: &ChatFull) -> Answer<&[ChatParticipant]> {
    let ChatFull::Full(types::ChatFull { participants: ChatParticipants::Participants(list), .. }) = full
    else {
        // The members are hidden only from someone who is not among them.
        let forbidden = RpcError { code: 403, name: "CHAT_FORBIDDEN".into(), value: None, caused_by: None };
        return Err(InvocationError::Rpc(forbidden));
    };
    Ok(&list.participants)
}

fn in_basic_group(members: &[ChatParticipant], person: SenderId) -> Participant {
    match members.iter().find(|member| member.user_id() == person.0) {
        None => ABSENT,
        Some(ChatParticipant::Participant(member)) => Participant { joined: Some(member.date), ..MEMBER },
        Some(ChatParticipant::Admin(_)) => ADMIN,
        Some(ChatParticipant::Creator(_)) => OWNER,
    }
}

fn in_supergroup(participant: ChannelParticipant) -> Participant {
    match participant {
        ChannelParticipant::Creator(_) => OWNER,
        ChannelParticipant::Admin(admin) => {
            let enums::ChatAdminRights::Rights(may) = admin.admin_rights;
            let rights = Rights {
                presence: Presence::Admin,
                delete: may.delete_messages,
                ban: may.ban_users,
                post: may.post_messages,
                invite: may.invite_users,
            };
            Participant { rights, may_change_info: may.change_info, ..ADMIN }
        }
        ChannelParticipant::Participant(member) => Participant { joined: Some(member.date), ..MEMBER },
        ChannelParticipant::ParticipantSelf(_) => MEMBER,
        ChannelParticipant::Left(_) => ABSENT,
        ChannelParticipant::Banned(banned) => {
            let restriction = restriction(&banned.banned_rights);
            let standing = Standing::Restricted(restriction, SenderId(banned.kicked_by));
            Participant { standing, ..if banned.left || restriction.is_ban() { ABSENT } else { MEMBER } }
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
