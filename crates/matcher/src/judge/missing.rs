//! Whether the post lacks a part of the listed picture, which may be what made it spam.

use ethos_domain::Placement;
use image::GrayImage;

use super::{
    align::Aligned,
    margins::{FEWEST_INKED, SLIVER, ink},
    shapes::{Count, Shapes},
};
use crate::plane::{Plane, middle};

/// A side may lose this share of the picture. A bar of advert text is thicker.
const SMALL_CROP: f32 = 0.065;
/// The share of the width that the marks of a few words cover.
const SHORTEST_LINE: f32 = 0.1;
/// The least share of its area that a copy shows, and one that was turned on its own canvas.
const LEAST_SHOWN: f32 = 0.75;
const LEAST_SHOWN_TURNED: f32 = 1.0 / 3.0;
/// A few words have this many shapes.
const FEWEST_SHAPES: usize = 8;

/// Whether a part lies beyond the post's edges.
pub fn is_cut_off(aligned: &Aligned, posted: &GrayImage) -> bool {
    let placement = aligned.placement();
    if is_only_turned(placement, posted) {
        return share_shown(placement) < LEAST_SHOWN_TURNED;
    }
    let shown = [0, 1].map(|axis| reach(placement, axis));
    let lost = shown.map(|(from, to)| from.max(1.0 - to));
    let is_cut_straight_across = lost[1] > SLIVER && lost[0] < SLIVER / 2.0;
    lost[0].max(lost[1]) > SMALL_CROP
        || share_shown(placement) < LEAST_SHOWN
        || (is_cut_straight_across && cuts_off_a_line(&ink(&aligned.listed, Placement::SAME), shown[1]))
}

/// Whether what lies beyond the post's edges is only an empty margin.
pub fn loses_only_margins(Aligned { listed, posted, map }: &Aligned) -> bool {
    let ink = ink(listed, Placement::SAME);
    let inked = (0..ink.values.len()).filter(|&index| ink.values[index] > 0.0);
    inked.filter(|index| !posted.holds(map.apply(middle(index % ink.width, index / ink.width)), 0.0)).count()
        < FEWEST_INKED
}

/// Whether the post has the picture's own size and middle. Then turning is all that cut its corners off: the picture
/// to which a bar was added has another size.
fn is_only_turned(placement: Placement, posted: &GrayImage) -> bool {
    let size = [posted.width() as f32, posted.height() as f32];
    let sides = [placement.across, placement.down].map(|[x, y]| (x * size[0]).hypot(y * size[1]));
    let centre = placement.apply([0.5, 0.5]);
    (0..2).all(|axis| {
        (sides[axis] / size[axis] - 1.0).abs() < SLIVER && (centre[axis] - 0.5).abs() < SLIVER / 2.0
    })
}

/// From where to where the post shows the picture's middle row, or its middle column.
fn reach(placement: Placement, axis: usize) -> (f32, f32) {
    let (start, step) = if axis == 0 {
        (placement.apply([0.0, 0.5]), placement.across)
    } else {
        (placement.apply([0.5, 0.0]), placement.down)
    };
    start.into_iter().zip(step).fold((0.0, 1.0), |(from, to), (start, step)| {
        let (first, second) = (-start / step, (1.0 - start) / step);
        (from.max(first.min(second)), to.min(first.max(second)))
    })
}

fn share_shown(placement: Placement) -> f32 {
    const GRID: usize = 32;
    let points = (0..GRID * GRID).map(|index| middle(index % GRID, index / GRID).map(|at| at / GRID as f32));
    let shown = points.filter(|point| placement.apply(*point).iter().all(|at| (0.0..=1.0).contains(at)));
    shown.count() as f32 / (GRID * GRID) as f32
}

/// Whether nothing along some side is the same, and the post has only a frame there, or whatever it is embedded in.
/// If it has other words there instead, it differs.
pub fn lacks_a_strip(aligned: &Aligned, shapes: &Shapes, is_embedded: impl Fn() -> bool) -> bool {
    let has_a_frame = aligned.placement().determinant().abs() < 1.0 - SLIVER;
    let is_lacking = |inwards: Vec<Count>| {
        let thinnest = (SMALL_CROP * inwards.len() as f32).ceil() as usize;
        (thinnest..inwards.len()).any(|depth| {
            let (strip, rest) = (Count::of(&inwards[..depth]), Count::of(&inwards[depth..]));
            let rest_fits = |share: f32| (rest.alike + FEWEST_SHAPES) as f32 > share * rest.listed as f32;
            let is_bare = has_a_frame && 4 * strip.posted < strip.listed;
            // Among many shapes one may be alike by chance. A bent picture fits only in its middle, and lacks nothing.
            strip.listed >= FEWEST_SHAPES
                && strip.share_alike() < 0.1
                && ((is_bare && rest_fits(0.6)) || (rest_fits(0.25) && is_embedded()))
        })
    };
    [&shapes.columns, &shapes.rows]
        .into_iter()
        .any(|lines| is_lacking(lines.clone()) || is_lacking(lines.iter().rev().copied().collect()))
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
