//! Fetching and deleting messages.

use grammers_tl_types::{
    enums::{self, InputMessage},
    functions::{channels, messages},
    types,
};

use super::{Answer, Request};
use crate::{
    Content, Kind, Notice, Post, Refusal, refuse,
    schema::View,
    world::{Change, position},
};

const DELETABLE_FOR: i32 = 48 * 3600;
const DELETIONS_A_CALL: usize = 100;

impl Request<'_> {
    pub(super) fn channel_messages(
        &mut self,
        request: channels::GetMessages,
    ) -> Answer<channels::GetMessages> {
        let view = self.channel(&request.channel)?;
        let types::messages::Messages { messages, topics, chats, users } =
            fetch(&request.id, |_| Some(&view));
        let (pts, count) = (position(view.group.changes.len()), messages.len() as i32);
        let page = types::messages::ChannelMessages {
            inexact: false,
            pts,
            count,
            offset_id_offset: None,
            messages,
            topics,
            chats,
            users,
        };
        Ok(page.into())
    }

    pub(super) fn chat_messages(&mut self, request: messages::GetMessages) -> Answer<messages::GetMessages> {
        let views = self.basic_groups();
        Ok(fetch(&request.id, |id| views.iter().find(|view| post(view, id).is_some())).into())
    }

    pub(super) fn whole_article(
        &mut self,
        request: messages::GetRichMessage,
    ) -> Answer<messages::GetRichMessage> {
        let view = self.own_group(self.peer(&request.peer)?)?;
        let post = post(&view, request.id).ok_or_else(|| refuse(400, "MESSAGE_ID_INVALID"))?;
        let (users, chats) = view.peers(&[post.from]);
        let messages = view.whole_message(post.id).into_iter().collect();
        Ok(types::messages::Messages { messages, topics: vec![], chats, users }.into())
    }

    pub(super) fn delete_channel_messages(
        &mut self,
        request: channels::DeleteMessages,
    ) -> Answer<channels::DeleteMessages> {
        let view = self.channel(&request.channel)?;
        let (group, doomed) = (view.group.id, deletable(&[view], &request.id)?);
        self.delete(&doomed)?;
        let pts = position(self.world.group(group)?.changes.len());
        Ok(types::messages::AffectedMessages { pts, pts_count: doomed.len() as i32 }.into())
    }

    pub(super) fn delete_chat_messages(
        &mut self,
        request: messages::DeleteMessages,
    ) -> Answer<messages::DeleteMessages> {
        // Without `revoke` a message goes for the caller alone, which nobody else would notice.
        let doomed = if request.revoke { deletable(&self.basic_groups(), &request.id)? } else { Vec::new() };
        self.delete(&doomed)?;
        let (bot, offset) = (self.bot, self.world.account(self.bot)?.id_offset);
        for chat in self.world.private_chats.values_mut().filter(|_| request.revoke) {
            chat.posts.retain(|id, post| post.from != bot || !request.id.contains(&(id + offset)));
        }
        let pts = self.world.account(self.bot)?.pts();
        Ok(types::messages::AffectedMessages { pts, pts_count: doomed.len() as i32 }.into())
    }

    /// Requests about a basic group's messages do not name the group.
    fn basic_groups(&self) -> Vec<View<'_>> {
        let basic = self.world.groups.values().filter(|group| group.kind == Kind::Basic);
        basic.filter_map(|group| self.own_group(group.id).ok()).collect()
    }

    fn delete(&mut self, doomed: &[(i64, i32)]) -> Result<(), Refusal> {
        for &(group, id) in doomed {
            let chat = self.world.group_mut(group)?;
            let post = chat.posts.remove(&id);
            let is_a_notice = |post: &crate::Post| matches!(post.content, crate::Content::Notice(_));
            let written = post.as_ref().filter(|post| post.from != self.bot && !is_a_notice(post));
            let lifetime = written.map(|post| post.made.elapsed());
            chat.deleted.extend(post);
            self.world.lifetimes.extend(lifetime);
            self.world.announce(group, Change::Deleted(id), Some(self.bot))?;
        }
        Ok(())
    }
}

/// The post that the bot knows by this id.
pub(super) fn post<'a>(view: &View<'a>, id: i32) -> Option<&'a Post> {
    view.group.posts.get(&id.checked_sub(view.id_offset())?)
}

fn fetch<'a>(
    wanted: &[InputMessage],
    holder: impl Fn(i32) -> Option<&'a View<'a>>,
) -> types::messages::Messages {
    let mut found =
        types::messages::Messages { messages: vec![], topics: vec![], chats: vec![], users: vec![] };
    for input in wanted {
        let target_of =
            |reply| holder(reply).and_then(|view| Some(post(view, reply)?.reply_to? + view.id_offset()));
        let id = match input {
            InputMessage::Id(input) => input.id,
            InputMessage::ReplyTo(reply) => target_of(reply.id).unwrap_or(0),
            _ => 0,
        };
        let message = holder(id).and_then(|view| {
            let post = post(view, id)?;
            let (users, chats) = view.peers(&[post.from]);
            found.users.extend(users);
            found.chats.extend(chats);
            view.message(post.id)
        });
        found
            .messages
            .push(message.unwrap_or(enums::Message::Empty(types::MessageEmpty { id, peer_id: None })));
    }
    found
}

/// The groups and ids of the messages that exist, unless one of them may not be deleted.
fn deletable(views: &[View<'_>], ids: &[i32]) -> Result<Vec<(i64, i32)>, Refusal> {
    if ids.len() > DELETIONS_A_CALL {
        return Err(refuse(400, "MESSAGE_IDS_TOO_MANY"));
    }
    let mut doomed = Vec::new();
    for (view, post) in
        views.iter().flat_map(|view| ids.iter().filter_map(move |&id| Some((view, post(view, id)?))))
    {
        let (may_delete, _) = view.group.rights(view.bot);
        let is_fixed = matches!(
            post.content,
            Content::Notice(Notice::TopicCreated | Notice::MigratedTo(_) | Notice::MigratedFrom(_))
        );
        if is_fixed || view.world.now() - post.date > DELETABLE_FOR || !(may_delete || post.from == view.bot)
        {
            return Err(refuse(403, "MESSAGE_DELETE_FORBIDDEN"));
        }
        doomed.push((view.group.id, post.id));
    }
    Ok(doomed)
}
