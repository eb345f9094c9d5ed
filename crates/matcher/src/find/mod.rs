//! Proposes listed pictures that may lie in a post, and roughly how.

mod consensus;
mod table;

use std::sync::Arc;

use consensus::Pair;
use ethos_domain::{Pdq, Placement};
pub use table::Table;
use table::Vote;

use crate::{Fingerprint, Sketch, fingerprint::Point, keypoints::Keypoint, simd::vectorised};

/// The most bits, of 64, in which the codes of one keypoint in two pictures are taken to differ.
const ALIKE: u32 = 14;
/// How many of the pictures with the most votes get a closer look, and how many of those are compared.
const SHORTLIST: usize = 12;
const COMPARED: usize = 6;
/// Versions of one advert that differ only in a link get about the same votes, and only the pixels
/// tell which the post is. So up to this many go on if they have half the best one's support.
const LARGEST_FAMILY: usize = 48;
/// The least support, in votes or in agreeing keypoints, for a family member.
const FAMILY_SUPPORT: usize = 30;
const FEWEST_VOTES: usize = 3;
/// Between unrelated pictures, chance gave at most 7.
const FEWEST_AGREEING: usize = 8;
/// With this many agreeing, a placement is right to about a pixel.
pub const SURE: usize = 100;
/// Twice PDQ's own threshold: here it only proposes, and the pixels decide.
const PDQ_PROPOSES: u32 = 64;

#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    /// Its place among the fingerprints that were searched.
    pub slot: usize,
    pub placement: Placement,
    /// How many keypoints agree with the placement.
    pub agreeing: usize,
}

/// The likeliest first.
pub fn candidates(
    post: &Sketch,
    table: &Table,
    listed: &[Arc<Fingerprint>],
    hashes: &[Pdq],
) -> Vec<Candidate> {
    let votes = table.votes(&post.keypoints);
    let mut shortlist: Vec<_> = votes.chunk_by(|a, b| (a.slot, a.mirrored) == (b.slot, b.mirrored)).collect();
    shortlist.retain(|votes| votes.len() >= FEWEST_VOTES);
    shortlist.sort_by_cached_key(|votes| std::cmp::Reverse(votes.iter().map(Vote::weight).sum::<u32>()));

    let mut found = Vec::new();
    keep_likeliest(&mut shortlist, SHORTLIST, |votes| votes.len());
    for votes in shortlist {
        let (slot, mirrored) = (votes[0].slot as usize, votes[0].mirrored);
        let points = &listed[slot].points;
        let pairs: Vec<_> = votes
            .iter()
            .map(|vote| pair(&points[usize::from(vote.point)], &post.keypoints[usize::from(vote.keypoint)]))
            .collect();
        if let Some(rough) = consensus::find(&pairs, mirrored).filter(|rough| rough.agreeing >= FEWEST_VOTES)
        {
            let candidate = look_closer(post, slot, &listed[slot], rough.placement);
            found.extend(Some(candidate).filter(|candidate| candidate.agreeing >= FEWEST_AGREEING));
        }
    }
    found.sort_by_key(|candidate| std::cmp::Reverse(candidate.agreeing));
    keep_likeliest(&mut found, COMPARED, |candidate| candidate.agreeing);

    // PDQ squeezes every picture to a square, so it finds those stretched too far for keypoints.
    for (hash, placement) in post.hashes.iter().zip([Placement::SAME, Placement::MIRRORED]) {
        if let Some((slot, _)) = hash.closest(hashes).filter(|(_, distance)| *distance <= PDQ_PROPOSES)
            && !found.iter().any(|candidate| candidate.slot == slot && candidate.agreeing >= SURE)
        {
            found.push(Candidate { slot, placement, agreeing: 0 });
        }
    }
    found
}

/// Keeps the first `count`, and the rest of the best one's family.
fn keep_likeliest<T>(sorted: &mut Vec<T>, count: usize, support: impl Fn(&T) -> usize) {
    let least = (sorted.first().map_or(0, &support) / 2).max(FAMILY_SUPPORT);
    let family = sorted.iter().take(LARGEST_FAMILY).take_while(|item| support(item) >= least).count();
    sorted.truncate(family.max(count));
}

/// The table finds only about half of the pairs. Comparing every code with every other finds the rest.
fn look_closer(post: &Sketch, slot: usize, listed: &Fingerprint, rough: Placement) -> Candidate {
    let mirrored = rough.determinant() < 0.0;
    let mut pairs = Vec::new();
    vectorised(
        #[inline(always)]
        || {
            for point in &listed.points {
                let distance = |keypoint: &Keypoint| (keypoint.code.seen(mirrored) ^ point.code).count_ones();
                let mut closest = (ALIKE + 3, None);
                for keypoint in &post.keypoints {
                    if distance(keypoint) < closest.0 {
                        closest = (distance(keypoint), Some(keypoint));
                    }
                }
                pairs.extend(closest.1.map(|keypoint| pair(point, keypoint)));
            }
        },
    );
    let found = consensus::grow(&pairs, rough);
    let to_pixels = Placement::scaling(listed.size[0].into(), listed.size[1].into());
    let to_fractions = Placement::scaling(post.size[0].into(), post.size[1].into()).inverse();
    Candidate {
        slot,
        placement: to_pixels.then(found.placement).then(to_fractions),
        agreeing: found.agreeing,
    }
}

fn pair(point: &Point, keypoint: &Keypoint) -> Pair {
    Pair {
        listed: point.centre(),
        posted: keypoint.centre,
        size: keypoint.size,
        growth: keypoint.size / point.size(),
    }
}
