//! Tells bots what happens, as far as each may see it, and keeps their positions without holes.

use grammers_tl_types::{
    Serializable,
    enums::{self, Update},
    types,
};

use crate::{
    Content, Kind, Post, Refusal, Role,
    schema::View,
    world::{Change, Group, World, now, position},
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
            let pts = if is_basic { position(account.common.len()) } else { channel_pts };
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
    /// sees what another says.
    pub(crate) fn sees(&self, bot: i64, group: &Group, change: Change) -> bool {
        let is_visible = |post: &Post| match post.content {
            Content::Notice(_) => true,
            _ => !self.bots.contains_key(&post.from) && (group.is_admin(bot) || post.text.starts_with('/')),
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
    pub(crate) fn set_role(&mut self, id: i64, by: i64, who: i64, role: Option<Role>) -> Result<(), Refusal> {
        let members = &mut self.group_mut(id)?.members;
        let before = match role {
            Some(role) => members.insert(who, role),
            None => members.remove(&who),
        };
        let group = self.group(id)?;
        let is_told = |bot: &i64| before != role && (*bot == who || group.is_admin(*bot));
        for bot in self.bots.keys().copied().filter(is_told).collect::<Vec<_>>() {
            let qts = position(self.account(bot)?.member_updates.len() + 1);
            let view = View::new(self, bot, id)?;
            let update = member_update(&view, (by, who), (before, role), qts);
            self.push(bot, view.updates(vec![update.clone()], vec![by, who]));
            self.account(bot)?.member_updates.push((id, update));
        }
        Ok(())
    }

    fn push(&self, bot: i64, updates: enums::Updates) {
        let body = updates.to_bytes();
        for line in self.bots.get(&bot).into_iter().flat_map(|account| account.listeners()) {
            line.send(body.clone());
        }
    }
}

fn member_update(
    view: &View<'_>,
    (by, who): (i64, i64),
    (before, after): (Option<Role>, Option<Role>),
    qts: i32,
) -> Update {
    if view.group.kind == Kind::Basic {
        let participant = |role| view.chat_participant(who, role);
        return types::UpdateChatParticipant {
            chat_id: view.group.bare_id(),
            date: now(),
            actor_id: by,
            user_id: who,
            prev_participant: before.map(participant),
            new_participant: after.map(participant),
            invite: None,
            qts,
        }
        .into();
    }
    types::UpdateChannelParticipant {
        via_chatlist: false,
        channel_id: view.group.bare_id(),
        date: now(),
        actor_id: by,
        user_id: who,
        prev_participant: before.and_then(|role| view.channel_participant(who, Some(role))),
        new_participant: view.channel_participant(who, after),
        invite: None,
        qts,
    }
    .into()
}
