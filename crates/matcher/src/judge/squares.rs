//! Cuts two pictures of one scale into parts that can be compared by themselves.

use ethos_domain::Placement;

use super::{
    align::{Aligned, Scaled},
    tiles::TILE,
};
use crate::plane::Plane;

/// How far the blurs and the windows reach, in whole tiles.
pub const RIM: usize = 2 * TILE;

/// A part of the listed picture, with the part of the post in which it lies. `None` if it lies outside.
pub fn square(Scaled { listed, posted, map }: &Scaled, from: [usize; 2], to: [usize; 2]) -> Option<Aligned> {
    let corners = [from, [to[0], from[1]], [from[0], to[1]], to].map(|at| map.apply(at.map(|at| at as f32)));
    let reach = |axis: usize, side: u32| {
        let (low, high) = corners
            .iter()
            .fold((f32::MAX, f32::MIN), |(low, high), at| (low.min(at[axis]), high.max(at[axis])));
        let (low, high) =
            ((low as usize).saturating_sub(RIM), (high as usize).saturating_add(RIM).min(side as usize));
        (low < high).then_some((low, high))
    };
    let ((left, right), (top, bottom)) = (reach(0, posted.width())?, reach(1, posted.height())?);
    let shift = |origin| Placement { origin, ..Placement::SAME };
    Some(Aligned {
        listed: Plane::part(listed, from, to),
        posted: Plane::part(posted, [left, top], [right, bottom]),
        map: shift(from.map(|at| at as f32)).then(*map).then(shift([-(left as f32), -(top as f32)])),
    })
}
