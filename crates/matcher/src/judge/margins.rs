//! What the post leaves out of the listed picture, and what it adds around it.

use std::collections::HashMap;

use image::GrayImage;

use super::align::Aligned;
use crate::{Post, grey, plane::Plane};

/// A side may lose this share of the picture. A bar of advert text is thicker.
const SMALL_CROP: f32 = 0.065;
/// Under this share, a strip has no room for words.
const SLIVER: f32 = 0.015;
/// The share of the width that the marks of a few words cover.
const SHORTEST_LINE: f32 = 0.1;
/// In grey levels: a pixel this unlike its surroundings is part of something drawn.
const INK: f32 = 14.0;
/// The listed picture's own edge shows in the post for this many pixels around it.
const SEAM: f32 = 7.0;
/// A few letters ink at least this many pixels of some tile. The corner of a frame inks fewer.
const FEWEST_INKED: usize = 24;
const TILE: usize = 32;

/// Whether the post lacks a part that may be what made the picture spam.
pub fn lacks_a_part(aligned: &Aligned) -> bool {
    let to_listed = aligned.placement().inverse();
    let posted_middle = aligned.placement().apply([0.5, 0.5]);
    let reach = |axis: usize| {
        let edge = |side| {
            to_listed
                .apply(std::array::from_fn(|other| if other == axis { side } else { posted_middle[other] }))
                [axis]
        };
        (edge(0.0).min(edge(1.0)), edge(0.0).max(edge(1.0)))
    };
    let shown = [reach(0), reach(1)];
    let lost = shown.map(|(from, to)| from.max(1.0 - to).max(0.0));
    let is_cut_straight_across = lost[1] > SLIVER && lost[0] < SLIVER / 2.0;
    lost[0].max(lost[1]) > SMALL_CROP
        || (is_cut_straight_across && cuts_off_a_line(&ink(&aligned.listed), shown[1]))
}

/// A crop at random cuts through things. A post that ends just short of a line of text is more
/// likely the picture to which that line was added.
fn cuts_off_a_line(ink: &Plane, (from, to): (f32, f32)) -> bool {
    let row = |share: f32| (share.clamp(0.0, 1.0) * ink.height as f32) as usize;
    let above: Vec<_> = (0..row(from).saturating_sub(2)).rev().collect();
    let below: Vec<_> = (row(to) + 3..ink.height).collect();
    let inked_share = |rows: &[usize]| {
        (0..ink.width).filter(|&x| rows.iter().any(|&y| ink.at(x, y) > 0.0)).count() as f32 / ink.width as f32
    };
    [above, below].iter().any(|strip| {
        let spread = inked_share(strip);
        spread > SHORTEST_LINE && inked_share(&strip[..1]) < spread / 2.0
    })
}

/// If anything is drawn in the post outside the listed picture: the picture's share of the box
/// around both. A plain border is nothing drawn.
pub fn share_beside_drawing(aligned: &Aligned, post: &Post) -> Option<f32> {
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
    let (ink, to_listed) = (ink(posted), map.inverse());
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
/// one direction only, and is left out.
fn ink(plane: &Plane) -> Plane {
    let smooth = plane.blurred(0.8);
    let mut ink = Plane::blank(plane.width, plane.height);
    for (y, marks) in ink.values.chunks_exact_mut(plane.width).enumerate() {
        let (row, above, below) =
            (smooth.row(y), smooth.row(y.saturating_sub(2)), smooth.row((y + 2).min(plane.height - 1)));
        let (across, down) = (row.iter().zip(&row[4..]), above[2..].iter().zip(&below[2..]));
        for (mark, ((left, right), (up, down))) in marks[2..].iter_mut().zip(across.zip(down)) {
            let (across, down) = ((right - left).abs(), (down - up).abs());
            *mark = f32::from((across > INK) & (down > INK) & (across > 0.4 * down) & (down > 0.4 * across));
        }
    }
    ink
}
