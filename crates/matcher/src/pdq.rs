//! PDQ, the perceptual hash by which platforms exchange lists: blur the luma, sample it on a grid
//! of 64 by 64, and compare the lowest 16 by 16 cosine frequencies with their median.

use std::f32::consts::PI;

use ethos_domain::Pdq;
use image::RgbImage;

const GRID: usize = 64;
const BANDS: usize = 16;
/// The standard hashes nothing smaller.
const MIN_SIDE: u32 = 5;

type Grid = [[f32; GRID]; GRID];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PdqHash {
    pub hash: Pdq,
    /// From 0 to 100: how much detail the hash rests on.
    pub quality: u8,
}

pub fn hash(picture: &RgbImage) -> PdqHash {
    if picture.width() < MIN_SIDE || picture.height() < MIN_SIDE {
        return PdqHash { hash: Pdq([0; 32]), quality: 0 };
    }
    let width = picture.width() as usize;
    let grid = sample(width, picture.height() as usize, |y, luma| {
        let row = picture.as_raw()[3 * width * y..].chunks_exact(3);
        for (luma, rgb) in luma.iter_mut().zip(row) {
            *luma = 0.299 * f32::from(rgb[0]) + 0.587 * f32::from(rgb[1]) + 0.114 * f32::from(rgb[2]);
        }
    });
    PdqHash { hash: bits(&grid), quality: quality(&grid) }
}

/// The standard blurs the whole picture with two box filters and then keeps 4,096 points of it.
/// Working out only those points gives the same values for a fraction of the work.
fn sample(width: usize, height: usize, read_row: impl Fn(usize, &mut [f32])) -> Grid {
    let columns: Vec<_> = (0..GRID).map(|index| Taps::new(width, index)).collect();
    let (mut row, mut blurred) = (vec![0.0; width], vec![0.0; width]);
    std::array::from_fn(|index| {
        let rows = Taps::new(height, index);
        blurred.fill(0.0);
        for (offset, weight) in rows.weights.iter().enumerate() {
            read_row(rows.start + offset, &mut row);
            blurred.iter_mut().zip(&row).for_each(|(sum, luma)| *sum += weight * luma);
        }
        std::array::from_fn(|x| dot(&columns[x].weights, &blurred[columns[x].start..]))
    })
}

/// The weights that two box filters give the pixels around one sample point.
struct Taps {
    start: usize,
    weights: Vec<f32>,
}

impl Taps {
    fn new(length: usize, index: usize) -> Self {
        let size = length.div_ceil(2 * GRID);
        let ahead = size / 2 + 1;
        let window = |centre: usize| (centre + ahead).saturating_sub(size)..(centre + ahead).min(length);
        let outer = window((2 * index + 1) * length / (2 * GRID));
        let start = window(outer.start).start;
        let mut weights = vec![0.0; window(outer.end - 1).end - start];
        for inner in outer.clone().map(window) {
            let share = 1.0 / (outer.len() * inner.len()) as f32;
            inner.for_each(|at| weights[at - start] += share);
        }
        Self { start, weights }
    }
}

fn dot(a: &[f32], b: &[f32]) -> f32 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn bits(grid: &Grid) -> Pdq {
    let cosines: [[f32; GRID]; BANDS] = std::array::from_fn(|band| {
        std::array::from_fn(|at| (PI * ((band + 1) * (2 * at + 1)) as f32 / (2 * GRID) as f32).cos())
    });
    let mut spectrum = Vec::with_capacity(BANDS * BANDS);
    for vertical in &cosines {
        let mut line = [0.0; GRID];
        for (weight, row) in vertical.iter().zip(grid) {
            line.iter_mut().zip(row).for_each(|(sum, value)| *sum += weight * value);
        }
        spectrum.extend(cosines.iter().map(|horizontal| dot(horizontal, &line)));
    }
    let median = *spectrum.clone().select_nth_unstable_by(BANDS * BANDS / 2 - 1, f32::total_cmp).1;
    // Written as one number, with the lowest frequency in its lowest bit.
    let mut bytes = [0; 32];
    for (bit, value) in spectrum.iter().enumerate() {
        bytes[31 - bit / 8] |= u8::from(*value > median) << (bit % 8);
    }
    Pdq(bytes)
}

fn quality(grid: &Grid) -> u8 {
    let percent = |a: f32, b: f32| (((a - b) * 100.0 / 255.0) as i32).unsigned_abs();
    let across = grid.iter().flat_map(|row| row.windows(2).map(|pair| percent(pair[0], pair[1])));
    let down = grid.windows(2).flat_map(|rows| (0..GRID).map(|x| percent(rows[0][x], rows[1][x])));
    (across.chain(down).sum::<u32>() / 90).min(100) as u8
}
