//! Reads from what Telegram pushes which sequence each update belongs to, and where in it.

use grammers_client::{
    session::updates::{MessageBoxes, UpdatesLike},
    tl::{
        enums::{self, Peer, Update, Updates},
        types,
    },
};

use super::positions::{Sequence, Step};

pub enum Push {
    Bundle(Bundle),
    /// Telegram has more than it will push.
    TooLong,
    /// The connection ended, or brought something unreadable.
    Broken,
}

#[derive(Default)]
pub struct Bundle {
    /// In the order of their steps. What the bot did itself may be a step with no update.
    pub updates: Vec<(Option<Step>, Option<Update>)>,
    pub users: Vec<enums::User>,
    pub chats: Vec<enums::Chat>,
    /// The first and the last number of the bundles that it stands for, or zeros.
    pub seq: (i32, i32),
    pub date: i32,
}

impl From<UpdatesLike> for Push {
    fn from(pushed: UpdatesLike) -> Self {
        match pushed {
            UpdatesLike::Updates(updates) => updates.into(),
            UpdatesLike::InvitedUsers(answer) => answer.updates.into(),
            UpdatesLike::ChatInviteJoinResult(answer) => answer.updates.into(),
            UpdatesLike::ShortSentMessage { update, .. } => {
                own(Sequence::Common, update.pts, update.pts_count)
            }
            UpdatesLike::AffectedMessages(done) => own(Sequence::Common, done.pts, done.pts_count),
            UpdatesLike::AffectedChannelMessages { affected, channel_id, .. } => {
                own(Sequence::Channel(channel_id), affected.pts, affected.pts_count)
            }
            UpdatesLike::ConnectionClosed | UpdatesLike::MalformedUpdates => Self::Broken,
        }
    }
}

impl From<Updates> for Push {
    fn from(updates: Updates) -> Self {
        let (updates, bundle) = match updates {
            Updates::TooLong => return Self::TooLong,
            Updates::UpdateShortSentMessage(sent) => return own(Sequence::Common, sent.pts, sent.pts_count),
            Updates::UpdateShort(short) => (vec![short.update], Bundle::default()),
            Updates::Updates(types::Updates { updates, users, chats, date, seq }) => {
                (updates, Bundle { users, chats, date, seq: (seq, seq), ..Bundle::default() })
            }
            Updates::Combined(types::UpdatesCombined { updates, users, chats, date, seq_start, seq }) => {
                (updates, Bundle { users, chats, date, seq: (seq_start, seq), ..Bundle::default() })
            }
            short @ (Updates::UpdateShortMessage(_) | Updates::UpdateShortChatMessage(_)) => {
                (spelt_out(short), Bundle::default())
            }
        };
        let mut updates: Vec<_> = updates.into_iter().map(|update| (step(&update), Some(update))).collect();
        updates.sort_by_key(|(step, _)| step.map(|step| (step.from, step.to)));
        Self::Bundle(Bundle { updates, ..bundle })
    }
}

fn own(sequence: Sequence, pts: i32, count: i32) -> Push {
    Push::Bundle(Bundle { updates: vec![(Step::ending_at(sequence, pts, count), None)], ..Bundle::default() })
}

/// grammers turns a short message into a whole one, and boxes that know no position hold nothing back.
fn spelt_out(short: Updates) -> Vec<Update> {
    let (updates, ..) = MessageBoxes::new().process_updates(UpdatesLike::Updates(short)).unwrap_or_default();
    updates.into_iter().map(|(update, _)| update).collect()
}

/// A kind that is missing here looks like a gap, which costs one difference.
fn step(update: &Update) -> Option<Step> {
    use Sequence::{Channel, Common, Qts};
    let (sequence, end, count) = match update {
        Update::NewMessage(it) => (Common, it.pts, it.pts_count),
        Update::EditMessage(it) => (Common, it.pts, it.pts_count),
        Update::DeleteMessages(it) => (Common, it.pts, it.pts_count),
        Update::WebPage(it) => (Common, it.pts, it.pts_count),
        Update::PinnedMessages(it) => (Common, it.pts, it.pts_count),
        Update::ReadHistoryInbox(it) => (Common, it.pts, it.pts_count),
        Update::ReadHistoryOutbox(it) => (Common, it.pts, it.pts_count),
        Update::ReadMessagesContents(it) => (Common, it.pts, it.pts_count),
        Update::NewChannelMessage(it) => (channel_of(&it.message)?, it.pts, it.pts_count),
        Update::EditChannelMessage(it) => (channel_of(&it.message)?, it.pts, it.pts_count),
        Update::DeleteChannelMessages(it) => (Channel(it.channel_id), it.pts, it.pts_count),
        Update::ChannelWebPage(it) => (Channel(it.channel_id), it.pts, it.pts_count),
        Update::PinnedChannelMessages(it) => (Channel(it.channel_id), it.pts, it.pts_count),
        Update::ChatParticipant(it) => (Qts, it.qts, 1),
        Update::ChannelParticipant(it) => (Qts, it.qts, 1),
        Update::BotChatInviteRequester(it) => (Qts, it.qts, 1),
        Update::BotMessageReaction(it) => (Qts, it.qts, 1),
        Update::BotMessageReactions(it) => (Qts, it.qts, 1),
        Update::BotChatBoost(it) => (Qts, it.qts, 1),
        Update::BotStopped(it) => (Qts, it.qts, 1),
        Update::BotGuestChatQuery(it) => (Qts, it.qts, 1),
        Update::MessagePollVote(it) => (Qts, it.qts, 1),
        _ => return None,
    };
    Step::ending_at(sequence, end, count)
}

fn channel_of(message: &enums::Message) -> Option<Sequence> {
    let peer = match message {
        enums::Message::Empty(message) => message.peer_id.as_ref()?,
        enums::Message::Message(message) => &message.peer_id,
        enums::Message::Service(message) => &message.peer_id,
    };
    if let Peer::Channel(channel) = peer { Some(Sequence::Channel(channel.channel_id)) } else { None }
}
