//! Brings the listed picture and the post to one scale, and lines them up to a fraction of a pixel.

use ethos_domain::Placement;
use image::GrayImage;

use crate::{grey, linear::LeastSquares, plane::Plane, simd::vectorised};

const SHORTEST_SIDE: f32 = 20.0;
/// Bounds the work when the listed picture is a small part of the post.
const MOST_POSTED_PIXELS: f32 = 7e6;
/// One edge pixel in each block of this side steers the alignment.
const BLOCK: usize = 8;
/// The two blurs of each pass. A rough placement first needs the wider one, which sees further.
const SCALES: [(f32, f32); 2] = [(2.2, 3.0), (1.0, 2.0)];
/// Near an edge the blurs have nothing true to work on.
const MARGIN: usize = 4;
const ROUNDS: usize = 10;

/// Both planes are unblurred. The listed picture is as large in one as in the other: at the size of
/// its reference, or smaller if that is how the post has it.
pub struct Aligned {
    pub listed: Plane,
    pub posted: Plane,
    /// From the pixels of one to those of the other.
    pub map: Placement,
}

/// Likewise, but as bytes, and only as well lined up as the placement was.
pub struct Scaled {
    pub listed: GrayImage,
    pub posted: GrayImage,
    pub map: Placement,
}

impl Scaled {
    pub fn new(
        listed: &GrayImage,
        posted: &GrayImage,
        placement: Placement,
        most_pixels: f32,
    ) -> Option<Self> {
        let sides = |picture: &GrayImage| [picture.width() as f32, picture.height() as f32];
        let (size, post_size) = sizes(sides(listed), sides(posted), placement, most_pixels)?;
        let (listed, posted) =
            (grey::resize(listed, size[0], size[1]), grey::resize(posted, post_size[0], post_size[1]));
        let [from, to] =
            [&listed, &posted].map(sides).map(|[width, height]| Placement::scaling(width, height));
        Some(Self { listed, posted, map: from.inverse().then(placement).then(to) })
    }
}

/// The sizes at which the listed picture and the post have the same scale, with neither enlarged.
pub fn sizes(
    listed: [f32; 2],
    posted: [f32; 2],
    placement: Placement,
    most_pixels: f32,
) -> Option<([usize; 2], [usize; 2])> {
    let in_post = placement.then(Placement::scaling(posted[0], posted[1]));
    let extent = [in_post.across, in_post.down].map(|[x, y]| x.hypot(y));
    let size = [0, 1].map(|axis| listed[axis].min(extent[axis]));
    let size = size.map(|side| (side * (most_pixels / (size[0] * size[1])).sqrt().min(1.0)).round());
    let growth = |axis: usize| (in_post.across[axis] / size[0]).hypot(in_post.down[axis] / size[1]);
    let post_size = [0, 1].map(|axis| (posted[axis] / growth(axis)).round());
    let is_workable = size.iter().chain(&post_size).all(|side| *side >= SHORTEST_SIDE)
        && post_size[0] * post_size[1] <= MOST_POSTED_PIXELS.max(4.0 * most_pixels);
    is_workable.then(|| (size.map(|side| side as usize), post_size.map(|side| side as usize)))
}

impl Aligned {
    pub fn new(listed: &GrayImage, posted: &GrayImage, placement: Placement, is_rough: bool) -> Option<Self> {
        let Scaled { listed, posted, map } = Scaled::new(listed, posted, placement, listed.len() as f32)?;
        let mut aligned = Self { listed: Plane::from(&listed), posted: Plane::from(&posted), map };
        aligned.line_up(is_rough).then_some(aligned)
    }

    /// False if the pixels leave the map open.
    pub fn line_up(&mut self, is_rough: bool) -> bool {
        SCALES[usize::from(!is_rough)..].iter().all(|&(fine, coarse)| {
            let refined =
                refine(&edges(&self.listed, fine, coarse), &edges(&self.posted, fine, coarse), self.map);
            refined.map(|map| self.map = map).is_some()
        })
    }

    pub fn placement(&self) -> Placement {
        pixels(&self.listed).then(self.map).then(pixels(&self.posted).inverse())
    }
}

fn pixels(plane: &Plane) -> Placement {
    Placement::scaling(plane.width as f32, plane.height as f32)
}

/// What lies between two blurs: free of both noise and overall brightness.
fn edges(plane: &Plane, fine: f32, more: f32) -> Plane {
    let smooth = plane.blurred(fine);
    smooth.zip(&smooth.blurred(more), |fine, coarse| fine - coarse)
}

struct Anchor {
    at: [f32; 2],
    value: f32,
    slope: [f32; 2],
}

/// The steepest pixel of each block that is not flat.
fn anchors(plane: &Plane) -> Vec<Anchor> {
    let slope = |x, y| {
        [(plane.at(x + 1, y) - plane.at(x - 1, y)) / 2.0, (plane.at(x, y + 1) - plane.at(x, y - 1)) / 2.0]
    };
    let mut anchors = Vec::new();
    for top in (MARGIN..plane.height - MARGIN - BLOCK).step_by(BLOCK) {
        for left in (MARGIN..plane.width - MARGIN - BLOCK).step_by(BLOCK) {
            let mut steepest = (0.05, None);
            for (x, y) in
                (0..BLOCK * BLOCK / 3).map(|index| (left + index * 3 % BLOCK, top + index * 3 / BLOCK))
            {
                let [dx, dy] = slope(x, y);
                // Text has its steepest slopes between the lines, but needs anchors across too.
                let steepness = if ((top + left) / BLOCK).is_multiple_of(2) { dx * dx } else { dy * dy };
                if steepness > steepest.0 {
                    steepest = (steepness, Some((x, y)));
                }
            }
            let anchor = |(x, y)| Anchor {
                at: [x as f32 + 0.5, y as f32 + 0.5],
                value: plane.at(x, y),
                slope: slope(x, y),
            };
            anchors.extend(steepest.1.map(anchor));
        }
    }
    anchors
}

/// Gauss-Newton steps on the six numbers of the map, with the post's contrast as a seventh. Anchors
/// that fit badly count for little, so a sticker or another caption does not pull the rest askew.
fn refine(listed: &Plane, posted: &Plane, mut map: Placement) -> Option<Placement> {
    let anchors = anchors(listed);
    let half = [listed.width as f32 / 2.0, listed.height as f32 / 2.0];
    for _ in 0..ROUNDS {
        let seen: Vec<_> = anchors
            .iter()
            .filter(|anchor| posted.holds(map.apply(anchor.at), MARGIN as f32))
            .map(|anchor| (anchor, posted.sample(map.apply(anchor.at))))
            .collect();
        let (ours, theirs) = seen.iter().fold((1e-3, 1e-3), |(ours, theirs), (anchor, value)| {
            (ours + anchor.value.abs(), theirs + value.abs())
        });
        let gain = ours / theirs;
        let mut fit = LeastSquares::new();
        vectorised(
            #[inline(always)]
            || {
                for (Anchor { at, value, slope: [dx, dy] }, found) in &seen {
                    let (x, y, error) = (at[0] / half[0] - 1.0, at[1] / half[1] - 1.0, found * gain - value);
                    let weight = 1.0 / (0.5 + dx * dx + dy * dy + 2.0 * error * error);
                    fit.observe([dx * x, dy * x, dx * y, dy * y, *dx, *dy, *value], error, weight);
                }
            },
        );
        let [xx, xy, yx, yy, x, y, _] = fit.solve()?;
        let step = Placement {
            across: [1.0 + xx / half[0], xy / half[0]],
            down: [yx / half[1], 1.0 + yy / half[1]],
            origin: [x - xx - yx, y - xy - yy],
        };
        map = Some(step.inverse().then(map))
            .filter(|map| map.apply([1.0, 1.0]).iter().all(|value| value.is_finite()))?;
        if [xx, xy, yx, yy, x, y].iter().map(|shift| shift.abs()).sum::<f32>() < 0.05 {
            break;
        }
    }
    Some(map)
}
