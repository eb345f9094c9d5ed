//! Coming into a group and going out of it: links, requests, admins' additions, and bans.

use grammers_tl_types::{enums::ExportedChatInvite, types};

use crate::{
    Ban, Draft, Kind, Notice, Notices, Refusal, Role, Sandbox, refuse,
    schema::{minimal, peer},
    world::{Group, World},
};

impl Sandbox {
    /// They come by an invite link.
    pub fn join(&self, group: i64, who: i64) -> Result<(), Refusal> {
        self.shared.change(|world| {
            world.check_may_join(group, who)?;
            world.notify(group, who, Notice::JoinedByLink)?;
            world.set_role(group, who, who, Some(Role::Member), Some(link(false)))
        })
    }

    /// They follow a link that needs an admin's approval. For five minutes a bot may then write to them.
    pub fn ask_to_join(&self, group: i64, who: i64) -> Result<(), Refusal> {
        self.ask_to_join_with_bio(group, who, "")
    }

    pub fn ask_to_join_with_bio(&self, group: i64, who: i64, bio: &str) -> Result<(), Refusal> {
        self.shared.change(|world| {
            world.check_may_join(group, who)?;
            let date = world.now();
            world.group_mut(group)?.requests.insert(who, date);
            world.tell_admin_bots(group, who, Group::may_invite, |qts| {
                let (peer, about) = (peer(group), bio.into());
                types::UpdateBotChatInviteRequester {
                    peer,
                    date,
                    user_id: who,
                    about,
                    invite: link(true),
                    qts,
                    query_id: None,
                }
                .into()
            })
        })
    }

    pub fn has_asked_to_join(&self, group: i64, who: i64) -> bool {
        self.shared.world.lock().group(group).is_ok_and(|group| group.requests.contains_key(&who))
    }

    pub fn answer_request(&self, group: i64, by: i64, who: i64, is_approved: bool) -> Result<(), Refusal> {
        self.shared.change(|world| world.answer_request(group, by, who, is_approved))
    }

    /// `by` adds them, or changes their role, or with `None` removes them.
    pub fn set_role(&self, group: i64, by: i64, who: i64, role: Option<Role>) -> Result<(), Refusal> {
        self.shared.change(|world| {
            let is_new = role.is_some() && !world.group(group)?.members.contains_key(&who);
            if is_new {
                world.group_mut(group)?.bans.remove(&who);
            }
            world.set_role(group, by, who, role, None)?;
            if is_new { world.notify(group, by, Notice::Added(who)) } else { Ok(()) }
        })
    }

    /// An admin of a supergroup has that right until the owner takes it away.
    pub fn set_may_invite(&self, group: i64, by: i64, admin: i64, may_invite: bool) -> Result<(), Refusal> {
        self.shared.change(|world| {
            world.change_member(group, (by, admin), None, |group| {
                if may_invite {
                    group.may_not_invite.remove(&admin)
                } else {
                    group.may_not_invite.insert(admin)
                };
            })
        })
    }

    /// An admin bans or mutes them, or with `None` the owner lifts that.
    pub fn restrict(&self, group: i64, who: i64, ban: Option<Ban>) -> Result<(), Refusal> {
        self.shared.change(|world| {
            let owner = world
                .group(group)?
                .members
                .iter()
                .find(|(_, role)| **role == Role::Owner)
                .map_or(who, |(owner, _)| *owner);
            world.restrict(group, ban.map_or(owner, |ban| ban.by), who, ban)
        })
    }
}

impl World {
    pub(crate) fn answer_request(
        &mut self,
        group: i64,
        by: i64,
        who: i64,
        is_approved: bool,
    ) -> Result<(), Refusal> {
        self.group_mut(group)?.requests.remove(&who).ok_or_else(|| refuse(400, "HIDE_REQUESTER_MISSING"))?;
        if !is_approved {
            return Ok(());
        }
        self.set_role(group, by, who, Some(Role::Member), Some(link(true)))?;
        self.notify(group, who, Notice::JoinedByRequest)
    }

    pub(crate) fn set_role(
        &mut self,
        group: i64,
        by: i64,
        who: i64,
        role: Option<Role>,
        link: Option<ExportedChatInvite>,
    ) -> Result<(), Refusal> {
        let now = self.now();
        self.change_member(group, (by, who), link, |group| match role {
            Some(role) if group.members.insert(who, role).is_none() => drop(group.joined.insert(who, now)),
            Some(_) => {}
            None => drop(group.members.remove(&who)),
        })
    }

    pub(crate) fn restrict(&mut self, id: i64, by: i64, who: i64, ban: Option<Ban>) -> Result<(), Refusal> {
        let (group, keeps_out) = (self.group(id)?, ban.is_some_and(Ban::keeps_out));
        let is_shown =
            keeps_out && group.notices == Notices::JoinsAndBans && group.members.contains_key(&who);

        self.change_member(id, (by, who), None, |group: &mut Group| {
            match ban {
                Some(ban) => group.bans.insert(who, ban),
                None => group.bans.remove(&who),
            };
            if keeps_out {
                group.members.remove(&who);
            }
        })?;
        if is_shown { self.notify(id, by, Notice::Removed(who)) } else { Ok(()) }
    }

    fn check_may_join(&self, group: i64, who: i64) -> Result<(), Refusal> {
        let is_banned = self.group(group)?.ban(who, self.now()).is_some_and(Ban::keeps_out);
        if is_banned { Err(refuse(400, "INVITE_HASH_EXPIRED")) } else { Ok(()) }
    }

    fn notify(&mut self, id: i64, from: i64, notice: Notice) -> Result<(), Refusal> {
        let group = self.group(id)?;
        if group.kind != Kind::Channel && group.notices != Notices::None {
            self.publish(id, Draft::notice(from, notice), None)?;
        }
        Ok(())
    }
}

fn link(request_needed: bool) -> ExportedChatInvite {
    types::ChatInviteExported { request_needed, ..minimal!(0, "+sandbox".to_owned()) }.into()
}
