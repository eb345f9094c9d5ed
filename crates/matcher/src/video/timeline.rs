//! Lines a post up with a listed video in time: which listed frame each of its samples shows, and whether any part of
//! the listed video is left out. It asks for no order, so a video that is sped up, looped or cut about is lined up too.

use std::ops::{ControlFlow, Range};

use ethos_domain::{Placement, picture_file::Unreadable};

use super::{
    Footage, flashes,
    glance::{Glance, Listed, Small},
};
use crate::{Pace, Reel};

/// A sample shows a listed frame if it is at most this far from it.
const SHOWS: f32 = 0.35;
/// Samples by which a placement is chosen.
const TRIED: usize = 16;
/// In milliseconds: a listed frame counts as seen this long before and after one that is. Samples of a video that
/// is sped up by half lie nearly that far apart.
const NEAR: u32 = 420;
/// A shorter shot may fall between two samples, and is looked for as a flash.
const SHORTEST_SHOT: u32 = 350;
/// A shot begins where some place changes by this many grey levels, and this many times as much as it does nearby.
const CUT: (u8, f32) = (24, 2.5);

pub struct Timeline {
    pub placement: Placement,
    pub inverted: bool,
    /// In the order of the post. There is at least one.
    pub pairs: Vec<Pair>,
    pub lacks_a_part: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Pair {
    /// The number of the post's sample, and of the listed frame that it shows.
    pub sample: usize,
    pub frame: usize,
    /// The number of that frame's shot.
    pub shot: usize,
    /// The most by which any place differs between them.
    pub change: u8,
}

impl Timeline {
    /// Under whichever of these placements fits best. `None` if the post shows no frame of it.
    pub fn of(
        listed: &dyn Reel,
        footage: &Footage,
        placements: &[Placement],
        inverted: bool,
    ) -> Result<Option<Self>, Unreadable> {
        let mut frames = Vec::new();
        listed.play(Pace::EveryFrame, &mut |frame| {
            frames.push(Listed {
                at: frame.at,
                glance: Small::of(&frame.grey()).glance(Placement::SAME, false),
            });
            ControlFlow::Continue(())
        })?;
        let glance = |sample: usize, placement| footage.samples[sample].small.glance(placement, inverted);
        let misfit = |placement: &Placement| {
            let tried = (0..footage.samples.len()).step_by(footage.samples.len().div_ceil(TRIED));
            tried.map(|sample| closest(&frames, &glance(sample, *placement)).1.min(2.0 * SHOWS)).sum::<f32>()
        };
        let fits = placements.iter().map(|placement| (misfit(placement), *placement));
        let Some((_, placement)) = fits.min_by(|a, b| a.0.total_cmp(&b.0)) else { return Ok(None) };

        let shots = shots(&frames);
        let pair = |sample| {
            let own = glance(sample, placement);
            let (frame, distance) = closest(&frames, &own);
            let shot = shots.partition_point(|shot| shot.end <= frame);
            (distance <= SHOWS).then(|| Pair {
                sample,
                frame,
                shot,
                change: own.change_from(&frames[frame].glance),
            })
        };
        let pairs: Vec<_> = (0..footage.samples.len()).filter_map(pair).collect();
        if pairs.is_empty() {
            return Ok(None);
        }
        let is_shown =
            |frame: &Listed| pairs.iter().any(|pair| frames[pair.frame].glance.is_same_as(&frame.glance));
        let shown: Vec<_> = frames.iter().map(is_shown).collect();
        let lacks_a_part = lacks_a_stretch(&frames, &shots, &shown)
            || !flashes::are_all_in(&*footage.reel, flashes::find(&frames, &shots, &shown), |small| {
                small.glance(placement, inverted)
            })?;
        Ok(Some(Self { placement, inverted, pairs, lacks_a_part }))
    }
}

fn closest(frames: &[Listed], glance: &Glance) -> (usize, f32) {
    let distances = frames.iter().map(|frame| frame.glance.distance(glance));
    distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0, 1.0))
}

/// The runs of frames between sudden changes, such as a cut or the appearing of an advert.
fn shots(frames: &[Listed]) -> Vec<Range<usize>> {
    let changes: Vec<_> = frames.windows(2).map(|two| two[0].glance.change_from(&two[1].glance)).collect();
    let is_cut = |place: &usize| {
        let nearby = within(frames, frames[*place].at, NEAR).filter(|other| other != place);
        let mut others: Vec<_> = nearby.filter_map(|other| changes.get(other).copied()).collect();
        others.sort_unstable();
        // The greatest may be the other end of a short shot.
        let usual = others.iter().rev().nth(1).copied().unwrap_or(0);
        changes[*place] >= CUT.0 && f32::from(changes[*place]) >= CUT.1 * f32::from(usual)
    };
    let ends = (0..changes.len()).filter(is_cut).map(|place| place + 1).chain([frames.len()]);
    ends.scan(0, |start, end| Some(std::mem::replace(start, end)..end)).collect()
}

/// The frames that are at most so many milliseconds from a time.
fn within(frames: &[Listed], at: u32, reach: u32) -> Range<usize> {
    frames.partition_point(|frame| frame.at + reach < at)
        ..frames.partition_point(|frame| frame.at <= at + reach)
}

/// A frame is seen if a sample shows it or its like, or if one of its shot is so seen a moment away.
fn lacks_a_stretch(frames: &[Listed], shots: &[Range<usize>], shown: &[bool]) -> bool {
    let lasts = |shot: &&Range<usize>| {
        !shot.is_empty() && frames[shot.end - 1].at - frames[shot.start].at >= SHORTEST_SHOT
    };
    shots.iter().filter(lasts).any(|shot| {
        let is_seen = |frame: usize| {
            within(frames, frames[frame].at, NEAR).any(|other| shot.contains(&other) && shown[other])
        };
        !shot.clone().all(is_seen)
    })
}
