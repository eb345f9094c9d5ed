//! Every listed keypoint, filed by its key, so that a post meets only the few that are like its own.

use std::sync::Arc;

use super::ALIKE;
use crate::{
    Fingerprint,
    keypoints::{
        Keypoint,
        code::{KEY_BITS, key},
    },
    simd::vectorised,
};

/// A keypoint that many pictures share, such as a common word, votes only for the closest of them.
const VOTES_A_KEYPOINT: usize = 32;
/// Bounds the time that such a keypoint takes.
const LONGEST_BUCKET: usize = 2048;

/// One list of entries sorted by key, and where each key's run begins.
pub struct Table {
    mask: u32,
    starts: Vec<u32>,
    codes: Vec<u64>,
    /// The fingerprint's slot, and the keypoint's place in it.
    owners: Vec<(u32, u16)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Vote {
    pub slot: u32,
    pub mirrored: bool,
    pub distance: u8,
    pub point: u16,
    pub keypoint: u16,
    /// How many votes that keypoint cast in all.
    pub shared_by: u8,
}

impl Vote {
    /// A common letter votes for every picture with text, and would crowd out a small, true match.
    pub fn weight(&self) -> u32 {
        (ALIKE + 1 - u32::from(self.distance)) * VOTES_A_KEYPOINT as u32 / u32::from(self.shared_by)
    }
}

impl Table {
    pub fn new(listed: &[Arc<Fingerprint>]) -> Self {
        let points = || {
            listed.iter().zip(0..).flat_map(|(listed, slot)| {
                listed.points.iter().zip(0..).map(move |(point, place)| (point.code, (slot, place)))
            })
        };
        let entries: usize = listed.iter().map(|listed| listed.points.len()).sum();
        let buckets = (4 * entries).next_power_of_two().min(1 << KEY_BITS);
        let mask = buckets as u32 - 1;

        let mut starts = vec![0; buckets + 1];
        points().for_each(|(code, _)| starts[(key(code) & mask) as usize] += 1);
        (1..=buckets).for_each(|bucket| starts[bucket] += starts[bucket - 1]);
        let (mut codes, mut owners) = (vec![0; entries], vec![(0, 0); entries]);
        for (code, owner) in points() {
            let start = &mut starts[(key(code) & mask) as usize];
            *start -= 1;
            (codes[*start as usize], owners[*start as usize]) = (code, owner);
        }
        Self { mask, starts, codes, owners }
    }

    /// Sorted by picture, with each picture's closest first.
    pub fn votes(&self, keypoints: &[Keypoint]) -> Vec<Vote> {
        let (mut votes, mut near) = (Vec::new(), Vec::new());
        vectorised(
            #[inline(always)]
            || {
                for (keypoint, number) in keypoints.iter().zip(0..=u16::MAX) {
                    near.clear();
                    for mirrored in [false, true] {
                        for wanted in keypoint.code.keys(mirrored) {
                            let bucket = (wanted & self.mask) as usize;
                            let (start, end) =
                                (self.starts[bucket] as usize, self.starts[bucket + 1] as usize);
                            for (entry, &code) in
                                (start..).zip(&self.codes[start..end.min(start + LONGEST_BUCKET)])
                            {
                                let distance = (code ^ keypoint.code.seen(mirrored)).count_ones();
                                if distance <= ALIKE && key(code) == wanted {
                                    near.push((distance as u8, entry as u32, mirrored));
                                }
                            }
                        }
                    }
                    if near.len() > VOTES_A_KEYPOINT {
                        near.select_nth_unstable(VOTES_A_KEYPOINT);
                        near.truncate(VOTES_A_KEYPOINT);
                    }
                    votes.extend(near.iter().map(|&(distance, entry, mirrored)| {
                        let (slot, point) = self.owners[entry as usize];
                        Vote {
                            slot,
                            mirrored,
                            distance,
                            point,
                            keypoint: number,
                            shared_by: near.len() as u8,
                        }
                    }));
                }
            },
        );
        votes.sort_unstable();
        votes
    }
}

#[cfg(test)]
mod tests {
    use ethos_domain::Pdq;

    use super::*;
    use crate::{fingerprint::Point, keypoints::code::Code};

    fn keypoints(numbers: std::ops::Range<u64>) -> Vec<Keypoint> {
        let code = |number: u64| Code { bits: number.wrapping_mul(0x9e37_79b9_7f4a_7c15), doubtful: 0b111 };
        numbers.map(|number| Keypoint { centre: [10.0; 2], size: 2.0, code: code(number) }).collect()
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
        let weight = |slot| votes.iter().filter(|vote| vote.slot == slot).map(Vote::weight).sum::<u32>();
        assert_eq!(votes.iter().filter(|vote| vote.slot == 1).count(), 20);
        assert!(weight(0) > weight(1));
    }
}
