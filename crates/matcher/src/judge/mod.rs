//! Compares a post with one candidate on the pixels, and says what it is. docs/matching.md gives
//! the measurements behind these thresholds.

mod align;
mod bent;
mod colour;
mod derived;
mod difference;
mod margins;
mod missing;
mod print;
mod shapes;
mod squares;
mod tiles;
mod tones;

use align::Aligned;
use difference::Difference;
use ethos_domain::{Evidence, Finding};
use image::{GrayImage, imageops};
use shapes::Shapes;
use tones::Tones;

use crate::{
    Decoded,
    find::{Candidate, SURE},
    post::Posted,
};

/// No window of a copy is more unlike than a limit in this range. It rises with the wear on the
/// rest of the picture, so that in a clean post even small print has to be the same.
const LIMIT: (f32, f32) = (0.42, 0.7);
const LIMIT_PER_WEAR: f32 = 3.0;
/// With bars of text, a copy still fills this share of the post. In a screenshot it does not.
const SHARE_BESIDE_BARS: f32 = 0.75;
/// A post is too small to be a copy if it has both fewer pixels than this, and under this share of
/// the reference's.
const SMALL: (f32, f32) = (160.0 * 160.0, 0.2);

/// What a look at the reference showed.
pub struct FirstLook {
    pub evidence: Evidence,
    pub inverted: bool,
    tones: Tones,
}

/// `None` if the post is not derived from it.
pub fn compare(listed: GrayImage, post: &Posted, candidate: &Candidate) -> Option<FirstLook> {
    compare_above(difference::FAINT, listed, post, candidate)
}

/// Likewise, but detail under `faint`, in squared grey levels, does not count.
pub fn compare_above(
    faint: f32,
    mut listed: GrayImage,
    post: &Posted,
    candidate: &Candidate,
) -> Option<FirstLook> {
    if candidate.inverted {
        imageops::invert(&mut listed);
    }
    let aligned = Aligned::new(&listed, &post.grey, candidate.placement, candidate.agreeing < SURE)?;
    let (mut difference, tones) = Difference::of(&aligned, faint);
    let shapes = Shapes::of(&difference);
    let in_parts = || bent::shapes(&listed, &post.grey, aligned.placement());
    if !derived::is_derived(candidate.agreeing, &difference, shapes.total(), in_parts) {
        return None;
    }
    let wear = difference::quantile(&mut difference.in_detail, 0.9).unwrap_or(1.0);
    let (limit, size) =
        ((LIMIT.0 + LIMIT_PER_WEAR * wear).min(LIMIT.1), [aligned.listed.width, aligned.listed.height]);
    let differences = tiles::regions(&tiles::highest(&difference.unlikeness), limit, size);
    drop(difference);

    let share = std::cell::LazyCell::new(|| margins::share_beside_drawing(&aligned, post));
    let is_embedded = || share.is_some_and(|share| share < SHARE_BESIDE_BARS);
    let compared = aligned.listed.values.len() as f32;
    // A post that lacks a part may be the innocent original, whatever else has been done to it.
    let is_cut_off = missing::is_cut_off(&aligned, &post.grey);
    let lacks_a_part = if differences.is_empty() {
        is_cut_off
    } else {
        (is_cut_off && !missing::loses_only_margins(&aligned))
            || missing::lacks_a_strip(&aligned, &shapes, is_embedded)
    };
    let finding = if lacks_a_part {
        Finding::PartMissing
    } else if !differences.is_empty() {
        Finding::Differs
    } else if is_embedded() {
        Finding::Embedded
    } else if compared < SMALL.0 && compared < SMALL.1 * listed.len() as f32 {
        Finding::TooSmall
    } else if share.is_some() {
        Finding::TextAdded
    } else {
        Finding::SameContent
    };
    let evidence = Evidence { finding, placement: Some(aligned.placement()), differences, moment: None };
    Some(FirstLook { evidence, inverted: candidate.inverted, tones })
}

impl FirstLook {
    /// Holds what looked like a copy to the original's small print and colours. Without the original there is no
    /// telling, and nobody is punished.
    pub fn look_again(self, original: Option<Decoded>, post: &Posted) -> Evidence {
        let differences = original.zip(self.evidence.placement).and_then(|(original, placement)| {
            let seen = |mut picture: GrayImage| {
                if self.inverted {
                    imageops::invert(&mut picture);
                }
                picture
            };
            let (in_print, wear) =
                print::differences(&seen(original.grey()), &post.grey, placement, &self.tones)?;
            let (channel, size) =
                (|channel| seen(original.channel(channel)), [original.facts.width, original.facts.height]);
            let in_colour = || colour::differences(channel, size, post, placement, &self.tones, wear);
            Some(if in_print.is_empty() { in_colour().unwrap_or_default() } else { in_print })
        });
        match differences {
            None => Evidence { finding: Finding::TooSmall, ..self.evidence },
            Some(differences) if differences.is_empty() => self.evidence,
            Some(differences) => Evidence { finding: Finding::Differs, differences, ..self.evidence },
        }
    }
}
