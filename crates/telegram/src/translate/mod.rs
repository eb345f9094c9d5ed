//! Turns Telegram's updates into events. Whatever it does not know, it passes over.

mod content;
mod gestures;
mod messages;

use std::num::NonZeroUsize;

use ethos_domain::{BotId, GroupId, MessageId, SenderId, Timestamp};
use ethos_moderation::chat::{Event, Join, Message};
use grammers_client::tl::{
    enums::{self, ChannelParticipant, ChatParticipants, ExportedChatInvite, MessageAction, Update},
    types,
};
use lru::LruCache;
use messages::group_id;
pub use messages::{Peers, sender_id};

const JOINS_REMEMBERED: NonZeroUsize = NonZeroUsize::new(2000).unwrap();
const PREVIEWS_AWAITED: NonZeroUsize = NonZeroUsize::new(200).unwrap();
/// How far apart in seconds Telegram's two notices of one join may be dated.
const SAME_JOIN: u32 = 2;
/// Stands in for an anonymous admin where only a person's id fits.
const ANONYMOUS_ADMIN: i64 = 1_087_968_824;

pub struct Translator {
    bot: BotId,
    /// Joins that have been reported one way and may yet be reported the other.
    joins: LruCache<(GroupId, SenderId), (Notice, i32)>,
    /// Posts whose link Telegram is still fetching, by the page's id.
    awaiting_preview: LruCache<(i64, GroupId, MessageId), Message>,
}

/// A join comes as a service message, as a member update, or as both.
#[derive(Clone, Copy, Debug)]
enum Notice {
    Message(i32),
    Update(i32),
}

struct Arrival {
    group: GroupId,
    who: SenderId,
    added_by: Option<SenderId>,
    is_approved: bool,
    date: i32,
    notice: Notice,
}

impl Arrival {
    fn in_update(
        group: GroupId,
        who: i64,
        (actor, invite): (i64, &Option<ExportedChatInvite>),
        date: i32,
        qts: i32,
    ) -> Self {
        let is_approved = invite.as_ref().is_some_and(|invite| match invite {
            ExportedChatInvite::ChatInviteExported(link) => link.request_needed,
            ExportedChatInvite::ChatInvitePublicJoinRequests => true,
        });
        let added_by = invite.is_none().then_some(SenderId(actor));
        Self { group, who: SenderId(who), added_by, is_approved, date, notice: Notice::Update(qts) }
    }
}

impl Translator {
    pub fn new(bot: BotId) -> Self {
        Self {
            bot,
            joins: LruCache::new(JOINS_REMEMBERED),
            awaiting_preview: LruCache::new(PREVIEWS_AWAITED),
        }
    }

    pub fn events(&mut self, update: &Update, peers: &Peers<'_>) -> Vec<Event> {
        let mut events = self.of_update(update, peers);
        events.retain(|event| event.group().is_none_or(|group| group.checked().is_ok()));
        events
    }

    fn of_update(&mut self, update: &Update, peers: &Peers<'_>) -> Vec<Event> {
        let changed = |group| vec![Event::GroupChanged(group)];
        let me = self.bot.0;
        match update {
            Update::NewMessage(new) => self.of_message(&new.message, peers),
            Update::NewChannelMessage(new) => self.of_message(&new.message, peers),
            Update::EditMessage(edit) => self.of_post(&edit.message, peers, true),
            Update::EditChannelMessage(edit) => self.of_post(&edit.message, peers, true),
            Update::WebPage(update) => self.of_preview(&update.webpage),
            Update::ChannelWebPage(update) => self.of_preview(&update.webpage),
            Update::Channel(update) => changed(GroupId::channel(update.channel_id)),
            Update::Chat(update) => changed(GroupId::basic(update.chat_id)),
            Update::ChatParticipantAdd(update) if update.user_id == me => {
                changed(GroupId::basic(update.chat_id))
            }
            Update::ChatParticipantDelete(update) if update.user_id == me => {
                changed(GroupId::basic(update.chat_id))
            }
            Update::ChatParticipantAdmin(update) if update.user_id == me => {
                changed(GroupId::basic(update.chat_id))
            }
            Update::ChatParticipants(update) => changed(GroupId::basic(match &update.participants {
                ChatParticipants::Participants(list) => list.chat_id,
                ChatParticipants::Forbidden(list) => list.chat_id,
            })),
            Update::ChatParticipant(update)
                if update.prev_participant.is_none() && update.new_participant.is_some() =>
            {
                let (who, how) = (update.user_id, (update.actor_id, &update.invite));
                let arrival =
                    Arrival::in_update(GroupId::basic(update.chat_id), who, how, update.date, update.qts);
                self.joined(arrival, peers).into_iter().collect()
            }
            Update::ChannelParticipant(update)
                if !is_in(&update.prev_participant) && is_in(&update.new_participant) =>
            {
                let (who, how) = (update.user_id, (update.actor_id, &update.invite));
                let arrival = Arrival::in_update(
                    GroupId::channel(update.channel_id),
                    who,
                    how,
                    update.date,
                    update.qts,
                );
                self.joined(arrival, peers).into_iter().collect()
            }
            Update::ChatParticipant(update) if update.user_id == me => {
                changed(GroupId::basic(update.chat_id))
            }
            Update::ChannelParticipant(update) if update.user_id == me => {
                changed(GroupId::channel(update.channel_id))
            }
            Update::ChannelParticipant(update)
                if is_banned(&update.prev_participant) && !is_banned(&update.new_participant) =>
            {
                let (group, who) =
                    (GroupId::channel(update.channel_id), peers.party(SenderId(update.user_id)));
                vec![Event::Unbanned {
                    group,
                    who,
                    by: SenderId(update.actor_id),
                    at: Timestamp::from_seconds(update.date),
                }]
            }
            other => gestures::event(other, peers).into_iter().collect(),
        }
    }

    fn of_message(&mut self, message: &enums::Message, peers: &Peers<'_>) -> Vec<Event> {
        match message {
            enums::Message::Service(notice) => {
                let mut events = self.of_notice(notice, peers).unwrap_or_default();
                let post =
                    peers.notice(notice).filter(|post| !notice.out && post.sender.id != self.bot.into());
                events.extend(post.map(|post| Event::Message(Box::new(post))));
                events
            }
            enums::Message::Message(
                private @ types::Message { out: false, peer_id: enums::Peer::User(from), .. },
            ) => {
                let (message, text, at) =
                    (MessageId(private.id), private.message.clone(), Timestamp::from_seconds(private.date));
                vec![Event::Private { from: peers.party(SenderId(from.user_id)), message, text, at }]
            }
            _ => self.of_post(message, peers, false),
        }
    }

    fn of_post(&mut self, message: &enums::Message, peers: &Peers<'_>, is_edit: bool) -> Vec<Event> {
        let enums::Message::Message(message @ types::Message { out: false, .. }) = message else {
            return Vec::new();
        };
        let Some((post, pending_preview)) =
            peers.message(message).filter(|(post, _)| post.sender.id != self.bot.into())
        else {
            return Vec::new();
        };
        if let Some(page) = pending_preview {
            self.awaiting_preview.put((page, post.group.id, post.id), post.clone());
        }
        vec![Event::Message(Box::new(Message { is_edit, ..post }))]
    }

    /// The update names only the page, and not the messages that link to it.
    fn of_preview(&mut self, page: &enums::WebPage) -> Vec<Event> {
        let enums::WebPage::Page(page) = page else { return Vec::new() };
        let waiting: Vec<_> =
            self.awaiting_preview.iter().map(|(key, _)| *key).filter(|key| key.0 == page.id).collect();
        let posts = waiting.iter().filter_map(|key| self.awaiting_preview.pop(key));
        let with_preview = |mut post: Message| {
            let shown = content::of_preview(page);
            post.pictures.extend(shown.pictures);
            Event::Message(Box::new(Message { is_edit: true, preview: shown.preview, ..post }))
        };
        posts.map(with_preview).collect()
    }

    fn of_notice(&mut self, notice: &types::MessageService, peers: &Peers<'_>) -> Option<Vec<Event>> {
        let group = group_id(&notice.peer_id)?;
        // With no sender it was an anonymous admin, who stands for the group.
        let from = notice.from_id.as_ref().map_or(group.into(), sender_id);
        let (message, at) = (MessageId(notice.id), Timestamp::from_seconds(notice.date));
        let about = |who| Event::Notice { group, who, by: from, message, at };
        let (people, added_by): (Vec<_>, _) = match &notice.action {
            MessageAction::ChatAddUser(add) => {
                (add.users.iter().map(|&id| SenderId(id)).collect(), Some(from))
            }
            MessageAction::ChatCreate(new) if new.users.contains(&self.bot.0) => {
                (vec![self.bot.into()], Some(from))
            }
            MessageAction::ChatJoinedByLink(_)
            | MessageAction::ChatJoinedByRequest
            | MessageAction::ChatJoinedViaCommunity(_) => (vec![from], None),
            MessageAction::ChatMigrateTo(moved) => {
                return Some(vec![Event::BecameSupergroup {
                    from: group,
                    to: GroupId::channel(moved.channel_id),
                }]);
            }
            MessageAction::ChannelMigrateFrom(moved) => {
                return Some(vec![Event::BecameSupergroup {
                    from: GroupId::basic(moved.chat_id),
                    to: group,
                }]);
            }
            MessageAction::ChatDeleteUser(left) if left.user_id != self.bot.0 => {
                return Some(vec![about(SenderId(left.user_id))]);
            }
            MessageAction::TopicCreate(_) => {
                return Some(vec![Event::TopicChanged { group, topic: Some(message), is_open: true }]);
            }
            MessageAction::TopicEdit(edit) => {
                let is_open = !(edit.closed.or(edit.hidden)? || edit.hidden == Some(true));
                return Some(vec![Event::TopicChanged { group, topic: topic_of(notice), is_open }]);
            }
            MessageAction::ChatDeleteUser(_)
            | MessageAction::ChatCreate(_)
            | MessageAction::ChatEditTitle(_) => {
                return Some(vec![Event::GroupChanged(group)]);
            }
            _ => return None,
        };
        let is_approved = matches!(notice.action, MessageAction::ChatJoinedByRequest);
        let arrival = |who| Arrival {
            group,
            who,
            added_by,
            is_approved,
            date: notice.date,
            notice: Notice::Message(notice.id),
        };
        let joins: Vec<_> = people.iter().filter_map(|who| self.joined(arrival(*who), peers)).collect();
        Some(joins.into_iter().chain(people.into_iter().map(about)).collect())
    }

    fn joined(
        &mut self,
        Arrival { group, who, added_by, is_approved, date, notice }: Arrival,
        peers: &Peers<'_>,
    ) -> Option<Event> {
        let added_by = added_by.map(|adder| if adder.0 == ANONYMOUS_ADMIN { group.into() } else { adder });
        let is_me = who == self.bot.into();
        if let Some((earlier, then)) = self.joins.pop(&(group, who))
            && std::mem::discriminant(&earlier) != std::mem::discriminant(&notice)
            && then.abs_diff(date) <= SAME_JOIN
        {
            return is_me.then_some(Event::GroupChanged(group));
        }
        // The other notice may say who added the bot, where this one does not.
        if !is_me || added_by.is_some_and(SenderId::is_person) {
            self.joins.put((group, who), (notice, date));
        }
        let event = if is_me { Event::Added } else { Event::Joined };
        Some(event(Join {
            group,
            who: peers.party(who),
            added_by: added_by.filter(|adder| *adder != who),
            is_approved,
            at: Timestamp::from_seconds(date),
            notice: match notice {
                Notice::Message(id) => format!("message {id}"),
                Notice::Update(qts) => format!("update {qts}"),
            },
        }))
    }
}

/// `None` is General.
fn topic_of(notice: &types::MessageService) -> Option<MessageId> {
    let Some(enums::MessageReplyHeader::Header(header)) = &notice.reply_to else { return None };
    header.reply_to_top_id.or(header.reply_to_msg_id).filter(|topic| *topic != 1).map(MessageId)
}

fn is_in(participant: &Option<ChannelParticipant>) -> bool {
    match participant {
        None | Some(ChannelParticipant::Left(_)) => false,
        Some(ChannelParticipant::Banned(banned)) => {
            let enums::ChatBannedRights::Rights(rights) = &banned.banned_rights;
            !banned.left && !rights.view_messages
        }
        Some(_) => true,
    }
}

fn is_banned(participant: &Option<ChannelParticipant>) -> bool {
    let Some(ChannelParticipant::Banned(banned)) = participant else { return false };
    let enums::ChatBannedRights::Rights(rights) = &banned.banned_rights;
    rights.view_messages
}
