//! Finds the one placement that most pairs of like keypoints agree on.

use std::f32::consts::TAU;

use ethos_domain::Placement;

use crate::{
    fingerprint::Point,
    keypoints::{Keypoint, view::View},
    linear::LeastSquares,
};

/// Placements are tried from every two of the first so many pairs.
const SEEDS: usize = 26;
/// The cosine of the angle by which a keypoint's turn may differ from the picture's.
const TURN_TOLERANCE: f32 = 0.92;
/// By what factor a keypoint's change of size may differ from the picture's.
const SIZE_TOLERANCE: f32 = 1.35;
const SHORTEST_BASE: f32 = 10.0;

/// A keypoint of the listed picture, and one like it in the post.
#[derive(Clone, Copy, Debug)]
pub struct Pair {
    listed: [f32; 2],
    posted: [f32; 2],
    /// The directions from which their codes were read.
    leans: [[f32; 2]; 2],
    /// The posted one's size, and that over the listed one's.
    size: f32,
    growth: f32,
    view: View,
}

impl Pair {
    pub fn new(point: &Point, keypoint: &Keypoint) -> Self {
        // An upright code is read downwards, which a mirror leaves as it is.
        let direction =
            |lean: Option<f32>| lean.map_or([0.0, 1.0], |lean| [(TAU * lean).cos(), (TAU * lean).sin()]);
        Self {
            listed: point.centre(),
            posted: keypoint.centre,
            leans: [point.lean(), keypoint.lean].map(direction),
            size: keypoint.size,
            growth: keypoint.size / point.size(),
            view: point.view(),
        }
    }

    /// Whether it is scaled and turned as the picture is.
    #[inline(always)]
    fn suits(&self, placement: Placement, scale: f32) -> bool {
        let ([x, y], [u, v]) =
            (Placement { origin: [0.0; 2], ..placement }.apply(self.leans[0]), self.leans[1]);
        (self.growth < scale * SIZE_TOLERANCE)
            & (scale < self.growth * SIZE_TOLERANCE)
            & (x * u + y * v > TURN_TOLERANCE * (x * x + y * y).sqrt())
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Consensus {
    pub placement: Placement,
    /// How many of the post's blobs agree with it.
    pub agreeing: usize,
}

/// `pairs` come with the most alike first.
pub fn find(pairs: &[Pair], mirrored: bool) -> Option<Consensus> {
    let seeds = &pairs[..pairs.len().min(SEEDS)];
    let mirror = Placement::scaling(if mirrored { -1.0 } else { 1.0 }, 1.0);
    let shapes = std::array::from_fn(|view| View(view as u8).squeeze().then(mirror));
    let mut best: Option<Consensus> = None;
    for (index, first) in seeds.iter().enumerate() {
        for placement in seeds[..index].iter().filter_map(|second| through(first, second, &shapes)) {
            let agreeing = agreeing(pairs, placement).count();
            best = best.filter(|best| best.agreeing >= agreeing).or(Some(Consensus { placement, agreeing }));
        }
    }
    best.map(|best| grow(pairs, best.placement))
}

/// Fits to the pairs that agree, which brings in more of them: a stretched picture fits a
/// similarity only in one place at first.
pub fn grow(pairs: &[Pair], placement: Placement) -> Consensus {
    let mut best = Consensus { placement, agreeing: 0 };
    for _ in 0..8 {
        // A blob has several codes, and counts once.
        let mut agreeing: Vec<_> = agreeing(pairs, best.placement).collect();
        agreeing.sort_by_key(|pair| pair.posted.map(f32::to_bits));
        agreeing.dedup_by_key(|pair| pair.posted);
        if agreeing.len() <= best.agreeing {
            break;
        }
        best = Consensus {
            placement: fit(&agreeing, best.placement).unwrap_or(best.placement),
            agreeing: agreeing.len(),
        };
    }
    best
}

/// The shift, scale and turn that carry both listed keypoints, in their view, onto their posted ones.
/// `shapes` has what each view and the mirror do to the listed picture.
fn through(first: &Pair, second: &Pair, shapes: &[Placement; View::ALL]) -> Option<Placement> {
    let shape = shapes[usize::from(first.view.max(second.view).0)];
    let from = shape.apply([second.listed[0] - first.listed[0], second.listed[1] - first.listed[1]]);
    let to = [second.posted[0] - first.posted[0], second.posted[1] - first.posted[1]];
    let base = from[0] * from[0] + from[1] * from[1];
    let (cos, sin) = ((from[0] * to[0] + from[1] * to[1]) / base, (from[0] * to[1] - from[1] * to[0]) / base);
    let turn = Placement { across: [cos, sin], down: [-sin, cos], origin: [0.0; 2] };
    let linear = Placement { across: turn.apply(shape.across), down: turn.apply(shape.down), ..turn };
    let scale = linear.determinant().abs().sqrt();
    // Each test alone is a toss-up, and a mispredicted branch costs more than the next one does.
    ((base > SHORTEST_BASE.powi(2)) & first.suits(linear, scale) & second.suits(linear, scale)).then(|| {
        let moved = linear.apply(first.listed);
        Placement { origin: [first.posted[0] - moved[0], first.posted[1] - moved[1]], ..linear }
    })
}

fn agreeing(pairs: &[Pair], placement: Placement) -> impl Iterator<Item = &Pair> {
    let scale = placement.determinant().abs().sqrt();
    pairs.iter().filter(move |pair| {
        let [x, y] = placement.apply(pair.listed);
        let tolerance = 1.6 + 0.4 * pair.size;
        (x - pair.posted[0]).powi(2) + (y - pair.posted[1]).powi(2) < tolerance * tolerance
            && pair.suits(placement, scale)
    })
}

/// An affine fit. Where the pairs leave it open, as along one line of text, it stays as it was.
fn fit(pairs: &[&Pair], before: Placement) -> Option<Placement> {
    const INERTIA: f32 = 30.0;
    let axis = |axis: usize| {
        let mut fit = LeastSquares::new();
        fit.observe([1.0, 0.0, 0.0], before.across[axis], INERTIA);
        fit.observe([0.0, 1.0, 0.0], before.down[axis], INERTIA);
        for pair in pairs {
            fit.observe([pair.listed[0], pair.listed[1], 1.0], pair.posted[axis], 2.0 / pair.size);
        }
        fit.solve()
    };
    let (x, y) = (axis(0)?, axis(1)?);
    Some(Placement { across: [x[0], y[0]], down: [x[1], y[1]], origin: [x[2], y[2]] })
}
