//! Sixteen numbers that go through the same arithmetic side by side, which vector instructions do in one step.

use std::ops::{Add, Mul, Sub};

pub const LANES: usize = 16;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Lanes(pub [f32; LANES]);

impl Lanes {
    pub const ZERO: Self = Self([0.0; LANES]);

    #[inline(always)]
    pub fn from_fn(mut value: impl FnMut(usize) -> f32) -> Self {
        // Nothing can be moved across this, so the compiler leaves the loops around it whole. It would otherwise
        // vectorise those instead of the lanes, and gather every number singly, at ten times the cost.
        std::hint::black_box(());
        let mut lanes = Self::ZERO;
        for (lane, slot) in lanes.0.iter_mut().enumerate() {
            *slot = value(lane);
        }
        lanes
    }

    /// The first sixteen.
    #[inline(always)]
    pub fn read(values: &[f32]) -> Self {
        let mut lanes = Self::ZERO;
        lanes.0.copy_from_slice(&values[..LANES]);
        lanes
    }

    #[inline(always)]
    pub fn write(self, slots: &mut [f32]) {
        slots[..LANES].copy_from_slice(&self.0);
    }

    /// `N` sums of the same values, each with weights of its own.
    #[inline(always)]
    pub fn weighted_sums<const N: usize>(values: &[Self], weights: &[[f32; N]]) -> [Self; N] {
        let mut sums = [Self::ZERO; N];
        for (value, weights) in values.iter().zip(weights) {
            for (sum, weight) in sums.iter_mut().zip(weights) {
                *sum = *sum + *value * *weight;
            }
        }
        sums
    }
}

/// Where each sixteen of a row begin. The last overlap those before, so that they are sixteen too.
#[inline(always)]
pub fn blocks(width: usize) -> impl Iterator<Item = usize> {
    (0..width.div_ceil(LANES)).map(move |block| (block * LANES).min(width - LANES))
}

/// Rounds a number from 0 to 2²³: the addition leaves it in the lowest bits. Unlike `as`, this is vectorised.
#[inline(always)]
pub fn whole(number: f32) -> u32 {
    const SHIFT: f32 = (1 << 23) as f32;
    (number + SHIFT).to_bits().wrapping_sub(SHIFT.to_bits())
}

impl Add for Lanes {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::from_fn(|lane| self.0[lane] + other.0[lane])
    }
}

impl Sub for Lanes {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self::from_fn(|lane| self.0[lane] - other.0[lane])
    }
}

impl Mul for Lanes {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self::from_fn(|lane| self.0[lane] * other.0[lane])
    }
}

impl Mul<f32> for Lanes {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f32) -> Self {
        Self::from_fn(|lane| self.0[lane] * factor)
    }
}
