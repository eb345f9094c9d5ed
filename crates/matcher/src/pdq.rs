//! PDQ, the perceptual hash by which platforms exchange lists: blur the luma, sample it on a grid
//! of 64 by 64, and compare the lowest 16 by 16 cosine frequencies with their median.

use std::{f32::consts::PI, sync::LazyLock};

use ethos_domain::{Pdq, Placement};
use image::RgbImage;

use crate::{
    lanes::whole,
    plane::Plane,
    resample::{Taps, resample},
    simd::vectorised,
};

const GRID: usize = 64;
const BANDS: usize = 16;
/// The standard hashes nothing smaller.
const MIN_SIDE: usize = 5;
/// Meta's own tools first thin a larger picture out to this square, and published hashes show it.
const THINNED_SIDE: usize = 512;

type Grid = [[f32; GRID]];
type Spectrum = [[f32; BANDS]; BANDS];

static COSINES: LazyLock<[[f32; BANDS]; GRID]> = LazyLock::new(|| {
    std::array::from_fn(|at| {
        std::array::from_fn(|band| (PI * ((band + 1) * (2 * at + 1)) as f32 / (2 * GRID) as f32).cos())
    })
});

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PdqHash {
    pub hash: Pdq,
    /// From 0 to 100: how much detail the hash rests on.
    pub quality: u8,
}

impl PdqHash {
    /// Which of `others` is nearest, and in how many bits it differs.
    pub(crate) fn closest(&self, others: &[Pdq]) -> Option<(usize, u32)> {
        vectorised(
            #[inline(always)]
            || {
                let mut closest = (0, u32::MAX);
                for (slot, other) in others.iter().enumerate() {
                    let distance = self.hash.distance(other);
                    closest = if distance < closest.1 { (slot, distance) } else { closest };
                }
                (!others.is_empty()).then_some(closest)
            },
        )
    }

    /// Likewise for the picture, and for its negative, whose hash has every bit the other way.
    pub(crate) fn closest_and_furthest(&self, others: &[Pdq]) -> Option<[(usize, u32); 2]> {
        vectorised(
            #[inline(always)]
            || {
                let (mut closest, mut furthest) = ((0, u32::MAX), (0, 0));
                for (slot, other) in others.iter().enumerate() {
                    let distance = self.hash.distance(other);
                    closest = if distance < closest.1 { (slot, distance) } else { closest };
                    furthest = if distance > furthest.1 { (slot, distance) } else { furthest };
                }
                (!others.is_empty()).then_some([closest, (furthest.0, (BANDS * BANDS) as u32 - furthest.1)])
            },
        )
    }
}

pub fn hash(picture: &RgbImage) -> PdqHash {
    let (width, height) = (picture.width() as usize, picture.height() as usize);
    let (columns, rows) =
        if width.max(height) > THINNED_SIDE { (THINNED_SIDE, THINNED_SIDE) } else { (width, height) };
    let kept: Vec<_> = (0..columns).map(|x| x * width / columns).collect();
    let (pixels, mut luma) = (picture.as_raw().as_chunks::<3>().0, Plane::unfilled(columns, rows));
    for (y, row) in luma.rows_mut().enumerate() {
        let pixels = &pixels[y * height / rows * width..];
        for (slot, &x) in row.iter_mut().zip(&kept) {
            let [red, green, blue] = pixels[x].map(f32::from);
            *slot = 0.299 * red + 0.587 * green + 0.114 * blue;
        }
    }
    every_way(&luma)[0]
}

/// The eight ways to flip a picture and turn it by quarters: as it is, mirrored, and then the rest.
pub const WAYS: usize = 8;

/// How a picture lies in a post whose hash, taken this way, is the picture's.
pub fn placement(way: usize) -> Placement {
    let flip = |is_flipped: bool| if is_flipped { (-1.0, 1.0) } else { (1.0, 0.0) };
    let ((across, left), (down, top)) = (flip(way & 1 != 0), flip(way & 2 != 0));
    let flipped = Placement { origin: [left, top], ..Placement::scaling(across, down) };
    let swapped = Placement { across: [0.0, 1.0], down: [1.0, 0.0], origin: [0.0; 2] };
    if way & 4 == 0 { flipped } else { flipped.then(swapped) }
}

/// The hashes of a plane of luma, in each of the [`WAYS`].
pub fn every_way(luma: &Plane) -> [PdqHash; WAYS] {
    if luma.width.min(luma.height) < MIN_SIDE {
        return [PdqHash { hash: Pdq([0; 32]), quality: 0 }; WAYS];
    }
    let samples = sample(luma);
    vectorised(
        #[inline(always)]
        || {
            let grid = samples.values.as_chunks().0;
            let (spectrum, quality) = (spectrum(grid), quality(grid));
            std::array::from_fn(|way| PdqHash { hash: bits(&flipped(&spectrum, way)), quality })
        },
    )
}

/// Flipping turns over the odd frequencies, and the bands start at 1.
fn flipped(spectrum: &Spectrum, way: usize) -> Spectrum {
    let sign = |flip: usize, band: usize| if way & flip != 0 && band.is_multiple_of(2) { -1.0 } else { 1.0 };
    std::array::from_fn(|down| {
        std::array::from_fn(|across| {
            let value = if way & 4 == 0 { spectrum[down][across] } else { spectrum[across][down] };
            value * sign(1, across) * sign(2, down)
        })
    })
}

/// The standard blurs the whole picture with two box filters and then keeps 4,096 points of it.
/// Working out only those points gives the same values for a fraction of the work.
fn sample(luma: &Plane) -> Plane {
    resample(&luma.values, luma.width, &taps(luma.width), &taps(luma.height))
}

/// The weights that two box filters give the pixels around each sample point.
fn taps(length: usize) -> Taps {
    let size = length.div_ceil(2 * GRID);
    let ahead = size / 2 + 1;
    let window = |centre: usize| (centre + ahead).saturating_sub(size)..(centre + ahead).min(length);
    let (mut taps, mut weights) = (Taps::default(), Vec::new());
    for index in 0..GRID {
        let outer = window((2 * index + 1) * length / (2 * GRID));
        let start = window(outer.start).start;
        weights.resize(window(outer.end - 1).end - start, 0.0);
        for inner in outer.clone().map(window) {
            let share = 1.0 / (outer.len() * inner.len()) as f32;
            inner.for_each(|at| weights[at - start] += share);
        }
        taps.push(start, weights.drain(..));
    }
    taps
}

#[inline(always)]
fn add_scaled(sums: &mut [f32], values: &[f32], scale: f32) {
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += value * scale);
}

#[inline(always)]
fn spectrum(grid: &Grid) -> Spectrum {
    let (cosines, mut spectrum) = (&*COSINES, [[0.0; BANDS]; BANDS]);
    for (row, down) in grid.iter().zip(cosines) {
        let mut line = [0.0; BANDS];
        row.iter().zip(cosines).for_each(|(value, across)| add_scaled(&mut line, across, *value));
        spectrum.iter_mut().zip(down).for_each(|(sums, weight)| add_scaled(sums, &line, *weight));
    }
    spectrum
}

/// Written as one number, with the lowest frequency in its lowest bit.
fn bits(spectrum: &Spectrum) -> Pdq {
    let values = spectrum.as_flattened();
    let median = *values.to_vec().select_nth_unstable_by(values.len() / 2 - 1, f32::total_cmp).1;
    let mut bytes = [0; 32];
    for (bit, value) in values.iter().enumerate() {
        bytes[31 - bit / 8] |= u8::from(*value > median) << (bit % 8);
    }
    Pdq(bytes)
}

#[inline(always)]
fn quality(grid: &Grid) -> u8 {
    let percent = |(a, b): (&f32, &f32)| whole(((a - b) * 100.0 / 255.0).abs().floor());
    let values = grid.as_flattened();
    let mut total = 0;
    // Taken as one long line, the rows also have steps from each one's end to the next one's start.
    for distance in [1, GRID] {
        for pair in values.iter().zip(&values[distance..]) {
            total += percent(pair);
        }
    }
    total -= grid.windows(2).map(|rows| percent((&rows[0][GRID - 1], &rows[1][0]))).sum::<u32>();
    (total / 90).min(100) as u8
}
