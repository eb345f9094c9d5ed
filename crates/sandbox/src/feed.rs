//! Tells bots what happens, as far as each may see it, and keeps their positions without holes.

use grammers_tl_types::{
    Serializable,
    enums::{self, ExportedChatInvite, Update},
    types,
};

use crate::{
    Content, Kind, Post, Refusal,
    schema::View,
    world::{Change, Group, World, position},
};

impl World {
    pub(crate) fn announce(&mut self, id: i64, change: Change, by_bot: Option<i64>) -> Result<(), Refusal> {
        let group = self.group_mut(id)?;
        let is_basic = group.kind == Kind::Basic;
        if !is_basic {
            group.changes.push(change);
        }
        let group = self.group(id)?;
        let channel_pts = position(group.changes.len());
        let audience: Vec<_> = self
            .bots
            .keys()
            .copied()
            .filter(|&bot| by_bot == Some(bot) || self.sees(bot, group, change))
            .collect();
        for bot in audience {
            let account = self.account(bot)?;
            if is_basic {
                account.common.push((id, change));
            }
            let pts = if is_basic { account.pts() } else { channel_pts };
            if by_bot != Some(bot) {
                let view = View::new(self, bot, id)?;
                self.push(
                    bot,
                    view.updates(view.update(change, pts).into_iter().collect(), view.senders([change])),
                );
            }
        }
        Ok(())
    }

    /// Privacy mode is on: a bot that is no admin sees only commands and Telegram's notices. No bot
    /// sees what another says, unless that is a guest's answer to a person.
    pub(crate) fn sees(&self, bot: i64, group: &Group, change: Change) -> bool {
        let is_visible = |post: &Post| match post.content {
            Content::Notice(_) => true,
            _ if self.bots.contains_key(&post.from) && post.extras.summoned_by.is_none() => false,
            _ => group.is_admin(bot) || post.text.starts_with('/'),
        };
        group.members.contains_key(&bot)
            && match change {
                Change::Posted(id) | Change::Edited(id) | Change::Previewed(id) => {
                    group.posts.get(&id).is_some_and(is_visible)
                }
                Change::Deleted(_) => true,
            }
    }

    /// Member updates go to admin bots, and to the bot that they are about.
    pub(crate) fn change_member(
        &mut self,
        id: i64,
        (by, who): (i64, i64),
        invite: Option<ExportedChatInvite>,
        change: impl FnOnce(&mut Group),
    ) -> Result<(), Refusal> {
        let standing = |world: &Self, bot| {
            let view = View::new(world, bot, id)?;
            let role = view.group.members.get(&who).copied();
            Ok((role.map(|role| view.chat_participant(who, role)), view.channel_participant(who, role)))
        };
        let before: Vec<_> =
            self.bots.keys().map(|&bot| Ok((bot, standing(self, bot)?))).collect::<Result<_, Refusal>>()?;
        change(self.group_mut(id)?);
        for (bot, before) in before {
            let (group, after) = (self.group(id)?, standing(self, bot)?);
            if before == after || !(bot == who || group.is_admin(bot)) {
                continue;
            }
            let (is_basic, bare_id, date, invite) =
                (group.kind == Kind::Basic, group.bare_id(), self.now(), invite.clone());
            self.tell(bot, id, who, |qts| match is_basic {
                true => types::UpdateChatParticipant {
                    chat_id: bare_id,
                    date,
                    actor_id: by,
                    user_id: who,
                    prev_participant: before.0,
                    new_participant: after.0,
                    invite,
                    qts,
                }
                .into(),
                false => types::UpdateChannelParticipant {
                    via_chatlist: false,
                    channel_id: bare_id,
                    date,
                    actor_id: by,
                    user_id: who,
                    prev_participant: before.1,
                    new_participant: after.1,
                    invite,
                    qts,
                }
                .into(),
            })?;
        }
        Ok(())
    }

    pub(crate) fn tell_admin_bots(
        &mut self,
        id: i64,
        about: i64,
        has_right: fn(&Group, i64) -> bool,
        update: impl Fn(i32) -> Update,
    ) -> Result<(), Refusal> {
        let group = self.group(id)?;
        let admins: Vec<_> = self.bots.keys().copied().filter(|bot| has_right(group, *bot)).collect();
        admins.into_iter().try_for_each(|bot| self.tell(bot, id, about, &update))
    }

    /// For the updates that carry a qts.
    fn tell(
        &mut self,
        bot: i64,
        group: i64,
        about: i64,
        update: impl FnOnce(i32) -> Update,
    ) -> Result<(), Refusal> {
        let mut update = update(self.account(bot)?.qts() + 1);
        let view = View::new(self, bot, group)?;
        if let Update::BotMessageReaction(reaction) = &mut update {
            reaction.msg_id += view.id_offset();
        }
        self.push(bot, view.updates(vec![update.clone()], vec![about]));
        self.account(bot)?.member_updates.push((group, about, update));
        Ok(())
    }

    pub(crate) fn push(&self, bot: i64, updates: enums::Updates) {
        if self.is_losing_updates {
            return;
        }
        let body = updates.to_bytes();
        for line in self.bots.get(&bot).into_iter().flat_map(|account| account.listeners()) {
            line.send(body.clone());
        }
    }
}
