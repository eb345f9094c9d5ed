//! Puts a bot's updates in order, and plans the differences that fill their gaps. It makes no call itself.

use std::time::Instant;

use ethos_domain::{GroupId, Timestamp};
use ethos_moderation::chat::Event;
use grammers_client::{
    session::types::{ChannelState, UpdatesState},
    tl::enums::Update,
};

use super::{
    Batch,
    differences::Page,
    errands::{Errands, GAP_PATIENCE, Setback, Source},
    positions::{Positions, Sequence, Step, Turn},
    steps::Bundle,
};

/// For each sequence. Past this, updates are handed over out of turn.
const MOST_HELD: usize = 1000;

pub struct Order {
    positions: Positions<Batch>,
    pub errands: Errands,
    seq: i32,
    date: i32,
    /// The account's updates that look like repeats. They are new if their sequence has begun anew.
    repeats: Vec<(Step, Batch)>,
    /// When to ask Telegram whether one has.
    pub recount_at: Option<Instant>,
}

impl Order {
    /// Plans to catch up from `state`.
    pub fn new(state: UpdatesState, now: Instant) -> Self {
        let channels = state.channels.iter().map(|channel| (Sequence::Channel(channel.id), channel.pts));
        let known = [(Sequence::Common, state.pts), (Sequence::Qts, state.qts)].into_iter().chain(channels);
        let mut order = Self {
            positions: Positions::new(known),
            errands: Errands::default(),
            seq: state.seq,
            date: state.date,
            repeats: Vec::new(),
            recount_at: Some(now),
        };
        order.demand_all(now);
        order
    }

    pub fn state(&self) -> UpdatesState {
        let [pts, qts] = [Sequence::Common, Sequence::Qts].map(|sequence| self.at(sequence));
        let channels = self.positions.all().filter_map(|(sequence, pts)| match sequence {
            Sequence::Channel(id) => Some(ChannelState { id, pts }),
            _ => None,
        });
        UpdatesState { pts, qts, date: self.date, seq: self.seq, channels: channels.collect() }
    }

    pub fn at(&self, sequence: Sequence) -> i32 {
        self.positions.at(sequence).unwrap_or(0)
    }

    /// For a supergroup that has had no update yet.
    pub fn start_channel(&mut self, id: i64, pts: i32) {
        if self.positions.at(Sequence::Channel(id)).is_none() {
            self.positions.move_to(Sequence::Channel(id), pts);
        }
    }

    pub fn forget_channel(&mut self, id: i64) {
        self.positions.forget(Sequence::Channel(id));
        self.errands.cancel(Source::Channel(id));
    }

    pub fn demand_all(&mut self, now: Instant) {
        for (sequence, _) in self.positions.all() {
            self.errands.demand(Source::of(sequence), now);
        }
    }

    /// Returns what is ready to be handed over.
    pub fn take_bundle(
        &mut self,
        Bundle { updates, users, chats, seq, date }: Bundle,
        now: Instant,
    ) -> Batch {
        if seq.0 > self.seq.saturating_add(1) {
            self.errands.demand(Source::Account, now + GAP_PATIENCE);
        }
        (self.seq, self.date) = (self.seq.max(seq.1), self.date.max(date));
        let mut ready = Batch { users, chats, ..Batch::default() };
        for (step, update) in updates {
            match step {
                Some(step) => self.take_step(step, update, &mut ready, now),
                None => ready.updates.extend(update),
            }
        }
        ready
    }

    fn take_step(&mut self, step: Step, update: Option<Update>, ready: &mut Batch, now: Instant) {
        let (sequence, source) = (step.sequence, Source::of(step.sequence));
        match self.positions.turn_of(step) {
            Turn::Past if source == Source::Account && update.is_some() && self.repeats.len() < MOST_HELD => {
                self.repeats.push((step, ready.part_with(update)));
                self.recount_at.get_or_insert(now + GAP_PATIENCE);
            }
            Turn::Past => {}
            // A difference that is on its way may hold it too.
            Turn::Now if !self.errands.is_running(source) => {
                ready.updates.extend(update);
                ready.extend(self.positions.move_to(sequence, step.to));
                if !self.has_gap(source) {
                    self.errands.note_gap_closed(source);
                }
            }
            // Spam must not stay up for as long as Telegram cannot say what came before it.
            _ if self.errands.is_failing(source) || self.positions.count_held(sequence) >= MOST_HELD => {
                ready.updates.extend(update);
            }
            _ => {
                self.positions.hold(step, ready.part_with(update));
                self.errands.note_gap(source, now);
            }
        }
    }

    fn has_gap(&self, source: Source) -> bool {
        source.sequences().into_iter().any(|sequence| self.positions.count_held(sequence) > 0)
    }

    fn stop_holding(&mut self, source: Source) -> Vec<Batch> {
        source.sequences().into_iter().flat_map(|sequence| self.positions.stop_holding(sequence)).collect()
    }

    pub fn is_at_end_of(&self, page: &Page) -> bool {
        page.positions.iter().all(|(sequence, at)| self.at(*sequence) == *at)
    }

    pub fn take_page(&mut self, source: Source, page: Page, now: Instant) -> Batch {
        let is_no_further = self.is_at_end_of(&page);
        let Page { batch: mut ready, positions, stamp, has_more, is_too_long } = page;
        if is_too_long {
            let why = match source {
                Source::Account => {
                    "The bot was away too long for Telegram to say what was posted in its basic groups. Those posts were not checked."
                }
                Source::Channel(_) => {
                    "The bot was away too long for Telegram to say all that was posted here. Only the latest posts were checked."
                }
            };
            ready.news.push(gap(source, why.into()));
            ready.extend(self.stop_holding(source));
        }
        for (sequence, at) in positions {
            ready.extend(self.positions.move_to(sequence, at));
        }
        // Asking again would bring the same answer.
        if is_no_further {
            ready.extend(self.stop_holding(source));
        }
        (self.seq, self.date) = stamp.unwrap_or((self.seq, self.date));
        self.errands.succeed(source, !has_more || is_no_further, now);
        if self.has_gap(source) {
            self.errands.note_gap(source, now);
        }
        ready
    }

    /// Returns what was held back, and whether the difference will be asked for again.
    pub fn take_setback(&mut self, source: Source, setback: Setback, now: Instant) -> (Batch, bool) {
        let mut ready = Batch::default();
        ready.extend(self.stop_holding(source));
        (ready, self.errands.put_off(source, setback, now, Timestamp::now()))
    }

    /// A sequence in which Telegram stands further back than the bot has begun anew.
    pub fn recount(&mut self, present: &Page, now: Instant) -> Batch {
        let (mut ready, mut repeats) = (Batch::default(), std::mem::take(&mut self.repeats));
        for &(sequence, end) in &present.positions {
            if end >= self.at(sequence) {
                continue;
            }
            let new: Vec<_> =
                repeats.extract_if(.., |(step, _)| step.sequence == sequence && step.to <= end).collect();
            let start = new.iter().map(|(step, _)| step.from).min().unwrap_or(0);
            new.into_iter().for_each(|(step, update)| self.positions.hold(step, update));
            ready.extend(self.positions.move_to(sequence, start));
            self.errands.demand(Source::Account, now);
        }
        ready
    }
}

pub fn gap(source: Source, why: String) -> Event {
    let group = if let Source::Channel(id) = source { Some(GroupId::channel(id)) } else { None };
    Event::Gap { group, why }
}
