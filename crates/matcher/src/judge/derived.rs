//! Whether a post is derived from a candidate at all. The more keypoints agree, the less of the pixels have to.

use super::{
    difference::Difference,
    shapes::{ALIKE, Count},
};

/// It is if it reaches any one row: so many agreeing keypoints, this share of the picture's shapes alike, and so many
/// of them.
const BY_SHAPES: [(usize, f32, usize); 4] = [(30, 0.03, 30), (20, 0.1, 10), (10, 0.3, 30), (0, 0.75, 30)];
/// A soft picture has hardly any shapes, so there is also this: so many keypoints, and this share of all its detail.
const BY_DETAIL: [(usize, f32); 2] = [(20, 0.3), (0, 0.9)];
/// Failing those, one that reaches a row of the first is lined up part by part, and then has to reach a row of the second.
const MAY_BE_BENT: [(usize, f32, usize); 2] = [(12, 0.0, 0), (8, 0.05, 30)];
const BENT: [(usize, f32, usize); 2] = [(20, 0.25, 50), (8, 0.55, 100)];

/// `in_parts` gives the shapes when each part is lined up by itself.
pub fn is_derived(
    agreeing: usize,
    difference: &Difference,
    shapes: Count,
    in_parts: impl FnOnce() -> Option<Count>,
) -> bool {
    let reaches = |count: Count, rows: &[(usize, f32, usize)]| {
        rows.iter().any(|&(keypoints, share, alike)| {
            agreeing >= keypoints && count.share_alike() >= share && count.alike >= alike
        })
    };
    let windows = &difference.in_detail;
    let detail_alike = windows.iter().filter(|unlikeness| **unlikeness <= ALIKE).count() as f32
        / windows.len().max(1) as f32;
    reaches(shapes, &BY_SHAPES)
        || BY_DETAIL.into_iter().any(|(keypoints, share)| agreeing >= keypoints && detail_alike >= share)
        || (reaches(shapes, &MAY_BE_BENT) && in_parts().is_some_and(|count| reaches(count, &BENT)))
}
