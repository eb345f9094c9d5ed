//! Finds the one placement that most pairs of like keypoints agree on.

use ethos_domain::Placement;

use crate::linear::LeastSquares;

/// Placements are tried from every two of the first so many pairs.
const SEEDS: usize = 20;
/// The tangent of the largest turn. Codes do not survive much more.
const MOST_TURN: f32 = 0.25;
/// By what factor a keypoint's change of size may differ from the picture's.
const SIZE_TOLERANCE: f32 = 1.35;
const SHORTEST_BASE: f32 = 10.0;

/// A keypoint of the listed picture, and one like it in the post.
#[derive(Clone, Copy, Debug)]
pub struct Pair {
    pub listed: [f32; 2],
    pub posted: [f32; 2],
    /// The posted one's size, and that over the listed one's.
    pub size: f32,
    pub growth: f32,
}

#[derive(Clone, Copy, Debug)]
pub struct Consensus {
    pub placement: Placement,
    pub agreeing: usize,
}

/// `pairs` come with the most alike first.
pub fn find(pairs: &[Pair], mirrored: bool) -> Option<Consensus> {
    let seeds = &pairs[..pairs.len().min(SEEDS)];
    let mut best: Option<Consensus> = None;
    for (index, first) in seeds.iter().enumerate() {
        for placement in seeds[..index].iter().filter_map(|second| through(first, second, mirrored)) {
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
        let agreeing: Vec<_> = agreeing(pairs, best.placement).collect();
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

/// The shift, scale and small turn that carry both listed keypoints onto their posted ones.
fn through(first: &Pair, second: &Pair, mirrored: bool) -> Option<Placement> {
    let flip = if mirrored { -1.0 } else { 1.0 };
    let from = [flip * (second.listed[0] - first.listed[0]), second.listed[1] - first.listed[1]];
    let to = [second.posted[0] - first.posted[0], second.posted[1] - first.posted[1]];
    let base = Some(from[0] * from[0] + from[1] * from[1]).filter(|base| *base > SHORTEST_BASE.powi(2))?;
    let (cos, sin) = ((from[0] * to[0] + from[1] * to[1]) / base, (from[0] * to[1] - from[1] * to[0]) / base);
    if sin.abs() > MOST_TURN * cos || !is_about(first.growth, cos) || !is_about(second.growth, cos) {
        return None;
    }
    let linear = Placement { across: [flip * cos, flip * sin], down: [-sin, cos], origin: [0.0; 2] };
    let moved = linear.apply(first.listed);
    Some(Placement { origin: [first.posted[0] - moved[0], first.posted[1] - moved[1]], ..linear })
}

fn is_about(growth: f32, scale: f32) -> bool {
    growth < scale * SIZE_TOLERANCE && scale < growth * SIZE_TOLERANCE
}

fn agreeing(pairs: &[Pair], placement: Placement) -> impl Iterator<Item = &Pair> {
    let scale = placement.determinant().abs().sqrt();
    pairs.iter().filter(move |pair| {
        let [x, y] = placement.apply(pair.listed);
        let tolerance = 1.6 + 0.4 * pair.size;
        (x - pair.posted[0]).powi(2) + (y - pair.posted[1]).powi(2) < tolerance * tolerance
            && is_about(pair.growth, scale)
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
