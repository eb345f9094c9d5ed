//! Where a bot stands in each of Telegram's sequences, and the updates that came ahead of their turn.

use std::collections::BTreeMap;

/// A qts that falls by more than this has surely begun anew.
const LONGEST_FALL: i32 = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sequence {
    /// The posts of basic groups and private chats.
    Common,
    /// Joins, requests to join and reactions.
    Qts,
    /// The posts of one supergroup or channel, by its bare id.
    Channel(i64),
}

/// An update takes its sequence from one position to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub sequence: Sequence,
    pub from: i32,
    pub to: i32,
}

impl Step {
    /// An update whose position is 0 has none.
    pub fn ending_at(sequence: Sequence, to: i32, count: i32) -> Option<Self> {
        (to != 0).then(|| Self { sequence, from: to.saturating_sub(count), to })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Turn {
    Now,
    /// It has been seen, unless its sequence has begun anew.
    Past,
    /// There is a gap before it.
    Later,
}

pub struct Positions<T>(BTreeMap<Sequence, Track<T>>);

struct Track<T> {
    at: i32,
    held: Vec<(Step, T)>,
}

impl<T> Positions<T> {
    pub fn new(known: impl IntoIterator<Item = (Sequence, i32)>) -> Self {
        Self(known.into_iter().map(|(sequence, at)| (sequence, Track { at, held: Vec::new() })).collect())
    }

    pub fn at(&self, sequence: Sequence) -> Option<i32> {
        self.0.get(&sequence).map(|track| track.at)
    }

    pub fn all(&self) -> impl Iterator<Item = (Sequence, i32)> {
        self.0.iter().map(|(sequence, track)| (*sequence, track.at))
    }

    pub fn turn_of(&self, step: Step) -> Turn {
        match self.at(step.sequence) {
            None => Turn::Now,
            Some(at) if step.from == at => Turn::Now,
            Some(at) if step.sequence == Sequence::Qts && at.saturating_sub(step.to) > LONGEST_FALL => {
                Turn::Now
            }
            Some(at) if step.to <= at => Turn::Past,
            Some(_) => Turn::Later,
        }
    }

    /// Returns the held updates whose turn has come. Those that it has passed are dropped.
    pub fn move_to(&mut self, sequence: Sequence, at: i32) -> Vec<T> {
        let track = self.0.entry(sequence).or_insert(Track { at, held: Vec::new() });
        track.at = at;
        track.held.sort_by_key(|(step, _)| (step.from, step.to));
        let mut ready = Vec::new();
        for (step, update) in std::mem::take(&mut track.held) {
            if step.from == track.at {
                track.at = step.to;
                ready.push(update);
            } else if step.to > track.at {
                track.held.push((step, update));
            }
        }
        ready
    }

    /// Only for a sequence that has a position.
    pub fn hold(&mut self, step: Step, update: T) {
        self.0.entry(step.sequence).and_modify(|track| track.held.push((step, update)));
    }

    pub fn count_held(&self, sequence: Sequence) -> usize {
        self.0.get(&sequence).map_or(0, |track| track.held.len())
    }

    /// Returns what is held, in order. The position stays, so that the gap is not forgotten.
    pub fn stop_holding(&mut self, sequence: Sequence) -> Vec<T> {
        let mut held =
            self.0.get_mut(&sequence).map(|track| std::mem::take(&mut track.held)).unwrap_or_default();
        held.sort_by_key(|(step, _)| (step.from, step.to));
        held.into_iter().map(|(_, update)| update).collect()
    }

    pub fn forget(&mut self, sequence: Sequence) {
        self.0.remove(&sequence);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const POSTS: Sequence = Sequence::Channel(7);

    fn step(sequence: Sequence, to: i32) -> Step {
        Step::ending_at(sequence, to, 1).unwrap()
    }

    #[test]
    fn a_step_is_next_past_or_behind_a_gap() {
        let positions =
            Positions::<()>::new([(POSTS, 10), (Sequence::Common, 0), (Sequence::Qts, 2_000_000)]);
        assert_eq!(
            [10, 11, 12].map(|to| positions.turn_of(step(POSTS, to))),
            [Turn::Past, Turn::Now, Turn::Later]
        );
        assert_eq!([1, 2].map(|to| positions.turn_of(step(Sequence::Common, to))), [Turn::Now, Turn::Later]);
        assert_eq!(
            [1_999_000, 3].map(|to| positions.turn_of(step(Sequence::Qts, to))),
            [Turn::Past, Turn::Now]
        );
        assert_eq!(positions.turn_of(step(Sequence::Channel(8), 500)), Turn::Now);
    }

    #[test]
    fn held_updates_follow_in_order_once_their_gap_has_closed() {
        let mut positions = Positions::new([(POSTS, 10)]);
        for to in [16, 13, 12, 13, 18] {
            positions.hold(step(POSTS, to), to);
        }
        assert_eq!((positions.move_to(POSTS, 11), positions.at(POSTS)), (vec![12, 13], Some(13)));
        assert_eq!((positions.move_to(POSTS, 16), positions.count_held(POSTS)), (vec![], 1));
        assert_eq!((positions.stop_holding(POSTS), positions.at(POSTS)), (vec![18], Some(16)));
    }
}
