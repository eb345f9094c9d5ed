//! The surroundings of a blob, sampled on a grid that grows with it, and their upright code.

use std::{f32::consts::PI, sync::LazyLock};

use super::code::{BANDS, Code, FREQUENCIES};
use crate::plane::{Plane, between};

pub const SAMPLES: usize = 12;
/// The distance between samples, in blob sizes.
const SPACING: f32 = 1.3;

/// One fewer than a turning code has, which halves the look-ups and finds as much.
const DOUBTFUL_BITS: usize = 2;

static COSINES: LazyLock<[[f32; BANDS]; SAMPLES]> = LazyLock::new(|| {
    std::array::from_fn(|at| {
        std::array::from_fn(|band| (PI * (band * (2 * at + 1)) as f32 / (2 * SAMPLES) as f32).cos())
    })
});

pub struct Patch {
    /// Negated around a dark blob, so that a picture and its negative give the same.
    pub samples: [[f32; SAMPLES]; SAMPLES],
    pub is_light: bool,
}

impl Patch {
    #[inline(always)]
    pub fn around(plane: &Plane, centre: [f32; 2], size: f32, is_light: bool) -> Self {
        let position = |axis: usize, index: usize| {
            centre[axis] + (index as f32 - (SAMPLES - 1) as f32 / 2.0) * SPACING * size
        };
        let columns: [_; SAMPLES] = std::array::from_fn(|index| between(position(0, index), plane.width));
        let (mut samples, sign) = ([[0.0; SAMPLES]; SAMPLES], if is_light { 1.0 } else { -1.0 });
        for (index, line) in samples.iter_mut().enumerate() {
            let (top, bottom, down) = between(position(1, index), plane.height);
            let (top, bottom) = (plane.row(top), plane.row(bottom));
            for (sample, &(left, right, across)) in line.iter_mut().zip(&columns) {
                let upper = top[left] + across * (top[right] - top[left]);
                let lower = bottom[left] + across * (bottom[right] - bottom[left]);
                *sample = sign * (upper + down * (lower - upper));
            }
        }
        Self { samples, is_light }
    }

    /// From the cosine transform. It survives more wear than a turning code, but only about 10° of turn.
    #[inline(always)]
    pub fn upright_code(&self) -> Code {
        let (cosines, mut spectrum) = (&*COSINES, [[0.0; BANDS]; BANDS]);
        for (samples, weights) in self.samples.iter().zip(cosines) {
            let mut line = [0.0; BANDS];
            for (sample, cosines) in samples.iter().zip(cosines) {
                add_scaled(&mut line, cosines, *sample);
            }
            for (row, weight) in spectrum.iter_mut().zip(weights) {
                add_scaled(row, &line, *weight);
            }
        }
        Code::of(&FREQUENCIES.map(|(down, across)| spectrum[down][across]), self.is_light, DOUBTFUL_BITS)
    }
}

#[inline(always)]
pub fn add_scaled<const N: usize>(sums: &mut [f32; N], values: &[f32; N], scale: f32) {
    for index in 0..N {
        sums[index] += values[index] * scale;
    }
}
