//! Codes survive a turn or a squeeze, but not both. So a listed picture is also described as it would look squeezed.

use std::f32::consts::{FRAC_1_SQRT_2, TAU};

use ethos_domain::Placement;

use super::{Density, Keypoint, detect};
use crate::plane::Plane;

const SQUEEZE: f32 = 0.68;
/// Only the larger blobs are worth their room in the index, since a turned picture fills less of its post.
const SCALE: f32 = 0.62;
const DENSITY: Density = Density { blobs_a_cell: 2, runner_up: 0.9, turns_the_smallest: true };

/// 0 is the picture as it is. Each of the others squeezes it in one direction, 45° from the last.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct View(pub u8);

impl View {
    const SQUEEZED: u8 = 4;
    /// As many as a fingerprint has room for.
    pub const ALL: usize = 8;

    pub fn squeeze(self) -> Placement {
        const HALF: f32 = FRAC_1_SQRT_2;
        let directions = [[0.0, 0.0], [1.0, 0.0], [HALF, HALF], [0.0, 1.0], [-HALF, HALF]];
        let [x, y] = directions.get(usize::from(self.0)).copied().unwrap_or_default();
        let by = SQUEEZE - 1.0;
        Placement {
            across: [1.0 + by * x * x, by * x * y],
            down: [by * x * y, 1.0 + by * y * y],
            origin: [0.0; 2],
        }
    }
}

/// The turning keypoints of every squeezed view, carried back to where they lie in the plane.
pub fn squeezed(plane: &Plane) -> impl Iterator<Item = (View, Keypoint)> {
    let smooth = plane.blurred(0.8);
    (1..=View::SQUEEZED).map(View).flat_map(move |view| {
        let linear = view.squeeze().then(Placement::scaling(SCALE, SCALE));
        let (width, height) = (smooth.width as f32, smooth.height as f32);
        let corners = [[0.0, 0.0], [width, 0.0], [0.0, height], [width, height]].map(|at| linear.apply(at));
        let reach =
            |pick: fn(f32, f32) -> f32| [0, 1].map(|axis| corners.iter().map(|at| at[axis]).fold(0.0, pick));
        let (low, high) = (reach(f32::min), reach(f32::max));
        let back = Placement { origin: low.map(|at| -at), ..linear }.inverse();
        let [across, down] = [0, 1].map(|axis| (high[axis] - low[axis]).ceil() as usize);
        let seen = smooth.warped(back, across, down);

        let carried = |keypoint: Keypoint| {
            let (sin, cos) = (TAU * keypoint.lean?).sin_cos();
            let [x, y] = linear.inverse().apply([cos, sin]);
            let (centre, size) = (back.apply(keypoint.centre), keypoint.size * back.determinant().sqrt());
            let keypoint = Keypoint { centre, size, lean: Some(y.atan2(x) / TAU), ..keypoint };
            smooth.holds(centre, size).then_some((view, keypoint))
        };
        detect(&seen, DENSITY).into_iter().filter_map(carried).collect::<Vec<_>>()
    })
}
