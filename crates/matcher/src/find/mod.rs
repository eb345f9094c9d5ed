//! Proposes listed pictures that may lie in a post, and roughly how.

mod consensus;
mod table;

use std::{cmp::Reverse, sync::Arc};

use consensus::Pair;
use ethos_domain::{Pdq, Placement};
pub use table::Table;
use table::Vote;

use crate::{Fingerprint, Sketch, keypoints::code::Guise, pdq, simd::vectorised};

/// The most bits, of 64, in which the codes of one keypoint in two pictures are taken to differ.
const ALIKE: u32 = 19;
/// How many of the pictures with the most votes get a closer look, and how many of those are compared.
const SHORTLIST: usize = 20;
const COMPARED: usize = 6;
/// Versions of one advert that differ only in a link get about the same votes, and only the pixels
/// tell which the post is. So up to this many go on if they have half the best one's support.
const LARGEST_FAMILY: usize = 48;
/// The least support, in votes or in agreeing keypoints, for a family member.
const FAMILY_SUPPORT: usize = 30;
const FEWEST_VOTES: u32 = 3;
/// About one innocent picture in a hundred has this many by chance, and costs a comparison.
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
    /// Whether the post is its negative.
    pub inverted: bool,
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
    let mut found = Vec::new();
    for votes in shortlist(&table.votes(&post.keypoints), listed.len()) {
        let (slot, guise) = (votes[0].slot as usize, votes[0].guise);
        let points = &listed[slot].points;
        let pairs: Vec<_> = votes
            .iter()
            .map(|vote| {
                Pair::new(&points[usize::from(vote.point)], &post.keypoints[usize::from(vote.keypoint)])
            })
            .collect();
        if let Some(rough) =
            consensus::find(&pairs, guise.mirrored).filter(|rough| rough.agreeing >= FEWEST_VOTES as usize)
        {
            let candidate = look_closer(post, slot, &listed[slot], guise, rough.placement);
            found.extend(Some(candidate).filter(|candidate| candidate.agreeing >= FEWEST_AGREEING));
        }
    }
    found.sort_by_key(|candidate| Reverse(candidate.agreeing));
    keep_likeliest(&mut found, COMPARED, |candidate| candidate.agreeing);

    // PDQ squeezes every picture to a square, so it finds those stretched too far for keypoints.
    for (way, hash) in post.hashes.iter().enumerate() {
        for ((slot, distance), inverted) in
            hash.closest_and_furthest(hashes).into_iter().flatten().zip([false, true])
        {
            if distance <= PDQ_PROPOSES
                && !found.iter().any(|candidate| candidate.slot == slot && candidate.agreeing >= SURE)
            {
                found.push(Candidate { slot, placement: pdq::placement(way), inverted, agreeing: 0 });
            }
        }
    }
    found
}

/// The votes for each picture and guise that has the most, with the weightiest first.
fn shortlist(votes: &[Vote], listed: usize) -> Vec<Vec<Vote>> {
    let ballot = |vote: &Vote| {
        4 * vote.slot as usize + 2 * usize::from(vote.guise.mirrored) + usize::from(vote.guise.inverted)
    };
    let (mut tallies, mut running) = (vec![(0u32, 0u32); 4 * listed], Vec::new());
    for vote in votes {
        let (count, weight) = &mut tallies[ballot(vote)];
        (*count, *weight) = (*count + 1, *weight + u32::from(vote.weight));
        running.extend((*count == FEWEST_VOTES).then(|| ballot(vote)));
    }
    let rank = |ballot: &usize| (Reverse(tallies[*ballot].1), *ballot);
    if running.len() > LARGEST_FAMILY {
        running.select_nth_unstable_by_key(LARGEST_FAMILY, rank);
        running.truncate(LARGEST_FAMILY);
    }
    running.sort_unstable_by_key(rank);
    keep_likeliest(&mut running, SHORTLIST, |ballot| tallies[*ballot].0 as usize);

    let mut places = vec![u8::MAX; tallies.len()];
    let mut shortlist: Vec<_> =
        running.iter().map(|ballot| Vec::with_capacity(tallies[*ballot].0 as usize)).collect();
    running.iter().zip(0..).for_each(|(ballot, place)| places[*ballot] = place);
    for vote in votes {
        shortlist.get_mut(usize::from(places[ballot(vote)])).into_iter().for_each(|votes| votes.push(*vote));
    }
    shortlist.iter_mut().for_each(|votes| votes.sort_by_key(|vote| Reverse(vote.weight)));
    shortlist
}

/// Keeps the first `count`, and the rest of the best one's family.
fn keep_likeliest<T>(sorted: &mut Vec<T>, count: usize, support: impl Fn(&T) -> usize) {
    let least = (sorted.first().map_or(0, &support) / 2).max(FAMILY_SUPPORT);
    let family = sorted.iter().take(LARGEST_FAMILY).take_while(|item| support(item) >= least).count();
    sorted.truncate(family.max(count));
}

/// The table finds only about half of the pairs. Comparing every code with every other finds the rest.
fn look_closer(
    post: &Sketch,
    slot: usize,
    listed: &Fingerprint,
    guise: Guise,
    rough: Placement,
) -> Candidate {
    let mut pairs = Vec::new();
    for is_turning in [false, true] {
        let keypoints: Vec<_> =
            post.keypoints.iter().filter(|keypoint| keypoint.lean.is_some() == is_turning).collect();
        let codes: Vec<_> = keypoints.iter().map(|keypoint| keypoint.code.bits ^ guise.flips()).collect();
        vectorised(
            #[inline(always)]
            || {
                for point in listed.points.iter().filter(|point| point.lean().is_some() == is_turning) {
                    // Each distance carries its keypoint's number, so that a minimum finds both.
                    let mut closest = u64::MAX;
                    for (number, code) in codes.iter().enumerate() {
                        closest =
                            closest.min(u64::from((code ^ point.code).count_ones()) << 32 | number as u64);
                    }
                    if closest >> 32 <= u64::from(ALIKE) {
                        pairs.push(Pair::new(point, keypoints[closest as u32 as usize]));
                    }
                }
            },
        );
    }
    let found = consensus::grow(&pairs, rough);
    let to_pixels = Placement::scaling(listed.size[0].into(), listed.size[1].into());
    let to_fractions = Placement::scaling(post.size[0].into(), post.size[1].into()).inverse();
    Candidate {
        slot,
        placement: to_pixels.then(found.placement).then(to_fractions),
        inverted: guise.inverted,
        agreeing: found.agreeing,
    }
}
