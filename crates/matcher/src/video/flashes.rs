//! What a listed video shows only for a moment, such as an advert that blinks. All of a post's samples may fall
//! beside it, so it is looked for in every frame of the post.

use std::ops::{ControlFlow, Range};

use ethos_domain::picture_file::Unreadable;

use super::glance::{Glance, Listed, Small, UNCHANGED};
use crate::{Pace, Reel};

/// In milliseconds. A post that is sped up, at ten frames a second, may fairly miss anything shorter.
const SHORTEST: u32 = 150;
/// It stands out by this many grey levels in this many of a glance's places.
const STANDS_OUT: (u8, usize) = (24, 8);

pub struct Flash<'a> {
    frame: &'a Glance,
    /// Where it holds still, and is unlike the frames on either side that the post does show.
    places: Vec<usize>,
    /// How unlike those it is there.
    contrast: u32,
}

/// The plainest one in each run of frames that is not `shown`.
pub fn find<'a>(frames: &'a [Listed], shots: &[Range<usize>], shown: &[bool]) -> Vec<Flash<'a>> {
    let runs = shown
        .chunk_by(|a, b| a == b)
        .scan(0, |end, run| Some(std::mem::replace(end, *end + run.len())..*end));
    let shot_of = |frame: usize| shots.partition_point(|shot| shot.end <= frame);
    let plainest = |run: Range<usize>| {
        let sides: Vec<_> =
            [run.start.wrapping_sub(1), run.end].into_iter().filter(|side| *side < frames.len()).collect();
        // At either end, footage that merely moves on would stand out too.
        let starts = run
            .clone()
            .filter(|frame| sides.len() == 2 || sides.iter().all(|side| shot_of(*side) != shot_of(*frame)));
        let sides: Vec<_> = sides.iter().map(|side| &frames[*side].glance).collect();
        // A frame's time is its middle, so the first one's is half of how long each lasts.
        let lasts =
            |first: usize, last: usize| frames[last].at - frames[first].at + 2 * frames[0].at >= SHORTEST;
        let flash = |first: usize| {
            Flash::of(&frames[first..=(first..run.end).find(|last| lasts(first, *last))?], &sides)
        };
        starts.filter_map(flash).max_by_key(|flash| flash.contrast)
    };
    runs.filter(|run| !shown[run.start]).filter_map(plainest).collect()
}

/// `glance` takes a frame of the post to the part that shows the listed video.
pub fn are_all_in(
    post: &dyn Reel,
    mut unseen: Vec<Flash<'_>>,
    glance: impl Fn(&Small) -> Glance,
) -> Result<bool, Unreadable> {
    if !unseen.is_empty() {
        post.play(Pace::EveryFrame, &mut |frame| {
            let posted = glance(&Small::of(&frame.grey()));
            unseen.retain(|flash| 4 * change(&flash.places, flash.frame, &posted) > 3 * flash.contrast);
            if unseen.is_empty() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
    }
    Ok(unseen.is_empty())
}

impl<'a> Flash<'a> {
    fn of(frames: &'a [Listed], sides: &[&Glance]) -> Option<Self> {
        let first = &frames.first()?.glance;
        let stands_out = |place: &usize| {
            sides.iter().all(|side| first.change_at(*place, side) >= STANDS_OUT.0)
                && frames.iter().all(|frame| first.change_at(*place, &frame.glance) <= UNCHANGED)
        };
        let places: Vec<_> = (0..Glance::PLACES).filter(stands_out).collect();
        let contrast = sides.iter().map(|side| change(&places, first, side)).min()?;
        (places.len() >= STANDS_OUT.1).then_some(Self { frame: first, places, contrast })
    }
}

fn change(places: &[usize], ours: &Glance, theirs: &Glance) -> u32 {
    places.iter().map(|place| u32::from(ours.change_at(*place, theirs))).sum()
}
