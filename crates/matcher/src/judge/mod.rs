//! Compares a post with one candidate on the pixels, and says what it is. docs/matching.md gives
//! the measurements behind these thresholds.

mod align;
mod difference;
mod margins;

use align::Aligned;
use difference::Difference;
use ethos_domain::{Evidence, Finding};
use image::GrayImage;

use crate::{
    Post,
    find::{Candidate, SURE},
};

/// A window at most this unlike shows the same thing in both.
const ALIKE: f32 = 0.25;
/// A post is derived from a picture if it reaches any one row: so many agreeing keypoints, and this
/// share of the picture's detail alike.
const DERIVED: [(usize, f32); 3] = [(20, 0.1), (10, 0.3), (0, 0.75)];
/// No window of a copy is more unlike than a limit in this range. It rises with the wear on the
/// rest of the picture, so that in a clean post even small print has to be the same.
const LIMIT: (f32, f32) = (0.42, 0.7);
const LIMIT_PER_WEAR: f32 = 3.0;
/// With bars of text, a copy still fills this share of the post. In a screenshot it does not.
const SHARE_BESIDE_BARS: f32 = 0.75;
/// A post is too small to be a copy if it has both fewer pixels than this, and under this share of
/// the reference's.
const SMALL: (f32, f32) = (160.0 * 160.0, 0.2);

pub fn compare(listed: &GrayImage, post: &Post, candidate: &Candidate) -> Option<Evidence> {
    let aligned = Aligned::new(listed, &post.grey, candidate.placement, candidate.agreeing < SURE)?;
    let difference = Difference::of(&aligned);
    let alike = difference.share_under(ALIKE);
    if !DERIVED.iter().any(|&(agreeing, share)| candidate.agreeing >= agreeing && alike >= share) {
        return None;
    }
    let limit = (LIMIT.0 + LIMIT_PER_WEAR * difference.usual(0.9)).min(LIMIT.1);
    let differences = difference.regions(limit);
    let compared = aligned.listed.values.len() as f32;
    let finding = if !differences.is_empty() {
        Finding::Differs
    } else if margins::lacks_a_part(&aligned) {
        Finding::PartMissing
    } else {
        match margins::share_beside_drawing(&aligned, post) {
            Some(share) if share < SHARE_BESIDE_BARS => Finding::Embedded,
            _ if compared < SMALL.0 && compared < SMALL.1 * listed.len() as f32 => Finding::TooSmall,
            Some(_) => Finding::TextAdded,
            None => Finding::SameContent,
        }
    };
    Some(Evidence { finding, placement: Some(aligned.placement()), differences })
}
