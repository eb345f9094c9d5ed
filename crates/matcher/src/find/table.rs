//! Every listed keypoint, filed by its key, so that a post meets only the few that are like its own.

use std::sync::Arc;

use super::{
    ALIKE,
    code::{KEY_BITS, key},
    keypoints::Keypoint,
};
use crate::{Fingerprint, simd::vectorised};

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
                    }
                    votes.extend(near.iter().take(VOTES_A_KEYPOINT).map(|&(distance, entry, mirrored)| {
                        let (slot, point) = self.owners[entry as usize];
                        Vote { slot, mirrored, distance, point, keypoint: number }
                    }));
                }
            },
        );
        votes.sort_unstable();
        votes
    }
}
