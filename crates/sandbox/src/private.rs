//! People's private chats with bots, and their usernames.

use grammers_tl_types::{enums, types};

use crate::{
    Draft, Refusal, Sandbox,
    schema::{minimal, peer, user},
    world::{Change, World},
};

impl Sandbox {
    pub fn set_username(&self, who: i64, username: &str) {
        self.shared.change(|world| world.usernames.insert(username.to_lowercase(), who));
    }

    /// Pressing Start sends `/start`. From then on the bot may write to them.
    pub fn write_to_bot(&self, who: i64, bot: i64, text: &str) -> Result<(), Refusal> {
        self.shared.change(|world| {
            world.last_basic_message += 1;
            let (id, date) = (world.last_basic_message, world.now());
            let chat = world.private_chats.entry(who).or_default();
            chat.posts.insert(id, Draft::text(who, text).into_post(id, date));
            chat.started.insert(bot);
            let account = world.account(bot)?;
            account.common.push((who, Change::Posted(id)));
            let pts = account.pts();
            let update = world
                .private_message(bot, who, id)
                .map(|message| types::UpdateNewMessage { message, pts, pts_count: 1 }.into());
            let (updates, users) =
                (update.into_iter().collect(), user(world, bot, who).into_iter().collect());
            world.push(bot, types::Updates { updates, users, chats: vec![], date, seq: 0 }.into());
            Ok(())
        })
    }
}

impl World {
    pub(crate) fn private_message(&self, bot: i64, from: i64, id: i32) -> Option<enums::Message> {
        let (post, offset) = (self.private_chats.get(&from)?.posts.get(&id)?, self.bots.get(&bot)?.id_offset);
        Some(enums::Message::Message(minimal!(0, 0, id + offset, peer(from), post.date, post.text)))
    }
}
