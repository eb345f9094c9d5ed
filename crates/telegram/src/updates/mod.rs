//! Reads a bot's updates in order, and fetches the ones that it missed.
//!
//! grammers' own bookkeeping is not used. It loses an outage's posts, edits and joins, leaves the second of
//! two gaps for 15 minutes, polls quiet groups, and sticks for good on a difference that fails.

mod backlog;
mod differences;
mod errands;
mod order;
mod positions;
mod steps;

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use ethos_moderation::{
    chat::{ChatError, Event},
    clock::Busy,
};
use grammers_client::{
    InvocationError,
    session::updates::UpdatesLike,
    tl::enums::{self, Update},
};
use tokio::{sync::mpsc, task::JoinSet};

pub use self::backlog::Backlog;
use self::{
    backlog::Questions,
    differences::Page,
    errands::{Setback, Source},
    order::{Order, gap},
    positions::Sequence,
    steps::Push,
};
use crate::{
    errors::{self, NOT_IN_GROUP, is_any},
    link::{Answer, Link},
    progress::Progress,
};

const CHANNELS_AT_A_TIME: usize = 4;
/// Telegram's advice, in case the last update was lost. Its answer names the supergroups that have news.
const ROUTINE: Duration = Duration::from_secs(15 * 60);

#[derive(Default)]
pub struct Batch {
    pub updates: Vec<Update>,
    pub users: Vec<enums::User>,
    pub chats: Vec<enums::Chat>,
    /// Of the connection itself: that it was lost or is back, and what was missed for good.
    pub news: Vec<Event>,
}

impl Batch {
    /// One update of it that has to wait, with the people and chats that it may name.
    fn part_with(&self, update: Option<Update>) -> Self {
        let (users, chats) = (self.users.clone(), self.chats.clone());
        Self { updates: update.into_iter().collect(), users, chats, news: Vec::new() }
    }

    fn extend(&mut self, parts: Vec<Self>) {
        for part in parts {
            self.updates.extend(part.updates);
            self.users.extend(part.users);
            self.chats.extend(part.chats);
        }
    }
}

pub struct Updates {
    link: Link,
    progress: Arc<Progress>,
    pushed: mpsc::Receiver<UpdatesLike>,
    questions: Questions,
    order: Order,
    /// Supergroups are caught up on beside the reading, so that one's trouble holds up no other.
    fetches: JoinSet<(i64, Answer<Page>)>,
    next_routine: Instant,
    /// Until Telegram has answered again.
    is_cut_off: bool,
    /// grammers drops what does not fit its queue, and only a later post in the same group would show the gap.
    has_overflowed: bool,
    /// While it knows of updates that it has yet to fetch and hand over.
    behind: Option<Busy>,
}

impl Updates {
    /// Starts by catching up from the position that `progress` holds.
    pub fn new(link: Link, progress: Arc<Progress>, pushed: mpsc::Receiver<UpdatesLike>) -> (Self, Backlog) {
        let ((backlog, questions), now) = (Backlog::new(), Instant::now());
        let updates = Self {
            order: Order::new(progress.position(), now),
            link,
            progress,
            pushed,
            questions,
            fetches: JoinSet::new(),
            next_routine: now + ROUTINE,
            is_cut_off: false,
            has_overflowed: false,
            behind: Some(Busy::begin()),
        };
        (updates, backlog)
    }

    /// Call it once the last batch has been handed over.
    pub fn acknowledge(&mut self) {
        for id in self.progress.take_left_channels() {
            self.order.forget_channel(id);
        }
        self.progress.reach(self.order.state());
    }

    /// An update may come twice. After an error, the connection should be made afresh.
    pub async fn next(&mut self) -> Answer<Batch> {
        let batch = self.read().await?;
        for update in &batch.updates {
            if let Update::ChannelTooLong(behind) = update {
                self.catch_up_on(behind.channel_id, behind.pts);
            }
        }
        Ok(batch)
    }

    async fn read(&mut self) -> Answer<Batch> {
        let now = Instant::now();
        self.has_overflowed |= self.pushed.capacity() < self.pushed.max_capacity() / 10;
        if self.has_overflowed && self.pushed.is_empty() {
            tracing::warn!(bot = %self.progress.bot, "Updates came faster than it could read them, so it fetches them again.");
            self.has_overflowed = false;
            return Ok(self.start_over());
        }
        if self.order.recount_at.take_if(|at| *at <= now).is_some() {
            let present = self.present().await?.unwrap_or_default();
            return Ok(self.order.recount(&present, now));
        }
        if self.next_routine <= now {
            self.next_routine = now + ROUTINE;
            self.order.errands.demand(Source::Account, now);
        }
        while let Some((source, size)) = self.order.errands.begin(now, self.has_room()) {
            let Source::Channel(id) = source else { return self.fetch_account(size).await };
            let (link, pts) = (self.link.clone(), self.order.at(Sequence::Channel(id)));
            self.fetches.spawn(async move { (id, differences::of_channel(&link, id, pts, size).await) });
        }
        self.behind = self.order.errands.has_fresh_ones().then(Busy::begin);
        let planned = [self.order.errands.next_due(self.has_room()), self.order.recount_at];
        let wake_at = planned.into_iter().flatten().fold(self.next_routine, Instant::min);
        tokio::select! {
            biased;
            Some(fetched) = self.fetches.join_next() => {
                let (id, answer) = fetched.map_err(|_| InvocationError::Dropped("a difference could not be read"))?;
                self.take_channel(id, answer)
            }
            pushed = self.pushed.recv() => {
                Ok(self.take_push(pushed.ok_or(InvocationError::Dropped("the connection ended"))?.into()))
            }
            Some(question) = self.questions.recv() => {
                if self.pushed.is_empty() && !self.has_overflowed && !self.is_cut_off {
                    let _ = question.send(());
                }
                Ok(Batch::default())
            }
            () = tokio::time::sleep_until(wake_at.into()) => Ok(Batch::default()),
        }
    }

    fn has_room(&self) -> bool {
        self.fetches.len() < CHANNELS_AT_A_TIME
    }

    fn take_push(&mut self, push: Push) -> Batch {
        match push {
            Push::Bundle(bundle) => self.order.take_bundle(bundle, Instant::now()),
            Push::TooLong => {
                self.order.errands.demand(Source::Account, Instant::now());
                Batch::default()
            }
            Push::Broken => self.start_over(),
        }
    }

    /// For when anything may have been lost. Posts and joins can be fetched again, but presses cannot.
    fn start_over(&mut self) -> Batch {
        for channel in self.progress.position().channels {
            self.order.start_channel(channel.id, channel.pts);
        }
        self.order.demand_all(Instant::now());
        self.is_cut_off = true;
        Batch { news: vec![Event::Interrupted], ..Batch::default() }
    }

    /// `named` may be the newest position, from which nothing would be caught up on, so any that is known comes first.
    fn catch_up_on(&mut self, id: i64, named: Option<i32>) {
        let known = self.progress.position().channels.into_iter().find(|channel| channel.id == id);
        if let Some(pts) = known.map(|channel| channel.pts).or(named) {
            self.order.start_channel(id, pts);
            self.order.errands.demand(Source::Channel(id), Instant::now());
        }
    }

    /// `None` if Telegram answers, but with an error.
    async fn present(&self) -> Answer<Option<Page>> {
        match differences::present(&self.link).await {
            Err(error @ InvocationError::Rpc(_)) if !errors::ends_login(&error) => Ok(None),
            answer => answer.map(Some),
        }
    }

    async fn fetch_account(&mut self, size: i32) -> Answer<Batch> {
        let mut batch = match differences::of_account(&self.link, &self.order.state(), size).await {
            Ok(page) => self.order.take_page(Source::Account, page, Instant::now()),
            Err(error) if errors::ends_login(&error) => return Err(error),
            Err(error) => self.put_off_account(error).await?,
        };
        batch.news.extend(std::mem::take(&mut self.is_cut_off).then_some(Event::Interrupted));
        Ok(batch)
    }

    /// Like Telegram's own library, it takes Telegram's position in the end.
    async fn put_off_account(&mut self, error: InvocationError) -> Answer<Batch> {
        // This fails too if it is the connection that is at fault.
        let (present, now) = (self.present().await?, Instant::now());
        let (setback, error) = classify(error);
        if present.as_ref().is_some_and(|present| self.order.is_at_end_of(present)) {
            return Ok(self.order.take_page(Source::Account, present.unwrap_or_default(), now));
        }
        let (mut batch, is_tried_again) = self.order.take_setback(Source::Account, setback, now);
        match present.filter(|_| !is_tried_again) {
            Some(present) => {
                self.order.take_page(Source::Account, present, now);
                let why = format!(
                    "Telegram would not say what the bot had missed, so some joins, and some posts in basic groups, were not checked. {error}"
                );
                batch.news.push(gap(Source::Account, why));
            }
            None => self.order.errands.demand(Source::Account, now),
        }
        Ok(batch)
    }

    fn take_channel(&mut self, id: i64, answer: Answer<Page>) -> Answer<Batch> {
        let (source, now) = (Source::Channel(id), Instant::now());
        let error = match answer {
            // The bot has left the group meanwhile.
            _ if !self.order.errands.is_running(source) => return Ok(Batch::default()),
            Ok(page) => return Ok(self.order.take_page(source, page, now)),
            Err(error) if errors::ends_login(&error) => return Err(error),
            Err(error) => error,
        };
        let (is_gone, (setback, error)) = (is_any(&error, NOT_IN_GROUP), classify(error));
        let (mut batch, is_tried_again) = self.order.take_setback(source, setback, now);
        if is_gone || !is_tried_again {
            self.progress.leave_channel(id);
            let why = format!(
                "Telegram would not say what the bot had missed here, so some posts were not checked. {error}"
            );
            batch.news.extend((!is_gone).then(|| gap(source, why)));
        }
        Ok(batch)
    }
}

fn classify(error: InvocationError) -> (Setback, ChatError) {
    let (is_answer, means_later) =
        (matches!(error, InvocationError::Rpc(_)), error.is("PERSISTENT_TIMESTAMP_OUTDATED"));
    let error = errors::explain(error);
    let setback = match error {
        ChatError::Wait(wait) => Setback::Wait(wait),
        ChatError::Refused(_) if !means_later => Setback::Refused,
        _ if is_answer => Setback::Fault,
        _ => Setback::NoAnswer,
    };
    (setback, error)
}
