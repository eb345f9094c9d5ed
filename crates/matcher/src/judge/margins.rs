//! What the post adds around the listed picture.

use std::collections::HashMap;

use ethos_domain::Placement;
use image::GrayImage;

use super::align::Aligned;
use crate::{grey, plane::Plane, post::Posted};

/// Under this share, a strip has no room for words.
pub const SLIVER: f32 = 0.015;
/// In grey levels: a pixel this unlike its surroundings is part of something drawn.
const INK: f32 = 14.0;
/// The listed picture's own edge shows in the post for this many pixels around it.
const SEAM: f32 = 7.0;
/// A few letters ink at least this many pixels of some tile. The corner of a frame inks fewer.
pub const FEWEST_INKED: usize = 24;
const TILE: usize = 32;

/// If anything is drawn in the post outside the listed picture: the picture's share of the box
/// around both. A plain border is nothing drawn.
pub fn share_beside_drawing(aligned: &Aligned, post: &Posted) -> Option<f32> {
    let posted = &aligned.posted;
    let has_room = aligned.placement().determinant().abs() < 1.0 - SLIVER;
    share_beside_ink(aligned, posted).or_else(|| {
        let in_colour = |colour: GrayImage| {
            share_beside_ink(aligned, &Plane::from(&grey::resize(&colour, posted.width, posted.height)))
        };
        has_room.then(|| post.colours())?.find_map(in_colour)
    })
}

fn share_beside_ink(Aligned { listed, map, .. }: &Aligned, posted: &Plane) -> Option<f32> {
    let (width, height) = (listed.width as f32, listed.height as f32);
    let (ink, to_listed) = (ink(posted, *map), map.inverse());
    let (mut inked, mut low, mut high) = (HashMap::new(), [0.0f32, 0.0], [width, height]);
    for y in 0..posted.height {
        for (x, _) in ink.row(y).iter().enumerate().filter(|(_, ink)| **ink > 0.0) {
            let at = to_listed.apply([x as f32 + 0.5, y as f32 + 0.5]);
            if at[0] < -SEAM || at[1] < -SEAM || at[0] > width + SEAM || at[1] > height + SEAM {
                *inked.entry((x / TILE, y / TILE)).or_insert(0) += 1;
                (low, high) =
                    ([0, 1].map(|axis| low[axis].min(at[axis])), [0, 1].map(|axis| high[axis].max(at[axis])));
            }
        }
    }
    inked
        .values()
        .any(|pixels| *pixels >= FEWEST_INKED)
        .then(|| width * height / ((high[0] - low[0]) * (high[1] - low[1])))
}

/// 1 where a pixel belongs to something with shape. A straight edge, such as a frame's, changes in
/// one direction only, and is left out if it runs along the plane's sides or the listed picture's.
pub fn ink(plane: &Plane, listed: Placement) -> Plane {
    let [first, second] = [listed.across, listed.down].map(|[x, y]| [x, y].map(|part| part / x.hypot(y)));
    // With two pairs of sides, each has to leave more directions over.
    let slant = if first[0].abs().min(first[1].abs()) < 0.1 { 0.4 } else { 0.2 };
    let smooth = plane.blurred(0.8);
    let mut ink = Plane::blank(plane.width, plane.height);
    for (y, marks) in ink.values.chunks_exact_mut(plane.width).enumerate() {
        let (row, above, below) =
            (smooth.row(y), smooth.row(y.saturating_sub(2)), smooth.row((y + 2).min(plane.height - 1)));
        let (across, down) = (row.iter().zip(&row[4..]), above[2..].iter().zip(&below[2..]));
        for (mark, ((left, right), (up, down))) in marks[2..].iter_mut().zip(across.zip(down)) {
            let (across, down) = (right - left, down - up);
            let is_aslant = |a: f32, b: f32| (a.abs() > slant * b.abs()) & (b.abs() > slant * a.abs());
            let along = |[x, y]: [f32; 2]| x * across + y * down;
            let is_steep = (across.abs() > INK) & (down.abs() > INK);
            *mark = f32::from(is_steep & is_aslant(across, down) & is_aslant(along(first), along(second)));
        }
    }
    ink
}
