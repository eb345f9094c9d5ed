//! What people do short of posting: pressing a bot's button, reacting, and blocking bots.

use grammers_tl_types::types;

use crate::{
    Refusal, Sandbox, refuse,
    schema::{peer, user},
    world::{Change, Group},
};

impl Sandbox {
    /// Sends `data` as if from a button of this message, and returns the press's id. `chat` is a group, or
    /// the person for their private chat. A bot that is not connected never learns of it.
    pub fn press(&self, chat: i64, message: i32, who: i64, data: &[u8]) -> Result<i64, Refusal> {
        self.shared.change(|world| {
            let post = world.posts(chat).and_then(|posts| posts.get(&message));
            let bot = post.ok_or_else(|| refuse(400, "MESSAGE_ID_INVALID"))?.from;
            let offset = if chat > crate::world::CHANNEL_BASE { world.account(bot)?.id_offset } else { 0 };
            let query_id = world.next_id();
            world.presses.insert(query_id, None);
            let query = types::UpdateBotCallbackQuery {
                query_id,
                user_id: who,
                peer: peer(chat),
                msg_id: message + offset,
                chat_instance: chat,
                data: Some(data.into()),
                game_short_name: None,
            };
            let users = user(world, bot, who).into_iter().collect();
            world.push(
                bot,
                types::Updates {
                    updates: vec![query.into()],
                    users,
                    chats: vec![],
                    date: world.now(),
                    seq: 0,
                }
                .into(),
            );
            Ok(query_id)
        })
    }

    /// What the bot showed the presser, once it has answered.
    pub fn answer_to(&self, press: i64) -> Option<String> {
        self.shared.world.lock().presses.get(&press)?.clone()
    }

    /// Only bots that are admins hear of it. A post's first one also comes as an edit, dated now.
    pub fn react(&self, group: i64, message: i32, who: i64, emoji: &str) -> Result<(), Refusal> {
        self.shared.change(|world| {
            let date = world.now();
            world.group(group)?.check_may_post(who, date)?;
            if let Some(post) = world.group_mut(group)?.posts.get_mut(&message) {
                post.reactions += 1;
                if post.reactions == 1 {
                    post.is_edit_hidden |= post.edit_date.replace(date).is_none();
                    world.announce(group, Change::Edited(message), None)?;
                }
            }
            world.tell_admin_bots(group, who, Group::is_admin, |qts| {
                let new_reactions = vec![types::ReactionEmoji { emoticon: emoji.into() }.into()];
                types::UpdateBotMessageReaction {
                    peer: peer(group),
                    msg_id: message,
                    date,
                    actor: peer(who),
                    old_reactions: vec![],
                    new_reactions,
                    qts,
                }
                .into()
            })
        })
    }

    pub fn block_bots(&self, who: i64) {
        self.shared.change(|world| world.private_chats.entry(who).or_default().has_blocked_bots = true);
    }
}
