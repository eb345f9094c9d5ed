//! The surroundings of blobs, each sampled on a grid that grows with it, and their upright codes.

use std::{f32::consts::PI, sync::LazyLock};

use super::{
    blobs::Blob,
    code::{BANDS, BITS, Code, FREQUENCIES},
    octave::{self, Octave},
};
use crate::{
    lanes::{LANES, Lanes},
    simd::vectorised,
    warp::{Between, Neighbours, interpolate},
};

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

/// One blob's in each lane.
pub struct Patches {
    /// Negated around a dark blob, so that a picture and its negative give the same.
    pub samples: [[Lanes; SAMPLES]; SAMPLES],
    pub are_light: [bool; LANES],
}

impl Patches {
    /// Lanes beyond the last blob repeat it.
    pub fn around(octave: &Octave, blobs: &[Blob]) -> Self {
        let blobs: [_; LANES] = std::array::from_fn(|lane| &blobs[lane.min(blobs.len() - 1)]);
        let (width, height) = (octave.width(), octave.height());
        let levels = blobs.map(|blob| &octave.levels[(blob.step + 0.5) as usize].values[..]);
        let (sizes, signs) = (
            Lanes(blobs.map(|blob| octave::blur(blob.step))),
            Lanes(blobs.map(|blob| blob.contrast.signum())),
        );
        let centres = [0, 1].map(|axis| Lanes(blobs.map(|blob| blob.centre[axis] + 0.5)));
        let are_light = blobs.map(|blob| blob.contrast > 0.0);
        vectorised(
            #[inline(always)]
            || {
                let (columns, rows) = (lines(centres[0], sizes, width), lines(centres[1], sizes, height));
                let mut patches = Self { samples: [[Lanes::ZERO; SAMPLES]; SAMPLES], are_light };
                let mut fetched = [[Neighbours::default(); 2]; SAMPLES];
                for (samples, row) in patches.samples.iter_mut().zip(&rows) {
                    for lane in 0..LANES {
                        let top = &levels[lane][row.pixels[lane] as usize * width..];
                        let (top, bottom) = (&top[..width], &top[width..][..width]);
                        for ([upper, lower], column) in fetched.iter_mut().zip(&columns) {
                            let left = column.pixels[lane] as usize;
                            upper[lane].copy_from_slice(&top[left..left + 2]);
                            lower[lane].copy_from_slice(&bottom[left..left + 2]);
                        }
                    }
                    for ((sample, fetched), column) in samples.iter_mut().zip(&fetched).zip(&columns) {
                        *sample = signs * interpolate(fetched, column, row);
                    }
                }
                patches
            },
        )
    }

    /// From the cosine transform. They survive more wear than turning codes, but only about 10° of turn.
    pub fn upright_codes(&self) -> [Code; LANES] {
        vectorised(
            #[inline(always)]
            || {
                let (cosines, mut columns) = (&*COSINES, [[Lanes::ZERO; SAMPLES]; BANDS]);
                for (row, samples) in self.samples.iter().enumerate() {
                    for (column, sum) in columns.iter_mut().zip(&Lanes::weighted_sums(samples, cosines)) {
                        column[row] = *sum;
                    }
                }
                let mut spectrum = [[Lanes::ZERO; BANDS]; BANDS];
                for (sums, column) in spectrum.iter_mut().zip(&columns) {
                    *sums = Lanes::weighted_sums(column, cosines);
                }
                let values: [_; BITS] = FREQUENCIES.map(|(down, across)| &spectrum[across][down]);
                Code::of::<DOUBTFUL_BITS>(&values, &self.are_light)
            },
        )
    }
}

/// The rows, or the columns, of the samples.
#[inline(always)]
fn lines(centres: Lanes, sizes: Lanes, length: usize) -> [Between; SAMPLES] {
    let mut lines = [Between::default(); SAMPLES];
    for (index, line) in lines.iter_mut().enumerate() {
        *line =
            Between::new(centres + sizes * ((index as f32 - (SAMPLES - 1) as f32 / 2.0) * SPACING), length);
    }
    lines
}
