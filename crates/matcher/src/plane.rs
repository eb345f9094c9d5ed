//! A grid of numbers, and the filters that run over it.

use std::cell::RefCell;

use image::GrayImage;

use crate::{
    lanes::{LANES, Lanes},
    simd::vectorised,
};

/// Values worked on together: four vectors of eight.
const WIDE: usize = 32;
/// Enough for the planes of one post, and small enough to leave idle on a thread.
const SPARE_BUFFERS: usize = 16;
const LARGEST_SPARE: usize = 200_000;

thread_local! {
    /// The allocator returns blocks this large to the system, and getting them back, a page fault
    /// at a time, would cost as much as the filters do.
    static SPARE: RefCell<Vec<Vec<f32>>> = const { RefCell::new(Vec::new()) };
}

#[derive(Clone, Debug)]
pub struct Plane {
    pub width: usize,
    pub height: usize,
    pub values: Vec<f32>,
}

impl Drop for Plane {
    fn drop(&mut self) {
        SPARE.with_borrow_mut(|spare| {
            if spare.len() < SPARE_BUFFERS && self.values.capacity() <= LARGEST_SPARE {
                spare.push(std::mem::take(&mut self.values));
            }
        });
    }
}

impl From<&GrayImage> for Plane {
    fn from(picture: &GrayImage) -> Self {
        Self::collect(
            picture.width() as usize,
            picture.height() as usize,
            picture.iter().map(|&luma| f32::from(luma)),
        )
    }
}

impl Plane {
    fn unfilled(width: usize, height: usize) -> Self {
        // The smallest that is large enough, since growing one copies it.
        let fit = |spare: &Vec<f32>| spare.capacity().wrapping_sub(width * height);
        let best = |spare: &mut Vec<Vec<f32>>| {
            Some(spare.swap_remove((0..spare.len()).min_by_key(|at| fit(&spare[*at]))?))
        };
        let mut values = SPARE.with_borrow_mut(best).unwrap_or_default();
        values.clear();
        values.reserve_exact(width * height);
        Self { width, height, values }
    }

    #[inline(always)]
    fn collect(width: usize, height: usize, values: impl Iterator<Item = f32>) -> Self {
        let mut plane = Self::unfilled(width, height);
        vectorised(
            #[inline(always)]
            || plane.values.extend(values),
        );
        plane
    }

    /// The pixels from one corner up to the other.
    pub fn part(picture: &GrayImage, [left, top]: [usize; 2], [right, bottom]: [usize; 2]) -> Self {
        let mut plane = Self::unfilled(right - left, bottom - top);
        for row in picture.chunks_exact(picture.width() as usize).take(bottom).skip(top) {
            plane.values.extend(row[left..right].iter().map(|&luma| f32::from(luma)));
        }
        plane
    }

    pub fn blank(width: usize, height: usize) -> Self {
        Self::collect(width, height, std::iter::repeat_n(0.0, width * height))
    }

    #[inline(always)]
    pub fn from_fn(width: usize, height: usize, mut value: impl FnMut(usize, usize) -> f32) -> Self {
        let mut plane = Self::unfilled(width, height);
        plane.values.resize(width * height, 0.0);
        vectorised(
            #[inline(always)]
            || {
                for (y, row) in plane.values.chunks_exact_mut(width.max(1)).enumerate() {
                    for (x, slot) in row.iter_mut().enumerate() {
                        *slot = value(x, y);
                    }
                }
            },
        );
        plane
    }

    #[inline(always)]
    pub fn row(&self, y: usize) -> &[f32] {
        &self.values[y * self.width..][..self.width]
    }

    #[inline(always)]
    pub fn at(&self, x: usize, y: usize) -> f32 {
        self.values[y * self.width + x]
    }

    /// The value at any point, where pixel `(0, 0)` spans 0 to 1. Past an edge, the edge's value.
    #[inline(always)]
    pub fn sample(&self, [x, y]: [f32; 2]) -> f32 {
        let ((left, right, across), (top, bottom, down)) = (between(x, self.width), between(y, self.height));
        let along = |y| self.at(left, y) + across * (self.at(right, y) - self.at(left, y));
        along(top) + down * (along(bottom) - along(top))
    }

    /// Whether a point lies inside, at least `margin` from every edge.
    #[inline(always)]
    pub fn holds(&self, [x, y]: [f32; 2], margin: f32) -> bool {
        (x > margin) & (y > margin) & (x < self.width as f32 - margin) & (y < self.height as f32 - margin)
    }

    pub fn map(&self, change: impl Fn(f32) -> f32) -> Self {
        Self::collect(self.width, self.height, self.values.iter().map(|&value| change(value)))
    }

    pub fn zip(&self, other: &Self, combine: impl Fn(f32, f32) -> f32) -> Self {
        Self::collect(
            self.width,
            self.height,
            self.values.iter().zip(&other.values).map(|(&a, &b)| combine(a, b)),
        )
    }

    /// Every second value of every second row.
    pub fn halved(&self) -> Self {
        Self::from_fn(self.width / 2, self.height / 2, |x, y| self.at(2 * x, 2 * y))
    }

    /// A Gaussian blur, for a `sigma` of up to about 3 pixels.
    pub fn blurred(&self, sigma: f32) -> Self {
        match (2.4 * sigma).ceil() as usize {
            ..=2 => self.filtered(gaussian::<3>(sigma)),
            3 => self.filtered(gaussian::<4>(sigma)),
            4 => self.filtered(gaussian::<5>(sigma)),
            5 => self.filtered(gaussian::<6>(sigma)),
            6 => self.filtered(gaussian::<7>(sigma)),
            _ => self.filtered(gaussian::<9>(sigma)),
        }
    }

    /// One value of a blur whose `taps` run from its centre outwards.
    #[inline(always)]
    pub fn filtered_at<const N: usize>(&self, taps: &[f32; N], x: usize, y: usize) -> f32 {
        const { assert!(2 * N <= LANES) };
        let (reach, mut sums) = (N - 1, Lanes::ZERO);
        for (at, row) in (0..=2 * reach).map(|at| (at, (y + at).saturating_sub(reach).min(self.height - 1))) {
            let row = self.row(row);
            let inside = x.checked_sub(reach).and_then(|left| row[left..].first_chunk());
            let values = match inside {
                Some(values) => Lanes(*values),
                None => Lanes::from_fn(|lane| row[(x + lane).saturating_sub(reach).min(self.width - 1)]),
            };
            sums = sums + values * taps[at.abs_diff(reach)];
        }
        (0..=2 * reach).map(|at| sums.0[at] * taps[at.abs_diff(reach)]).sum()
    }

    /// The mean of the 7 by 7 window around each value.
    pub fn window_means(&self) -> Self {
        self.filtered([1.0 / 7.0; 4])
    }

    /// A symmetric filter down and then across. `taps` runs from its centre outwards.
    fn filtered<const N: usize>(&self, taps: [f32; N]) -> Self {
        let (width, reach) = (self.width, N - 1);
        let mut filtered = Self::unfilled(width, self.height);
        let (mut line, mut output) = (vec![0.0; width + 2 * reach], vec![0.0; width]);
        vectorised(
            #[inline(always)]
            || {
                let (mut before, mut after) = ([&self.values[..]; N], [&self.values[..]; N]);
                for y in 0..self.height {
                    for step in 0..N {
                        (before[step], after[step]) =
                            (self.row(y.saturating_sub(step)), self.row((y + step).min(self.height - 1)));
                    }
                    weigh(&mut line[reach..][..width], before, after, taps);
                    let (first, last) = (line[reach], line[reach + width - 1]);
                    line[..reach].fill(first);
                    line[reach + width..].fill(last);
                    let (mut left, mut right) = ([&line[..]; N], [&line[..]; N]);
                    for step in 0..N {
                        (left[step], right[step]) = (&line[reach - step..], &line[reach + step..]);
                    }
                    weigh(&mut output, left, right, taps);
                    filtered.values.extend_from_slice(&output);
                }
            },
        );
        filtered
    }
}

/// The middle of a pixel. Going by way of `i32` takes one instruction instead of several.
#[inline(always)]
pub fn middle(x: usize, y: usize) -> [f32; 2] {
    [x as i32 as f32 + 0.5, y as i32 as f32 + 0.5]
}

/// The two pixels on either side of a position, and how far it is from the first to the second.
#[inline(always)]
pub fn between(position: f32, length: usize) -> (usize, usize, f32) {
    let position = (position - 0.5).clamp(0.0, (length as i32 - 1) as f32);
    let first = position as i32;
    (first as usize, (first as usize + 1).min(length - 1), position - first as f32)
}

/// Works a block at a time. The last block overlaps the one before, so that it is whole too.
#[inline(always)]
fn weigh<const N: usize>(output: &mut [f32], before: [&[f32]; N], after: [&[f32]; N], taps: [f32; N]) {
    let Some(last) = output.len().checked_sub(WIDE) else {
        return weigh_blocks::<N, 1>(output, before, after, taps, 0..output.len());
    };
    weigh_blocks::<N, WIDE>(output, before, after, taps, (0..last).step_by(WIDE));
    weigh_blocks::<N, WIDE>(output, before, after, taps, last..=last);
}

#[inline(always)]
fn weigh_blocks<const N: usize, const BLOCK: usize>(
    output: &mut [f32],
    before: [&[f32]; N],
    after: [&[f32]; N],
    taps: [f32; N],
    starts: impl Iterator<Item = usize>,
) {
    for start in starts {
        let (mut sums, centre) = ([0.0; BLOCK], &before[0][start..start + BLOCK]);
        for lane in 0..BLOCK {
            sums[lane] = taps[0] * centre[lane];
        }
        for step in 1..N {
            let (before, after) = (&before[step][start..start + BLOCK], &after[step][start..start + BLOCK]);
            for lane in 0..BLOCK {
                sums[lane] += taps[step] * (before[lane] + after[lane]);
            }
        }
        output[start..start + BLOCK].copy_from_slice(&sums);
    }
}

pub fn gaussian<const N: usize>(sigma: f32) -> [f32; N] {
    let taps: [f32; N] = std::array::from_fn(|step| (-((step * step) as f32) / (2.0 * sigma * sigma)).exp());
    let total = 2.0 * taps.iter().sum::<f32>() - taps[0];
    taps.map(|tap| tap / total)
}
