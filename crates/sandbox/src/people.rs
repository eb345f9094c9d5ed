//! What people do: make bots and groups, post and edit.

use std::collections::{BTreeMap, HashMap, HashSet};

use crate::{
    Ban, Content, Extras, Kind, Media, Notice, Notices, Post, Refusal, Role, Sandbox, refuse,
    world::{Account, CHANNEL_BASE, Change, Group, World},
};

#[derive(Clone, Debug)]
pub struct Bot {
    pub id: i64,
    pub username: String,
    pub token: String,
}

/// A message to be posted.
#[derive(Clone, Debug, Default)]
pub struct Draft {
    /// A person, a channel, or the group itself for an anonymous admin.
    pub from: i64,
    pub text: String,
    pub content: Content,
    pub reply_to: Option<i32>,
    pub topic: Option<i32>,
    pub album: Option<i64>,
    pub is_forward: bool,
    pub extras: Extras,
    pub seconds_ago: i32,
}

impl Draft {
    pub fn text(from: i64, text: &str) -> Self {
        Self { from, text: text.into(), ..Self::default() }
    }

    pub fn media(from: i64, media: &Media) -> Self {
        Self { from, content: Content::Media(media.clone()), ..Self::default() }
    }

    pub fn reply(from: i64, text: &str, to: i32) -> Self {
        Self { reply_to: Some(to), ..Self::text(from, text) }
    }

    pub(crate) fn notice(from: i64, notice: Notice) -> Self {
        Self { from, content: Content::Notice(notice), ..Self::default() }
    }

    pub(crate) fn into_post(self, id: i32, now: i32) -> Post {
        let Self { from, text, content, reply_to, topic, album, is_forward, extras, seconds_ago } = self;
        Post {
            id,
            from,
            date: now - seconds_ago,
            made: std::time::Instant::now(),
            edit_date: None,
            is_edit_hidden: false,
            reactions: 0,
            text,
            content,
            reply_to,
            topic,
            album,
            is_forward,
            extras,
        }
    }
}

impl Sandbox {
    pub fn add_person(&self, name: &str) -> i64 {
        self.shared.change(|world| {
            let id = 5_000_000_000 + world.next_id();
            world.people.insert(id, name.into());
            id
        })
    }

    /// What BotFather does.
    pub fn add_bot(&self, username: &str) -> Bot {
        let id = self.add_person(username);
        let token = new_token(id);
        self.shared.change(|world| {
            let id_offset = 1_000_000 * (world.bots.len() as i32 + 1);
            let account =
                Account { token: token.clone(), username: username.into(), id_offset, ..Account::default() };
            world.bots.insert(id, account);
        });
        Bot { id, username: username.into(), token }
    }

    /// Ends the bot's login, and returns its new token.
    pub fn revoke_token(&self, bot: i64) -> Result<String, Refusal> {
        self.shared.change(|world| {
            let account = world.account(bot)?;
            account.revoked_tokens.push(std::mem::replace(&mut account.token, new_token(bot)));
            account.authorised.clear();
            account.lines.drain(..).for_each(|line| line.hang_up());
            Ok(account.token.clone())
        })
    }

    pub fn add_group(&self, title: &str, kind: Kind, owner: i64) -> i64 {
        self.shared.change(|world| world.add_group(title, kind, BTreeMap::from([(owner, Role::Owner)])))
    }

    /// Makes `group` the place where `channel`'s posts are discussed.
    pub fn link(&self, group: i64, channel: i64) -> Result<(), Refusal> {
        self.shared.change(|world| world.group_mut(group).map(|group| group.linked = Some(channel)))
    }

    /// Takes the right Change group info from an admin.
    pub fn forbid_changing_info(&self, group: i64, admin: i64) -> Result<(), Refusal> {
        self.shared
            .change(|world| world.group_mut(group).map(|group| group.may_not_change_info.extend([admin])))
    }

    pub fn show_notices(&self, group: i64, notices: Notices) -> Result<(), Refusal> {
        self.shared.change(|world| world.group_mut(group).map(|group| group.notices = notices))
    }

    /// Returns the message's id.
    pub fn post(&self, group: i64, draft: Draft) -> Result<i32, Refusal> {
        self.shared.change(|world| {
            // A guest bot answers even where it is banned.
            world
                .group(group)?
                .check_may_post(draft.extras.summoned_by.unwrap_or(draft.from), world.now())?;
            world.publish(group, draft, None)
        })
    }

    /// Returns the topic's id, which is that of its first message.
    pub fn create_topic(&self, forum: i64, by: i64) -> Result<i32, Refusal> {
        self.post(forum, Draft::notice(by, Notice::TopicCreated))
    }

    /// `None` is General. No bot can write in a closed topic.
    pub fn set_topic_closed(
        &self,
        forum: i64,
        by: i64,
        topic: Option<i32>,
        is_closed: bool,
    ) -> Result<(), Refusal> {
        self.shared.change(|world| {
            let closed = &mut world.group_mut(forum)?.closed_topics;
            if is_closed {
                closed.insert(topic)
            } else {
                closed.remove(&topic)
            };
            world
                .publish(forum, Draft { topic, ..Draft::notice(by, Notice::TopicClosed(is_closed)) }, None)
                .map(drop)
        })
    }

    pub fn edit(&self, group: i64, id: i32, content: Content) -> Result<(), Refusal> {
        self.change_post(group, id, |post| post.content = content)
    }

    pub fn edit_text(&self, group: i64, id: i32, text: &str) -> Result<(), Refusal> {
        self.change_post(group, id, |post| post.text = text.into())
    }

    /// As its sender does. No bot is told.
    pub fn delete(&self, group: i64, id: i32) -> Result<(), Refusal> {
        self.shared.change(|world| {
            let group = world.group_mut(group)?;
            group.deleted.push(group.posts.remove(&id).ok_or_else(|| refuse(400, "MESSAGE_ID_INVALID"))?);
            Ok(())
        })
    }

    fn change_post(&self, group: i64, id: i32, change: impl FnOnce(&mut Post)) -> Result<(), Refusal> {
        self.shared.change(|world| {
            let now = world.now();
            let post = world
                .group_mut(group)?
                .posts
                .get_mut(&id)
                .ok_or_else(|| refuse(400, "MESSAGE_ID_INVALID"))?;
            change(post);
            post.edit_date = Some(now);
            post.is_edit_hidden = post.extras.via_bot.or(post.extras.summoned_by).is_some();
            world.announce(group, Change::Edited(id), None)
        })
    }

    /// Turns a basic group into a supergroup, and returns its new id.
    pub fn migrate(&self, basic: i64, by: i64) -> Result<i64, Refusal> {
        self.shared.change(|world| {
            let (title, members) = world.group(basic).map(|old| (old.title.clone(), old.members.clone()))?;
            let new = world.add_group(&title, Kind::Supergroup, members);
            world.group_mut(new)?.migrated_from = Some(basic);
            world.group_mut(basic)?.migrated_to = Some(new);
            world.publish(new, Draft::notice(by, Notice::MigratedFrom(basic)), None)?;
            world.publish(basic, Draft::notice(by, Notice::MigratedTo(new)), None)?;
            Ok(new)
        })
    }
}

fn new_token(bot: i64) -> String {
    format!("{bot}:sandbox-{:027x}", rand::random::<u128>() >> 20)
}

impl Group {
    /// Where a channel is discussed, anyone may comment without joining.
    pub(crate) fn check_may_post(&self, from: i64, now: i32) -> Result<(), Refusal> {
        let is_person = from > 0;
        if self.migrated_to.is_some() {
            Err(refuse(400, "PEER_ID_INVALID"))
        } else if self
            .ban(from, now)
            .is_some_and(|ban| ban.forbidden & (Ban::VIEW_MESSAGES | Ban::SEND_MESSAGES) != 0)
        {
            Err(refuse(400, "USER_BANNED_IN_CHANNEL"))
        } else if is_person && !self.members.contains_key(&from) && self.linked.is_none() {
            Err(refuse(403, "CHAT_WRITE_FORBIDDEN"))
        } else if is_person && self.kind == Kind::Channel && !self.is_admin(from) {
            Err(refuse(400, "CHAT_ADMIN_REQUIRED"))
        } else {
            Ok(())
        }
    }
}

impl World {
    fn add_group(&mut self, title: &str, kind: Kind, members: BTreeMap<i64, Role>) -> i64 {
        let bare = 1_200_000_000 + self.next_id();
        let id = if kind == Kind::Basic { -bare } else { CHANNEL_BASE - bare };
        let group = Group {
            id,
            title: title.into(),
            kind,
            members,
            joined: HashMap::new(),
            requests: HashMap::new(),
            bans: HashMap::new(),
            may_not_invite: HashSet::new(),
            may_not_change_info: HashSet::new(),
            posts: BTreeMap::new(),
            deleted: Vec::new(),
            closed_topics: HashSet::new(),
            notices: Notices::default(),
            // In a forum, message 1 stands for the General topic.
            last_message: 1,
            changes: Vec::new(),
            linked: None,
            migrated_to: None,
            migrated_from: None,
        };
        self.groups.insert(id, group);
        id
    }

    /// `by_bot` learns of its own message from its answer, and not from an update.
    pub(crate) fn publish(&mut self, group: i64, draft: Draft, by_bot: Option<i64>) -> Result<i32, Refusal> {
        let is_basic = self.group(group)?.kind == Kind::Basic;
        let last =
            if is_basic { &mut self.last_basic_message } else { &mut self.group_mut(group)?.last_message };
        *last += 1;
        let id = *last;
        let has_late_preview = !is_basic && matches!(draft.content, Content::LatePreview(_));
        let post = draft.into_post(id, self.now());
        self.group_mut(group)?.posts.insert(id, post);
        self.announce(group, Change::Posted(id), by_bot)?;
        if has_late_preview {
            self.announce(group, Change::Previewed(id), by_bot)?;
        }
        Ok(id)
    }
}
