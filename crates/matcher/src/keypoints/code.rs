//! 64 bits for the surroundings of a keypoint: the signs of their lowest cosine frequencies. Signs
//! ignore brightness and contrast, and a mirror image only flips a known half of them.

use std::{f32::consts::PI, sync::LazyLock};

use crate::{
    plane::{Plane, between},
    simd::vectorised,
};

const BANDS: usize = 8;
const SAMPLES: usize = 12;
/// The distance between samples, in blob sizes.
const SPACING: f32 = 1.3;
/// The lowest frequencies are the steadiest, and the index files a code under them.
pub const KEY_BITS: u32 = 18;
const DOUBTFUL_BITS: usize = 3;

/// Each bit's frequencies down and across, lowest first.
const FREQUENCIES: [(usize, usize); BANDS * BANDS] = {
    let (mut order, mut filled, mut candidate) = ([(0, 0); BANDS * BANDS], 0, 0);
    while filled < order.len() {
        let (sum, down) = (candidate / BANDS, candidate % BANDS);
        if down <= sum && sum - down < BANDS {
            order[filled] = (down, sum - down);
            filled += 1;
        }
        candidate += 1;
    }
    order
};

/// The bits whose frequency across is odd.
const FLIPPED_BY_MIRROR: u64 = {
    let (mut mask, mut bit) = (0, 0);
    while bit < FREQUENCIES.len() {
        mask |= (FREQUENCIES[bit].1 as u64 & 1) << bit;
        bit += 1;
    }
    mask
};

static COSINES: LazyLock<[[f32; BANDS]; SAMPLES]> = LazyLock::new(|| {
    std::array::from_fn(|at| {
        std::array::from_fn(|band| (PI * (band * (2 * at + 1)) as f32 / (2 * SAMPLES) as f32).cos())
    })
});

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Code {
    pub bits: u64,
    /// The bits of the key that came nearest to being the other way.
    pub doubtful: u32,
}

impl Code {
    pub fn of(plane: &Plane, centre: [f32; 2], size: f32, is_light: bool) -> Self {
        let cosines = &*COSINES;

        vectorised(
            #[inline(always)]
            || {
                let position = |axis: usize, index: usize| {
                    centre[axis] + (index as f32 - (SAMPLES - 1) as f32 / 2.0) * SPACING * size
                };
                let columns: [_; SAMPLES] =
                    std::array::from_fn(|index| between(position(0, index), plane.width));
                let mut spectrum = [[0.0; BANDS]; BANDS];
                for (index, weights) in cosines.iter().enumerate() {
                    let (top, bottom, down) = between(position(1, index), plane.height);
                    let (top, bottom, mut line) = (plane.row(top), plane.row(bottom), [0.0; BANDS]);
                    for (&(left, right, across), cosines) in columns.iter().zip(cosines) {
                        let (upper, lower) = (
                            top[left] + across * (top[right] - top[left]),
                            bottom[left] + across * (bottom[right] - bottom[left]),
                        );
                        add_scaled(&mut line, cosines, upper + down * (lower - upper));
                    }
                    spectrum
                        .iter_mut()
                        .zip(weights)
                        .for_each(|(row, weight)| add_scaled(row, &line, *weight));
                }
                // The mean brightness says nothing, so its bit tells light blobs from dark.
                spectrum[0][0] = if is_light { f32::MAX } else { f32::MIN };
                Self::from_spectrum(FREQUENCIES.map(|(down, across)| spectrum[down][across]))
            },
        )
    }

    #[inline(always)]
    fn from_spectrum(values: [f32; BANDS * BANDS]) -> Self {
        let bits =
            values.iter().enumerate().fold(0, |bits, (bit, value)| bits | u64::from(*value > 0.0) << bit);
        // Each size carries its bit's number in its last five bits, so that a minimum finds both.
        let mut sizes: [u32; KEY_BITS as usize] =
            std::array::from_fn(|bit| values[bit].abs().to_bits() & !31 | bit as u32);
        let mut doubtful = 0;
        for _ in 0..DOUBTFUL_BITS {
            let bit = sizes.iter().min().map_or(0, |smallest| smallest & 31);
            (sizes[bit as usize], doubtful) = (u32::MAX, doubtful | 1 << bit);
        }
        Self { bits, doubtful }
    }

    #[inline(always)]
    pub fn seen(self, mirrored: bool) -> u64 {
        if mirrored { self.bits ^ FLIPPED_BY_MIRROR } else { self.bits }
    }

    /// The keys under which the same keypoint may be filed: every way of flipping the doubtful bits.
    #[inline(always)]
    pub fn keys(self, mirrored: bool) -> impl Iterator<Item = u32> {
        let flips = std::iter::successors(Some(self.doubtful), move |&flips| {
            Some(flips.checked_sub(1)? & self.doubtful)
        });
        flips.map(move |flips| key(self.seen(mirrored)) ^ flips)
    }
}

#[inline(always)]
pub fn key(bits: u64) -> u32 {
    bits as u32 & ((1 << KEY_BITS) - 1)
}

#[inline(always)]
fn add_scaled(sums: &mut [f32; BANDS], values: &[f32; BANDS], scale: f32) {
    for band in 0..BANDS {
        sums[band] += values[band] * scale;
    }
}
