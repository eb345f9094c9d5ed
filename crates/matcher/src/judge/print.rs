//! The second look at the luma, at the size of the original or of the post, whichever is the smaller. Three letters
//! of small print do not show in a reference.

use ethos_domain::{Placement, Region};
use image::GrayImage;

use super::{
    align::Scaled,
    difference::{self, Difference},
    squares::{RIM, square},
    tiles::{self, TILE},
    tones::Tones,
};
use crate::plane::Plane;

/// Telegram's largest photos have no more.
const MOST_PIXELS: f32 = 2560.0 * 2560.0;
/// It is compared in squares of this side, to bound the memory. Each has a rim that only feeds the blurs.
const SQUARE: usize = 40 * TILE;
/// In squared grey levels. Compression leaves more behind at this size, and print is far stronger.
const FAINT: f32 = 60.0;
/// No window of a copy is more unlike than a limit in this range, which rises with the wear on the rest.
const LIMIT: (f32, f32) = (0.22, 0.7);
const LIMIT_PER_WEAR: f32 = 4.0;

/// With the wear on the post. `None` if they cannot be brought to one scale.
pub fn differences(
    original: &GrayImage,
    posted: &GrayImage,
    placement: Placement,
    tones: &Tones,
) -> Option<(Vec<Region>, f32)> {
    let scaled = Scaled::new(original, posted, placement, MOST_PIXELS)?;
    let size = [scaled.listed.width() as usize, scaled.listed.height() as usize];
    let (mut worst, mut in_detail) =
        (Plane::blank(size[0].div_ceil(TILE), size[1].div_ceil(TILE)), Vec::new());
    for top in (0..size[1]).step_by(SQUARE) {
        for left in (0..size[0]).step_by(SQUARE) {
            let from = [left, top].map(|at| at.saturating_sub(RIM));
            let to = [(left + SQUARE + RIM).min(size[0]), (top + SQUARE + RIM).min(size[1])];
            let Some(square) = square(&scaled, from, to) else { continue };
            let difference = Difference::of_part(&square, tones, FAINT);
            let highest = tiles::highest(&difference.unlikeness);
            for y in top / TILE..((top + SQUARE) / TILE).min(worst.height) {
                for x in left / TILE..((left + SQUARE) / TILE).min(worst.width) {
                    worst.values[y * worst.width + x] = highest.at(x - from[0] / TILE, y - from[1] / TILE);
                }
            }
            in_detail.extend(difference.in_detail);
        }
    }
    let wear = difference::quantile(&mut in_detail, 0.9).unwrap_or(0.0);
    Some((tiles::regions(&worst, (LIMIT.0 + LIMIT_PER_WEAR * wear).min(LIMIT.1), size), wear))
}
