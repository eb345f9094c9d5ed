//! The world in Telegram's types, as one bot sees one group.

/// Builds a TL object from its required fields, in wire order, leaving every flag off. The generated
/// types have dozens of optional fields and no `Default`.
macro_rules! minimal {
    ($($field:expr),* $(,)?) => {{
        let mut wire = Vec::new();
        $(grammers_tl_types::Serializable::serialize(&$field, &mut wire);)*
        wire.resize(wire.len() + 256, 0);
        grammers_tl_types::Deserializable::from_bytes(&wire).expect("the fields follow the schema")
    }};
}
pub(crate) use minimal;

mod contents;
mod messages;

use grammers_tl_types::{
    enums::{self, ChatPhoto},
    types,
};

use crate::{
    Kind, Refusal, Role,
    world::{CHANNEL_BASE, Group, World, position},
};

pub struct View<'a> {
    pub world: &'a World,
    pub bot: i64,
    pub group: &'a Group,
}

/// Differs for each bot, and is never 0.
pub fn access_hash(bot: i64, peer: i64) -> i64 {
    bot.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(peer).wrapping_mul(0x2545_f491_4f6c_dd1d) | 1
}

pub fn peer(id: i64) -> enums::Peer {
    match id {
        1.. => types::PeerUser { user_id: id }.into(),
        CHANNEL_BASE.. => types::PeerChat { chat_id: -id }.into(),
        _ => types::PeerChannel { channel_id: CHANNEL_BASE - id }.into(),
    }
}

pub fn user(world: &World, bot: i64, id: i64) -> Option<enums::User> {
    let account = world.bots.get(&id);
    let user = types::User {
        is_self: id == bot,
        bot: account.is_some(),
        // These two share a flag.
        bot_info_version: account.map(|_| 1),
        access_hash: Some(access_hash(bot, id)),
        first_name: Some(world.people.get(&id)?.clone()),
        username: account.map(|account| account.username.clone()),
        ..minimal!(0, 0, id)
    };
    Some(user.into())
}

impl<'a> View<'a> {
    pub fn new(world: &'a World, bot: i64, group: i64) -> Result<Self, Refusal> {
        Ok(Self { world, bot, group: world.group(group)? })
    }

    pub fn updates(&self, updates: Vec<enums::Update>, mentioned: Vec<i64>) -> enums::Updates {
        let (users, chats) = self.peers(&mentioned);
        types::Updates { updates, users, chats, date: self.world.now(), seq: 0 }.into()
    }

    /// The group itself, and whichever people and channels are `mentioned`.
    pub fn peers(&self, mentioned: &[i64]) -> (Vec<enums::User>, Vec<enums::Chat>) {
        let users = mentioned.iter().filter_map(|&id| user(self.world, self.bot, id));
        let others =
            mentioned.iter().filter(|&&id| id != self.group.id).filter_map(|id| self.world.groups.get(id));
        (users.collect(), [self.group].into_iter().chain(others).map(|group| self.chat(group)).collect())
    }

    fn chat(&self, group: &Group) -> enums::Chat {
        let left = !group.members.contains_key(&self.bot);
        if group.kind == Kind::Basic {
            let successor = |id| types::InputChannel {
                channel_id: CHANNEL_BASE - id,
                access_hash: access_hash(self.bot, id),
            };
            let chat = types::Chat {
                left,
                deactivated: group.migrated_to.is_some(),
                migrated_to: group.migrated_to.map(|id| successor(id).into()),
                ..minimal!(
                    0,
                    group.bare_id(),
                    group.title,
                    ChatPhoto::Empty,
                    group.members.len() as i32,
                    self.world.now(),
                    1
                )
            };
            return chat.into();
        }
        let channel = types::Channel {
            left,
            broadcast: group.kind == Kind::Channel,
            megagroup: group.kind != Kind::Channel,
            forum: group.kind == Kind::Forum,
            access_hash: Some(access_hash(self.bot, group.id)),
            admin_rights: group.is_admin(self.bot).then(|| admin_rights(group, self.bot)),
            ..minimal!(0, 0, group.bare_id(), group.title, ChatPhoto::Empty, self.world.now())
        };
        channel.into()
    }

    pub fn full(&self) -> enums::messages::ChatFull {
        let group = self.group;
        let settings = enums::PeerNotifySettings::Settings(minimal!(0));
        let (full_chat, mentioned): (enums::ChatFull, Vec<i64>) = if group.kind == Kind::Basic {
            let chat_id = group.bare_id();
            let members: enums::ChatParticipants =
                if group.members.contains_key(&self.bot) && group.migrated_to.is_none() {
                    let participants =
                        group.members.iter().map(|(&who, &role)| self.chat_participant(who, role)).collect();
                    types::ChatParticipants { chat_id, participants, version: 1 }.into()
                } else {
                    types::ChatParticipantsForbidden { chat_id, self_participant: None }.into()
                };
            let full = enums::ChatFull::Full(minimal!(0, chat_id, String::new(), members, settings));
            (full, group.members.keys().copied().chain(group.migrated_to).collect())
        } else {
            let (photo, bots) = (enums::Photo::Empty(minimal!(0i64)), Vec::<enums::BotInfo>::new());
            let pts = position(group.changes.len());
            let full = types::ChannelFull {
                participants_count: Some(group.members.len() as i32),
                linked_chat_id: group.linked.map(|id| CHANNEL_BASE - id),
                migrated_from_chat_id: group.migrated_from.map(|id| -id),
                migrated_from_max_id: group.migrated_from.map(|_| 0),
                ..minimal!(0, 0, group.bare_id(), String::new(), 0, 0, 0, photo, settings, bots, pts)
            };
            (full.into(), group.linked.into_iter().collect())
        };
        let (users, chats) = self.peers(&mentioned);
        types::messages::ChatFull { full_chat, chats, users }.into()
    }

    fn joined(&self, who: i64) -> i32 {
        self.group.joined.get(&who).copied().unwrap_or(0)
    }

    pub fn chat_participant(&self, who: i64, role: Role) -> enums::ChatParticipant {
        match role {
            Role::Member => enums::ChatParticipant::Participant(minimal!(0, who, who, self.joined(who))),
            Role::Admin { .. } => enums::ChatParticipant::Admin(minimal!(0, who)),
            Role::Owner => enums::ChatParticipant::Creator(minimal!(0, who)),
        }
    }

    /// `None` for someone who is neither in the group nor banned from it.
    pub fn channel_participant(&self, who: i64, role: Option<Role>) -> Option<enums::ChannelParticipant> {
        use enums::ChannelParticipant as Participant;
        Some(match (role, self.group.ban(who, self.world.now())) {
            (Some(Role::Owner), _) => Participant::Creator(minimal!(0, who, admin_rights(self.group, who))),
            (Some(Role::Admin { .. }), _) => {
                Participant::Admin(minimal!(0, who, who, self.joined(who), admin_rights(self.group, who)))
            }
            (_, Some(ban)) => {
                let rights = enums::ChatBannedRights::Rights(minimal!(ban.forbidden, ban.until));
                types::ChannelParticipantBanned {
                    left: role.is_none(),
                    ..minimal!(0, peer(who), ban.by, self.joined(who), rights)
                }
                .into()
            }
            (Some(Role::Member), None) if who == self.bot => Participant::ParticipantSelf(minimal!(0, who)),
            (Some(Role::Member), None) => Participant::Participant(minimal!(0, who, self.joined(who))),
            (None, None) => return None,
        })
    }
}

fn admin_rights(group: &Group, who: i64) -> enums::ChatAdminRights {
    let (delete, ban) = group.rights(who);
    types::ChatAdminRights {
        delete_messages: delete,
        ban_users: ban,
        post_messages: delete,
        invite_users: group.may_invite(who),
        change_info: !group.may_not_change_info.contains(&who),
        other: true,
        ..minimal!(0)
    }
    .into()
}
