//! A picture in half a kilobyte, by which thousands of recent ones are searched for its likes in a moment.

use ethos_domain::Pdq;

use crate::{Sketch, keypoints::code::FLIPPED_BY_MIRROR};

/// So many of the largest keypoints each set one bit of the marks, by so many of their codes' steadiest bits.
const KEYPOINTS: usize = 96;
const STEADY_BITS: u32 = 18;
const MARK_BITS: u32 = 12;
/// Unrelated pictures share two or three marks.
const SHARED_MARKS: u32 = 11;
const CLOSE_HASH: u32 = 56;

/// Two that resemble each other may be copies. Only their pixels can tell.
#[derive(Clone)]
pub struct Silhouette {
    hash: Pdq,
    marks: [u64; 1 << (MARK_BITS - 6)],
}

impl Silhouette {
    pub fn of(sketch: &Sketch) -> Self {
        let mut upright: Vec<_> =
            sketch.keypoints.iter().filter(|keypoint| keypoint.lean.is_none()).collect();
        upright.sort_by(|a, b| b.size.total_cmp(&a.size));
        let mut marks = [0; _];
        for keypoint in upright.into_iter().take(KEYPOINTS) {
            // A mirror image gets the same mark.
            let [own, mirrored] =
                [0, FLIPPED_BY_MIRROR].map(|flips| (keypoint.code.bits ^ flips) % (1 << STEADY_BITS));
            let mark = own.min(mirrored).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - MARK_BITS);
            marks[mark as usize / 64] |= 1 << (mark % 64);
        }
        Self { hash: sketch.hash(), marks }
    }

    /// The greater, the likelier. `None` if they are unrelated.
    pub fn resemblance(&self, other: &Self) -> Option<u32> {
        let shared: u32 =
            self.marks.iter().zip(&other.marks).map(|(ours, theirs)| (ours & theirs).count_ones()).sum();
        let distance: u32 =
            self.hash.0.iter().zip(&other.hash.0).map(|(ours, theirs)| (ours ^ theirs).count_ones()).sum();
        (shared >= SHARED_MARKS || distance <= CLOSE_HASH).then_some(shared)
    }
}
