//! Makes each value of a new plane from the pixels around its place, with weights that the caller chooses.

use std::ops::Range;

use crate::{
    lanes::{LANES, Lanes},
    plane::Plane,
    simd::vectorised,
};

/// For each new row or column, the first old one that it is made from, and the weights of those.
#[derive(Default)]
pub struct Taps {
    runs: Vec<(usize, Range<usize>)>,
    weights: Vec<f32>,
}

impl Taps {
    /// Linear interpolation, widened when shrinking so that every pixel counts.
    pub fn triangles(from: usize, to: usize) -> Self {
        let (scale, mut taps) = (from as f32 / to as f32, Self::default());
        let reach = scale.max(1.0);
        for index in 0..to {
            let centre = (index as f32 + 0.5) * scale - 0.5;
            let pixels = (centre - reach + 1.0) as usize..((centre + reach) as usize + 1).min(from);
            let weight = |pixel: usize| reach - (pixel as f32 - centre).abs();
            let total: f32 = pixels.clone().map(weight).sum();
            taps.push(pixels.start, pixels.map(|pixel| weight(pixel) / total));
        }
        taps
    }

    pub fn push(&mut self, start: usize, weights: impl IntoIterator<Item = f32>) {
        let first = self.weights.len();
        self.weights.extend(weights);
        self.runs.push((start, first..self.weights.len()));
    }

    #[inline(always)]
    fn of(&self, index: usize) -> impl Iterator<Item = (usize, f32)> {
        let (start, weights) = &self.runs[index];
        (*start..).zip(self.weights[weights.clone()].iter().copied())
    }
}

/// Of pixels in rows of `width`. Only whole rows can be added with vector instructions, so each band of new rows is
/// turned on its side for the pass across.
pub fn resample<T: Copy + Into<f32>>(pixels: &[T], width: usize, columns: &Taps, rows: &Taps) -> Plane {
    let mut plane = Plane::unfilled(columns.runs.len(), rows.runs.len());
    let [mut wide, mut narrow] = [width, plane.width].map(|width| [(); 2].map(|()| vec![0.0; LANES * width]));
    vectorised(
        #[inline(always)]
        || {
            for top in (0..plane.height).step_by(LANES) {
                wide[0].fill(0.0);
                for (sums, row) in wide[0].chunks_exact_mut(width).zip(top..plane.height) {
                    for (y, weight) in rows.of(row) {
                        for (sum, pixel) in sums.iter_mut().zip(&pixels[y * width..]) {
                            *sum += (*pixel).into() * weight;
                        }
                    }
                }
                let old = rows_to_columns(&mut wide).as_chunks().0;
                for (column, new) in narrow[0].as_chunks_mut().0.iter_mut().enumerate() {
                    let mut sums = Lanes::ZERO;
                    for (x, weight) in columns.of(column) {
                        sums = sums + Lanes(old[x]) * weight;
                    }
                    *new = sums.0;
                }
                let length = LANES.min(plane.height - top) * plane.width;
                plane.values[top * plane.width..][..length]
                    .copy_from_slice(&columns_to_rows(&mut narrow)[..length]);
            }
        },
    );
    plane
}

/// Interleaving the two halves of 16 rows, four times over, leaves them column by column. The second buffer is spare.
#[inline(always)]
fn rows_to_columns([band, spare]: &mut [Vec<f32>; 2]) -> &[f32] {
    for _ in 0..LANES.ilog2() {
        let (upper, lower) = band.split_at(band.len() / 2);
        for ((pair, upper), lower) in spare.as_chunks_mut().0.iter_mut().zip(upper).zip(lower) {
            *pair = [*upper, *lower];
        }
        std::mem::swap(band, spare);
    }
    band
}

#[inline(always)]
fn columns_to_rows([band, spare]: &mut [Vec<f32>; 2]) -> &[f32] {
    for _ in 0..LANES.ilog2() {
        let (upper, lower) = spare.split_at_mut(band.len() / 2);
        for ((pair, upper), lower) in band.as_chunks().0.iter().zip(upper).zip(lower) {
            [*upper, *lower] = *pair;
        }
        std::mem::swap(band, spare);
    }
    band
}
