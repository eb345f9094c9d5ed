//! Every listed keypoint, filed by its key, so that a post meets only the few that are like its own.

use std::sync::Arc;

use crate::{
    Fingerprint,
    fingerprint::Point,
    keypoints::{
        Keypoint,
        code::{GUESSES, Guise, KEY_BITS, compare_tails, filed},
    },
    simd::vectorised,
};

/// A keypoint that many pictures share, such as a common word, votes only for the closest of them.
const VOTES_A_KEYPOINT: usize = 32;
/// Bounds the time that such a keypoint takes. A key that more entries share tells nothing.
const LONGEST_BUCKET: u32 = 256;
/// Entries compared at once.
const BLOCK: usize = 16;
/// The most bits in which the tails of one keypoint's codes in two pictures are taken to differ.
const ALIKE: u32 = 6;
/// An owner has a keypoint's place in its fingerprint in this many bits, and the fingerprint's slot in the rest.
const PLACE_BITS: u32 = 12;

/// One list of entries sorted by key, and where each key's run begins.
pub struct Table {
    starts: Vec<u32>,
    tails: Vec<u32>,
    owners: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
pub struct Vote {
    pub slot: u32,
    pub guise: Guise,
    pub point: u16,
    pub keypoint: u16,
    /// A common letter votes for every picture with text, and would crowd out a small, true match. So a vote
    /// counts for less the more votes its keypoint cast.
    pub weight: u16,
}

/// The entries under one key, and the tail to look for among them.
#[derive(Clone, Copy)]
struct Run {
    start: u32,
    end: u32,
    tail: u32,
    keypoint: u16,
}

impl Table {
    pub fn new(listed: &[Arc<Fingerprint>]) -> Self {
        let points = || {
            listed.iter().zip(0..1 << (u32::BITS - PLACE_BITS)).flat_map(|(listed, slot)| {
                listed
                    .points
                    .iter()
                    .zip(0..1 << PLACE_BITS)
                    .map(move |(point, place)| (point, slot << PLACE_BITS | place))
            })
        };
        let entries: usize = listed.iter().map(|listed| listed.points.len()).sum();
        let filed_in = |point: &Point| bucket(filed(point.code).0, point.lean());

        let buckets = if entries == 0 { 0 } else { 1 << KEY_BITS };
        let mut starts = vec![0; buckets + 1];
        points().for_each(|(point, _)| starts[filed_in(point)] += 1);
        (1..=buckets).for_each(|bucket| starts[bucket] += starts[bucket - 1]);
        let (mut tails, mut owners) = (vec![0; entries + BLOCK], vec![0; entries]);
        for (point, owner) in points() {
            let start = &mut starts[filed_in(point)];
            *start -= 1;
            (tails[*start as usize], owners[*start as usize]) = (filed(point.code).1, owner);
        }
        Self { starts, tails, owners }
    }

    pub fn votes(&self, keypoints: &[Keypoint]) -> Vec<Vote> {
        let (mut cast, mut near, runs) = (Vec::new(), Vec::new(), self.runs(keypoints));
        vectorised(
            #[inline(always)]
            || {
                for runs in runs.chunk_by(|a, b| a.keypoint == b.keypoint) {
                    near.clear();
                    // Once it has its votes, only closer entries matter.
                    let mut too_far = ALIKE + 1;
                    for run in runs {
                        self.search(run, too_far, &mut near);
                        if near.len() > VOTES_A_KEYPOINT {
                            let rank = |(distance, entry, _): &(u8, u32, Guise)| {
                                u64::from(*distance) << 32 | u64::from(*entry)
                            };
                            too_far = near.select_nth_unstable_by_key(VOTES_A_KEYPOINT, rank).1.0.into();
                            near.truncate(VOTES_A_KEYPOINT);
                        }
                    }
                    let share = (4 * VOTES_A_KEYPOINT / near.len().max(1)) as u32;
                    for &(distance, entry, guise) in &near {
                        let weight = ((ALIKE + 1 - u32::from(distance)) * share) as u16;
                        cast.push((entry, guise, runs[0].keypoint, weight));
                    }
                }
            },
        );
        // In a loop of its own, the processor waits for many owners at once.
        let vote = |(entry, guise, keypoint, weight)| {
            let owner: u32 = self.owners[entry as usize];
            Vote {
                slot: owner >> PLACE_BITS,
                guise,
                point: (owner % (1 << PLACE_BITS)) as u16,
                keypoint,
                weight,
            }
        };
        cast.into_iter().map(vote).collect()
    }

    /// Those that are not empty. Each step is a loop of its own with no branch, so that the processor waits for many
    /// places in memory at once.
    fn runs(&self, keypoints: &[Keypoint]) -> Vec<Run> {
        if self.owners.is_empty() {
            return Vec::new();
        }
        let mut runs = Vec::with_capacity(GUESSES * keypoints.len());
        for (keypoint, number) in keypoints.iter().zip(0..=u16::MAX) {
            for (key, tail) in keypoint.code.guesses().map(filed) {
                runs.push(Run { start: bucket(key, keypoint.lean) as u32, end: 0, tail, keypoint: number });
            }
        }
        for run in &mut runs {
            (run.start, run.end) = (self.starts[run.start as usize], self.starts[run.start as usize + 1]);
        }
        let mut kept = 0;
        for index in 0..runs.len() {
            let run = runs[index];
            runs[kept] = Run { end: run.end.min(run.start + LONGEST_BUCKET), ..run };
            kept += usize::from(run.start < run.end);
        }
        runs.truncate(kept);
        // Reading a run's entries, one in each block and the one past them, brings them into the cache.
        let mut read = 0;
        for run in &runs {
            for entry in (run.start as usize..run.end as usize + BLOCK).step_by(BLOCK) {
                read ^= self.tails[entry];
            }
        }
        std::hint::black_box(read);
        runs
    }

    /// Adds the entries that are alike, each after its distance.
    #[inline(always)]
    fn search(&self, run: &Run, too_far: u32, near: &mut Vec<(u8, u32, Guise)>) {
        // A whole block at a time, even past the run's end: most runs are short, and their lengths unforeseeable.
        for start in (run.start..run.end).step_by(BLOCK) {
            let Some(block) = self.tails[start as usize..].first_chunk::<BLOCK>() else { return };
            let mut distances = [0; BLOCK];
            for (distance, tail) in distances.iter_mut().zip(block) {
                *distance = compare_tails(*tail, run.tail).0 as u8;
            }
            // Without this break, the compiler takes the vector apart.
            let distances = u128::from_le_bytes(std::hint::black_box(distances));
            // The top bit of each byte that is small enough, and within the run.
            let ones = u128::from_le_bytes([1; BLOCK]);
            let mut alike = !(distances + ones * u128::from(128 - too_far)) & ones << 7;
            alike &= u128::MAX >> (8 * (BLOCK as u32).saturating_sub(run.end - start));
            while alike != 0 {
                let place = alike.trailing_zeros() / 8;
                let (distance, guise) = compare_tails(block[place as usize], run.tail);
                near.push((distance as u8, start + place, guise));
                alike &= alike - 1;
            }
        }
    }
}

/// Upright and turning codes never share one.
#[inline(always)]
fn bucket(key: u32, lean: Option<f32>) -> usize {
    (key << 1 | u32::from(lean.is_some())) as usize
}

#[cfg(test)]
mod tests {
    use ethos_domain::Pdq;

    use super::*;
    use crate::keypoints::code::Code;

    fn keypoints(numbers: std::ops::Range<u64>) -> Vec<Keypoint> {
        let code = |number: u64| Code { bits: number.wrapping_mul(0x9e37_79b9_7f4a_7c15), doubtful: 0b111 };
        numbers
            .map(|number| Keypoint { centre: [10.0; 2], size: 2.0, lean: None, code: code(number) })
            .collect()
    }

    fn listed(keypoints: &[Keypoint]) -> Arc<Fingerprint> {
        let points = keypoints.iter().map(Point::from).collect();
        Arc::new(Fingerprint { size: [100; 2], hash: Pdq([0; 32]), points })
    }

    #[test]
    fn a_few_rare_keypoints_outweigh_many_that_every_picture_has() {
        let (rare, common) = (keypoints(1..5), keypoints(5..25));
        let mut list = vec![listed(&common); 21];
        list[0] = listed(&rare);
        let votes = Table::new(&list).votes(&[rare, common].concat());
        let weight = |slot| {
            votes.iter().filter(|vote| vote.slot == slot).map(|vote| u32::from(vote.weight)).sum::<u32>()
        };
        assert_eq!(votes.iter().filter(|vote| vote.slot == 1).count(), 20);
        assert!(weight(0) > weight(1));
    }
}
