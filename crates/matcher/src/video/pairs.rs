//! Judges a post against a listed video on the pixels of some pairs of frames, at their full size.

use std::{cmp::Reverse, collections::BTreeMap, ops::ControlFlow};

use ethos_domain::{Evidence, Finding, Moment, Placement, Region, picture_file::Unreadable};
use image::GrayImage;

use super::{
    Footage,
    timeline::{Pair, Timeline},
};
use crate::{
    Pace, Reel,
    find::Candidate,
    grey,
    judge::{self, FirstLook},
    plane::Plane,
    post::Posted,
};

/// This many are taken evenly, this many from the shots that those miss, and this many of the least alike.
const JUDGED: [usize; 3] = [10, 8, 4];
/// A glance cannot tell neighbouring frames apart, so those this far on either side are tried at a larger size.
const NEIGHBOURS: usize = 3;
const SIDE_FOR_NEIGHBOURS: usize = 224;
/// In squared grey levels. A video's compression drops or smears far more detail than a picture's.
const FAINT: f32 = 120.0;
/// A difference in a single frame counts from this share of its area. Wear makes smaller ones, which move about.
const LARGE: f32 = 0.004;
/// A post that adds less than this share of the detail that it lacks is only the footage without its advert.
const BARE: f32 = 0.4;
/// A pair that cannot be judged, such as two blank frames, is held against the post from this change on.
const UNLIKE: u8 = 40;

struct Judged {
    pair: Pair,
    moment: Moment,
    look: Option<FirstLook>,
    /// Where they differ: the detail that the post adds, as a share of what it lacks.
    added_to_lost: f32,
}

/// `None` if no pair could be judged.
pub fn judge(
    listed: &dyn Reel,
    footage: &Footage,
    timeline: &Timeline,
) -> Result<Option<Evidence>, Unreadable> {
    let judged = compare(listed, footage, timeline)?;
    let looks: Vec<_> = judged.iter().filter_map(|each| Some((each.look.as_ref()?, each.moment))).collect();
    let differs = |place: &usize| {
        let regions = |place: usize| looks.get(place).map_or(&[][..], |(look, _)| &look.evidence.differences);
        area(regions(*place)) >= LARGE
            || [place.wrapping_sub(1), place + 1]
                .iter()
                .any(|other| overlap(regions(*place), regions(*other)))
    };
    let most_different = (0..looks.len()).filter(differs).map(|place| looks[place]);
    let most_different = most_different
        .max_by(|a, b| area(&a.0.evidence.differences).total_cmp(&area(&b.0.evidence.differences)));
    // How it lies in the post is the same in every frame, so a frame that says otherwise is worn.
    let mut by_finding = BTreeMap::<_, Vec<_>>::new();
    for (look, moment) in looks.iter().filter(|(look, _)| look.evidence.differences.is_empty()) {
        by_finding.entry(look.evidence.finding).or_default().push((*look, *moment));
    }
    let usual = by_finding.into_values().max_by_key(Vec::len).map(|alike| alike[alike.len() / 2]);
    let Some((look, moment)) = most_different.or(usual).or(looks.first().copied()) else { return Ok(None) };

    let has_unlike = judged.iter().any(|each| each.look.is_none() && each.pair.change >= UNLIKE);
    let mut shares: Vec<_> = judged
        .iter()
        .filter(|each| each.look.is_some())
        .enumerate()
        .filter(|(place, _)| differs(place))
        .map(|(_, each)| each.added_to_lost)
        .collect();
    shares.sort_by(f32::total_cmp);
    let is_bare = shares.get(shares.len() / 2).is_some_and(|share| *share < BARE);
    let is_cut_off = usual.is_some_and(|(usual, _)| usual.evidence.finding == Finding::PartMissing);
    let finding = match look.evidence.finding {
        _ if timeline.lacks_a_part || has_unlike || is_cut_off || is_bare => Finding::PartMissing,
        Finding::SameContent | Finding::TextAdded if !footage.is_filled_by(timeline.pairs.len()) => {
            Finding::Embedded
        }
        finding => finding,
    };
    Ok(Some(Evidence { finding, moment: Some(moment), ..look.evidence.clone() }))
}

/// In the order of the post.
fn choose(pairs: &[Pair]) -> Vec<Pair> {
    let [even, of_shots, unlike] = JUDGED;
    let even = even.min(pairs.len());
    let mut chosen: Vec<_> =
        (0..even).map(|place| pairs[(2 * place + 1) * pairs.len() / (2 * even)]).collect();
    let mut by_change = pairs.to_vec();
    by_change.sort_by_key(|pair| Reverse(pair.change));
    chosen.extend(by_change.iter().take(unlike));
    for pair in &by_change {
        if chosen.len() < even + unlike + of_shots && chosen.iter().all(|other| other.shot != pair.shot) {
            chosen.push(*pair);
        }
    }
    // A difference must last to count, so the least alike are judged with the samples after them.
    let after = |pair: &Pair| pairs.iter().find(|next| next.sample == pair.sample + 1).copied();
    chosen.extend(by_change.iter().take(unlike).filter_map(after));
    chosen.sort_by_key(|pair| pair.sample);
    chosen.dedup_by_key(|pair| pair.sample);
    chosen
}

/// One of the post's frames, and the listed frame that is the most like it so far.
struct Waiting {
    pair: Pair,
    posted: Posted,
    outline: Plane,
    best: Option<(f32, u32, (Plane, GrayImage))>,
}

fn compare(listed: &dyn Reel, footage: &Footage, timeline: &Timeline) -> Result<Vec<Judged>, Unreadable> {
    let (chosen, mut waiting) = (choose(&timeline.pairs), Vec::new());
    footage.replay(&chosen.iter().map(|pair| pair.sample).collect::<Vec<_>>(), |_, frame| {
        let grey = frame.grey();
        let outline =
            outline(&grey, timeline.placement).map(|value| if timeline.inverted { -value } else { value });
        waiting.push(Waiting {
            pair: chosen[waiting.len()],
            posted: Posted::in_grey(grey),
            outline,
            best: None,
        });
    })?;
    let (mut numbers, last) = (0usize.., chosen.iter().map(|pair| pair.frame + NEIGHBOURS).max());
    listed.play(Pace::EveryFrame, &mut |frame| {
        let (number, mut seen) = (numbers.next().unwrap_or_default(), None);
        for each in waiting.iter_mut().filter(|each| each.pair.frame.abs_diff(number) <= NEIGHBOURS) {
            let (outline, grey) = seen.get_or_insert_with(|| {
                let grey = frame.grey();
                (outline(&grey, Placement::SAME), grey)
            });
            let likeness = likeness(outline, &each.outline);
            if each.best.as_ref().is_none_or(|(best, ..)| likeness > *best) {
                each.best = Some((likeness, frame.at, (outline.clone(), grey.clone())));
            }
        }
        if Some(number) < last { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    // The timeline has shown that it is derived, and the placement may be off by a few pixels.
    let candidate =
        Candidate { slot: 0, placement: timeline.placement, inverted: timeline.inverted, agreeing: 50 };
    let judge = |Waiting { pair, posted, outline, best }| {
        let (_, at, (listed_outline, frame)) = best?;
        let moment = Moment { listed: Some(at), posted: Some(footage.samples[pair.sample].at) };
        let look = judge::compare_above(FAINT, frame, &posted, &candidate);
        let differences = look.as_ref().map_or(&[][..], |look| &look.evidence.differences);
        Some(Judged {
            pair,
            moment,
            added_to_lost: added_to_lost(&listed_outline, &outline, differences),
            look,
        })
    };
    Ok(waiting.into_iter().filter_map(judge).collect())
}

/// The edges of the part in which `placement` puts a listed frame.
fn outline(frame: &GrayImage, placement: Placement) -> Plane {
    const SIDE: usize = SIDE_FOR_NEIGHBOURS;
    let scaling = |side: usize| Placement::scaling(side as f32, side as f32);
    let map = scaling(SIDE).inverse().then(placement).then(scaling(SIDE * 5 / 4));
    let plane = grey::resize_softly(frame, SIDE * 5 / 4, SIDE * 5 / 4).warped(map, SIDE, SIDE);
    plane.zip(&plane.blurred(2.5), |value, mean| value - mean)
}

fn likeness(ours: &Plane, theirs: &Plane) -> f32 {
    let dot = |a: &Plane, b: &Plane| a.values.iter().zip(&b.values).map(|(a, b)| a * b).sum::<f32>();
    dot(ours, theirs) / dot(ours, ours).sqrt().max(1.0)
}

fn added_to_lost(listed: &Plane, posted: &Plane, regions: &[Region]) -> f32 {
    const SIDE: usize = SIDE_FOR_NEIGHBOURS;
    let span = |start: f32, length: f32| {
        (start * SIDE as f32) as usize..SIDE.min(((start + length) * SIDE as f32) as usize)
    };
    let (mut added, mut lost) = (0.0, 1.0);
    for region in regions {
        for row in span(region.top, region.height) {
            for place in span(region.left, region.width).map(|column| row * SIDE + column) {
                let more = posted.values[place].abs() - listed.values[place].abs();
                *if more > 0.0 { &mut added } else { &mut lost } += more * more;
            }
        }
    }
    added / lost
}

fn area(regions: &[Region]) -> f32 {
    regions.iter().map(|region| region.width * region.height).sum()
}

fn overlap(ours: &[Region], theirs: &[Region]) -> bool {
    let meet = |a: &Region, b: &Region| {
        a.left < b.left + b.width
            && b.left < a.left + a.width
            && a.top < b.top + b.height
            && b.top < a.top + a.height
    };
    ours.iter().any(|a| theirs.iter().any(|b| meet(a, b)))
}
