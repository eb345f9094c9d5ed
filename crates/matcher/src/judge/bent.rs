//! A picture seen at an angle, or rippled, fits no one placement. Each of its parts still fits one of its own.

use ethos_domain::Placement;
use image::GrayImage;

use super::{
    align::Scaled,
    difference::Difference,
    shapes::{Count, Shapes},
    squares::square,
};

/// It is cut into about this many, of at least this side.
const PARTS: f32 = 12.0;
const SHORTEST_SIDE: f32 = 48.0;
/// At a small size, a part that is some way off its place is still within the alignment's reach.
const MOST_PIXELS: f32 = 280.0 * 280.0;

/// The shapes of all the parts, each lined up by itself.
pub fn shapes(listed: &GrayImage, posted: &GrayImage, placement: Placement) -> Option<Count> {
    let scaled = Scaled::new(listed, posted, placement, MOST_PIXELS)?;
    let size = [scaled.listed.width() as usize, scaled.listed.height() as usize];
    let side = (scaled.listed.len() as f32 / PARTS).sqrt().max(SHORTEST_SIDE);
    let parts = size.map(|length| ((length as f32 / side).round() as usize).max(1));
    let corner = |part: [usize; 2]| [0, 1].map(|axis| part[axis] * size[axis] / parts[axis]);
    let count = |index: usize| {
        let (x, y) = (index % parts[0], index / parts[0]);
        let mut part = square(&scaled, corner([x, y]), corner([x + 1, y + 1]))?;
        // One that cannot be lined up counts as it lies.
        part.line_up(true);
        Some(Shapes::of(&Difference::of(&part, super::difference::FAINT).0).total())
    };
    Some(Count::of(&(0..parts[0] * parts[1]).filter_map(count).collect::<Vec<_>>()))
}
