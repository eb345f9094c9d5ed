//! Looking at groups and their members, banning and removing.

use grammers_tl_types::{
    Serializable,
    enums::{ChannelParticipantsFilter, ChatBannedRights},
    functions::{channels, contacts, messages},
    types,
};

use super::{Answer, Request};
use crate::{
    Ban, Draft, Notice, Refusal, refuse,
    schema::{View, peer, user},
};

/// An end nearer or further than this means for ever.
const TIMED_BAN: std::ops::RangeInclusive<i32> = 30..=366 * 24 * 3600;

impl Request<'_> {
    pub(super) fn full_channel(
        &mut self,
        request: channels::GetFullChannel,
    ) -> Answer<channels::GetFullChannel> {
        Ok(self.channel(&request.channel)?.full())
    }

    pub(super) fn full_chat(&mut self, request: messages::GetFullChat) -> Answer<messages::GetFullChat> {
        Ok(View::new(self.world, self.bot, -request.chat_id)?.full())
    }

    pub(super) fn participant(
        &mut self,
        request: channels::GetParticipant,
    ) -> Answer<channels::GetParticipant> {
        let (view, who) = (self.channel(&request.channel)?, self.peer(&request.participant)?);
        if who != self.bot && !view.group.is_admin(self.bot) {
            return Err(refuse(400, "CHAT_ADMIN_REQUIRED"));
        }
        let found = view.channel_participant(who, view.group.members.get(&who).copied());
        let participant = found.ok_or_else(|| refuse(400, "USER_NOT_PARTICIPANT"))?;
        let (users, chats) = view.peers(&[who]);
        Ok(types::channels::ChannelParticipant { participant, chats, users }.into())
    }

    /// Any member may list the admins. No other filter is served.
    pub(super) fn admins(&mut self, request: channels::GetParticipants) -> Answer<channels::GetParticipants> {
        let view = self.channel(&request.channel)?;
        if request.filter != ChannelParticipantsFilter::ChannelParticipantsAdmins {
            return Err(refuse(400, "METHOD_NOT_IN_SANDBOX"));
        }
        let admins: Vec<_> =
            view.group.members.keys().copied().filter(|who| view.group.is_admin(*who)).collect();
        let participants = admins
            .iter()
            .filter_map(|who| view.channel_participant(*who, view.group.members.get(who).copied()))
            .collect();
        let (users, chats) = view.peers(&admins);
        Ok(types::channels::ChannelParticipants { count: admins.len() as i32, participants, chats, users }
            .into())
    }

    pub(super) fn resolve_username(
        &mut self,
        request: contacts::ResolveUsername,
    ) -> Answer<contacts::ResolveUsername> {
        let who = *self
            .world
            .usernames
            .get(&request.username.to_lowercase())
            .ok_or_else(|| refuse(400, "USERNAME_NOT_OCCUPIED"))?;
        let users = user(self.world, self.bot, who).into_iter().collect();
        Ok(types::contacts::ResolvedPeer { peer: peer(who), chats: vec![], users }.into())
    }

    pub(super) fn edit_banned(&mut self, request: channels::EditBanned) -> Answer<channels::EditBanned> {
        let (view, who) = (self.channel(&request.channel)?, self.peer(&request.participant)?);
        check_may_ban(&view, who)?;
        let ChatBannedRights::Rights(rights) = request.banned_rights;
        let forbidden = rights.to_bytes().first_chunk().map_or(0, |flags| u32::from_le_bytes(*flags));
        let until = if TIMED_BAN.contains(&rights.until_date.saturating_sub(self.world.now())) {
            rights.until_date
        } else {
            0
        };
        let (group, answer) = (view.group.id, view.updates(Vec::new(), vec![who]));
        self.world.restrict(
            group,
            self.bot,
            who,
            (forbidden != 0).then_some(Ban { forbidden, until, by: self.bot }),
        )?;
        Ok(answer)
    }

    pub(super) fn hide_request(
        &mut self,
        request: messages::HideChatJoinRequest,
    ) -> Answer<messages::HideChatJoinRequest> {
        let (view, who) = (self.own_group(self.peer(&request.peer)?)?, self.user(&request.user_id)?);
        if !view.group.may_invite(self.bot) {
            return Err(refuse(400, "CHAT_ADMIN_REQUIRED"));
        }
        let (group, answer) = (view.group.id, view.updates(Vec::new(), vec![who]));
        self.world.answer_request(group, self.bot, who, request.approved)?;
        Ok(answer)
    }

    pub(super) fn leave_channel(
        &mut self,
        request: channels::LeaveChannel,
    ) -> Answer<channels::LeaveChannel> {
        let view = self.channel(&request.channel)?;
        let (group, answer) = (view.group.id, view.updates(Vec::new(), Vec::new()));
        self.world.set_role(group, self.bot, self.bot, None, None)?;
        Ok(answer)
    }

    pub(super) fn delete_chat_user(
        &mut self,
        request: messages::DeleteChatUser,
    ) -> Answer<messages::DeleteChatUser> {
        let who = self.user(&request.user_id)?;
        let view = self.own_group(-request.chat_id)?;
        if who != self.bot {
            check_may_ban(&view, who)?;
        }
        if !view.group.members.contains_key(&who) {
            return Err(refuse(400, "USER_NOT_PARTICIPANT"));
        }
        let (group, answer) = (view.group.id, view.updates(Vec::new(), vec![who]));
        self.world.publish(group, Draft::notice(self.bot, Notice::Removed(who)), None)?;
        self.world.set_role(group, self.bot, who, None, None)?;
        Ok(answer)
    }
}

fn check_may_ban(view: &View<'_>, who: i64) -> Result<(), Refusal> {
    let (_, may_ban) = view.group.rights(view.bot);
    if !may_ban {
        Err(refuse(400, "CHAT_ADMIN_REQUIRED"))
    } else if view.group.is_admin(who) || who == view.group.id {
        Err(refuse(400, "USER_ADMIN_INVALID"))
    } else {
        Ok(())
    }
}
