//! Reads a bot's updates in order, and fetches the ones that it missed.
//!
//! grammers' `MessageBoxes` finds the gaps, but the differences are fetched here, because its own
//! stream loses an outage's posts, edits and joins, and sticks for good on a channel that errs.

use std::{
    collections::{BTreeSet, HashMap},
    sync::Arc,
    time::{Duration, Instant},
};

use ethos_domain::GroupId;
use ethos_moderation::chat::{ChatError, Event};
use grammers_client::{
    InvocationError,
    session::updates::{MessageBoxes, PrematureEndReason, UpdateAndPeers, UpdatesLike},
    tl::{
        enums::{
            self, Update,
            updates::{ChannelDifference, Difference},
        },
        functions::updates::GetChannelDifference,
        types,
    },
};
use tokio::sync::mpsc;

use crate::{
    errors::{self, NOT_IN_GROUP, is_any},
    link::{Answer, Link},
    progress::Progress,
};

/// The most that Telegram allows a bot.
const CHANNEL_DIFFERENCE_LIMIT: i32 = 100_000;

const MOST_FAILURES: u32 = 4;
const FIRST_PAUSE: Duration = Duration::from_millis(250);

#[derive(Default)]
pub struct Batch {
    pub updates: Vec<Update>,
    pub users: Vec<enums::User>,
    pub chats: Vec<enums::Chat>,
    /// Of the connection itself: that it was lost or is back, and what was missed for good.
    pub news: Vec<Event>,
}

pub struct Updates {
    link: Link,
    progress: Arc<Progress>,
    pushed: mpsc::Receiver<UpdatesLike>,
    boxes: MessageBoxes,
    /// For supergroups whose difference could not be had: how often in a row, and when to ask again.
    failures: HashMap<GroupId, u32>,
    retries: BTreeSet<(Instant, GroupId)>,
    was_cut_off: bool,
    /// grammers drops what does not fit its queue, and only a later post in the same group would show the gap.
    has_overflowed: bool,
}

impl Updates {
    /// Starts by catching up from the position that `progress` holds.
    pub fn new(link: Link, progress: Arc<Progress>, pushed: mpsc::Receiver<UpdatesLike>) -> Self {
        let boxes = MessageBoxes::load(progress.position());
        Self {
            link,
            progress,
            pushed,
            boxes,
            failures: HashMap::new(),
            retries: BTreeSet::new(),
            was_cut_off: false,
            has_overflowed: false,
        }
    }

    /// Call it once the last batch has been handed over.
    pub fn acknowledge(&self) {
        self.progress.reach(self.boxes.session_state());
    }

    /// An update may come twice. After an error, the connection should be made afresh.
    pub async fn next(&mut self) -> Answer<Batch> {
        if let Some(&(_, group)) = self.retries.first().filter(|(due, _)| *due <= Instant::now()) {
            self.retries.pop_first();
            let update = types::UpdateChannelTooLong { channel_id: group.bare(), pts: None }.into();
            self.apply_pushed(UpdatesLike::Updates(types::UpdateShort { update, date: 0 }.into()));
        }
        self.has_overflowed |= self.pushed.capacity() < self.pushed.max_capacity() / 10;
        if self.has_overflowed && self.pushed.is_empty() {
            tracing::warn!(bot = %self.progress.bot, "Updates came faster than it could read them, so it fetches them again.");
            (self.boxes, self.has_overflowed) = (MessageBoxes::load(self.progress.position()), false);
        }
        let deadline = self.boxes.check_deadlines();
        let deadline = self.retries.first().map_or(deadline, |(due, _)| deadline.min(*due));
        if let Some(request) = self.boxes.get_difference() {
            let difference = self.link.call(&request).await?;
            let mut batch = self.apply_difference(difference);
            batch.news.extend(std::mem::take(&mut self.was_cut_off).then_some(Event::Interrupted));
            return Ok(batch);
        }
        if let Some(request) = self.boxes.get_channel_difference() {
            return self.catch_up_on_channel(request).await;
        }
        match tokio::time::timeout_at(deadline.into(), self.pushed.recv()).await {
            Ok(None) => Err(InvocationError::Dropped("the connection ended")),
            // grammers would only ask what private chats and basic groups missed.
            Ok(Some(UpdatesLike::ConnectionClosed | UpdatesLike::MalformedUpdates)) => {
                self.boxes = MessageBoxes::load(self.progress.position());
                self.was_cut_off = true;
                Ok(Batch { news: vec![Event::Interrupted], ..Batch::default() })
            }
            Ok(Some(pushed)) => Ok(self.apply_pushed(pushed)),
            Err(_deadline) => Ok(Batch::default()),
        }
    }

    fn apply_pushed(&mut self, mut pushed: UpdatesLike) -> Batch {
        match &mut pushed {
            UpdatesLike::Updates(enums::Updates::Updates(list)) => self.keep_positions(&mut list.updates),
            UpdatesLike::Updates(enums::Updates::Combined(list)) => self.keep_positions(&mut list.updates),
            UpdatesLike::Updates(enums::Updates::UpdateShort(one)) => {
                self.keep_positions(std::slice::from_mut(&mut one.update));
            }
            _ => {}
        }
        // On a gap the boxes ask for a difference next.
        self.boxes
            .process_updates(pushed)
            .map_or_else(|_gap| Batch::default(), |ready| batch(ready, Vec::new()))
    }

    fn apply_difference(&mut self, mut difference: Difference) -> Batch {
        let others = match &mut difference {
            Difference::Difference(found) => self.set_aside(&mut found.other_updates),
            Difference::Slice(found) => self.set_aside(&mut found.other_updates),
            Difference::Empty(_) | Difference::TooLong(_) => Vec::new(),
        };
        let why = "The bot was away too long for Telegram to say what was posted in its basic groups. Those posts were not checked.";
        let gap =
            matches!(difference, Difference::TooLong(_)).then(|| Event::Gap { group: None, why: why.into() });
        Batch { news: gap.into_iter().collect(), ..batch(self.boxes.apply_difference(difference), others) }
    }

    async fn catch_up_on_channel(&mut self, mut request: GetChannelDifference) -> Answer<Batch> {
        let enums::InputChannel::Channel(channel) = &request.channel else { return Ok(Batch::default()) };
        let group = GroupId::channel(channel.channel_id);
        request.channel = self.link.channel(group).await;
        request.limit = CHANNEL_DIFFERENCE_LIMIT;
        let mut difference = match self.link.call(&request).await {
            Ok(difference) => difference,
            // One group's trouble must not hold up the others.
            Err(error @ InvocationError::Rpc(_)) if !errors::ends_login(&error) => {
                return Ok(Batch {
                    news: self.put_off(group, error).into_iter().collect(),
                    ..Batch::default()
                });
            }
            Err(error) => return Err(error),
        };
        self.failures.remove(&group);
        let others = match &mut difference {
            ChannelDifference::Difference(found) => self.set_aside(&mut found.other_updates),
            ChannelDifference::Empty(_) => Vec::new(),
            // The boxes would discard the latest posts, which Telegram does send.
            ChannelDifference::TooLong(found) => {
                let update =
                    |message| types::UpdateNewChannelMessage { message, pts: 0, pts_count: 0 }.into();
                found.messages.drain(..).map(update).collect()
            }
        };
        let why = "The bot was away too long for Telegram to say all that was posted here. Only the latest posts were checked.";
        let gap = matches!(difference, ChannelDifference::TooLong(_))
            .then(|| Event::Gap { group: Some(group), why: why.into() });
        Ok(Batch {
            news: gap.into_iter().collect(),
            ..batch(self.boxes.apply_channel_difference(difference), others)
        })
    }

    /// A position from which Telegram will not catch up is given up in the end: while it is kept,
    /// every new post in that group looks like a gap, and none gets through.
    fn put_off(&mut self, group: GroupId, error: InvocationError) -> Option<Event> {
        let is_gone = is_any(&error, NOT_IN_GROUP);
        let error = errors::explain(error);
        // A wait is no failure, however many come in a row.
        let failures =
            self.failures.remove(&group).unwrap_or(0) + u32::from(!matches!(error, ChatError::Wait(_)));
        if is_gone || failures >= MOST_FAILURES {
            self.boxes.end_channel_difference(PrematureEndReason::Banned);
            self.progress.forget_channel(group.bare());
            let why = format!(
                "Telegram would not say what the bot had missed here, so some posts were not checked. {error}"
            );
            return (!is_gone).then_some(Event::Gap { group: Some(group), why });
        }
        let pause = if let ChatError::Wait(wait) = error {
            wait.max(FIRST_PAUSE)
        } else {
            FIRST_PAUSE * 2u32.pow(failures)
        };
        self.boxes.end_channel_difference(PrematureEndReason::TemporaryServerIssues);
        self.failures.insert(group, failures);
        self.retries.insert((Instant::now() + pause, group));
        None
    }

    /// The boxes move to a difference's end before they look at its edits and member changes, and
    /// then drop those as old. So they get only the requests to catch up on a channel.
    fn set_aside(&mut self, updates: &mut Vec<Update>) -> Vec<Update> {
        self.keep_positions(updates);
        updates.extract_if(.., |update| !matches!(update, Update::ChannelTooLong(_))).collect()
    }

    /// `updateChannelTooLong` may carry the newest position, and the boxes would catch up from there.
    fn keep_positions(&mut self, updates: &mut [Update]) {
        for update in updates {
            if let Update::ChannelTooLong(behind) = update
                && let Some(known) =
                    self.progress.position().channels.iter().find(|c| c.id == behind.channel_id)
            {
                self.boxes.try_set_channel_state(known.id, known.pts);
                behind.pts = None;
            }
        }
    }
}

fn batch((updates, users, chats): UpdateAndPeers, others: Vec<Update>) -> Batch {
    Batch {
        updates: updates.into_iter().map(|(update, _)| update).chain(others).collect(),
        users,
        chats,
        news: Vec::new(),
    }
}
