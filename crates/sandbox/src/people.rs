//! What people do: make bots and groups, join, post and edit.

use std::collections::{BTreeMap, HashMap};

use crate::{
    Ban, Content, Kind, Media, Notice, Post, Refusal, Role, Sandbox, refuse,
    world::{Account, CHANNEL_BASE, Change, Group, World, now},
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

    /// They come by an invite link.
    pub fn join(&self, group: i64, who: i64) -> Result<(), Refusal> {
        self.shared.change(|world| {
            if world.group(group)?.ban(who).is_some_and(Ban::keeps_out) {
                return Err(refuse(400, "INVITE_HASH_EXPIRED"));
            }
            world.publish(group, Draft::notice(who, Notice::JoinedByLink), None)?;
            world.set_role(group, who, who, Some(Role::Member))
        })
    }

    /// `by` adds them, or changes their role, or with `None` removes them.
    pub fn set_role(&self, group: i64, by: i64, who: i64, role: Option<Role>) -> Result<(), Refusal> {
        self.shared.change(|world| {
            let is_new = role.is_some() && !world.group(group)?.members.contains_key(&who);
            if is_new {
                world.group_mut(group)?.bans.remove(&who);
            }
            world.set_role(group, by, who, role)?;
            if is_new && world.group(group)?.kind != Kind::Channel {
                world.publish(group, Draft::notice(by, Notice::Added(who)), None)?;
            }
            Ok(())
        })
    }

    /// An admin bans or mutes them, or with `None` lifts that.
    pub fn restrict(&self, group: i64, who: i64, ban: Option<Ban>) -> Result<(), Refusal> {
        self.shared.change(|world| world.restrict(group, who, ban))
    }

    /// Returns the message's id.
    pub fn post(&self, group: i64, draft: Draft) -> Result<i32, Refusal> {
        self.shared.change(|world| {
            world.group(group)?.check_may_post(draft.from)?;
            world.publish(group, draft, None)
        })
    }

    /// Returns the topic's id, which is that of its first message.
    pub fn create_topic(&self, forum: i64, by: i64) -> Result<i32, Refusal> {
        self.post(forum, Draft::notice(by, Notice::TopicCreated))
    }

    pub fn edit(&self, group: i64, id: i32, content: Content) -> Result<(), Refusal> {
        self.shared.change(|world| {
            let post = world
                .group_mut(group)?
                .posts
                .get_mut(&id)
                .ok_or_else(|| refuse(400, "MESSAGE_ID_INVALID"))?;
            (post.content, post.edit_date) = (content, Some(now()));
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
    pub(crate) fn check_may_post(&self, from: i64) -> Result<(), Refusal> {
        let is_person = from > 0;
        if self.migrated_to.is_some() {
            Err(refuse(400, "PEER_ID_INVALID"))
        } else if self
            .ban(from)
            .is_some_and(|ban| ban.forbidden & (Ban::VIEW_MESSAGES | Ban::SEND_MESSAGES) != 0)
        {
            Err(refuse(400, "USER_BANNED_IN_CHANNEL"))
        } else if is_person && !self.members.contains_key(&from) {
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
            bans: HashMap::new(),
            posts: BTreeMap::new(),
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
        let Draft { from, text, content, reply_to, topic, album, is_forward, seconds_ago } = draft;
        let post = Post {
            id,
            from,
            date: now() - seconds_ago,
            edit_date: None,
            text,
            content,
            reply_to,
            topic,
            album,
            is_forward,
        };
        self.group_mut(group)?.posts.insert(id, post);
        self.announce(group, Change::Posted(id), by_bot)?;
        if has_late_preview {
            self.announce(group, Change::Previewed(id), by_bot)?;
        }
        Ok(id)
    }

    pub(crate) fn restrict(&mut self, group: i64, who: i64, ban: Option<Ban>) -> Result<(), Refusal> {
        let bans = &mut self.group_mut(group)?.bans;
        let Some(ban) = ban else {
            bans.remove(&who);
            return Ok(());
        };
        bans.insert(who, ban);
        if ban.keeps_out() { self.set_role(group, ban.by, who, None) } else { Ok(()) }
    }
}
