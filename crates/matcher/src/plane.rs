//! A grid of numbers.

use std::cell::RefCell;

use image::GrayImage;

use crate::simd::vectorised;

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
    /// Its values are left over from another plane, and are all to be overwritten.
    pub fn unfilled(width: usize, height: usize) -> Self {
        // The smallest that is large enough, since growing one copies it.
        let fit = |spare: &Vec<f32>| spare.capacity().wrapping_sub(width * height);
        let best = |spare: &mut Vec<Vec<f32>>| {
            Some(spare.swap_remove((0..spare.len()).min_by_key(|at| fit(&spare[*at]))?))
        };
        let mut values = SPARE.with_borrow_mut(best).unwrap_or_default();
        values.reserve_exact((width * height).saturating_sub(values.len()));
        values.resize(width * height, 0.0);
        Self { width, height, values }
    }

    #[inline(always)]
    fn collect(width: usize, height: usize, values: impl Iterator<Item = f32>) -> Self {
        let mut plane = Self::unfilled(width, height);
        vectorised(
            #[inline(always)]
            || plane.values.iter_mut().zip(values).for_each(|(slot, value)| *slot = value),
        );
        plane
    }

    /// The pixels from one corner up to the other.
    pub fn part(picture: &GrayImage, [left, top]: [usize; 2], [right, bottom]: [usize; 2]) -> Self {
        let mut plane = Self::unfilled(right - left, bottom - top);
        for (slots, row) in plane.rows_mut().zip(picture.chunks_exact(picture.width() as usize).skip(top)) {
            slots.iter_mut().zip(&row[left..right]).for_each(|(slot, &luma)| *slot = luma.into());
        }
        plane
    }

    pub fn blank(width: usize, height: usize) -> Self {
        let mut plane = Self::unfilled(width, height);
        plane.values.fill(0.0);
        plane
    }

    #[inline(always)]
    pub fn from_fn(width: usize, height: usize, mut value: impl FnMut(usize, usize) -> f32) -> Self {
        let mut plane = Self::unfilled(width, height);
        vectorised(
            #[inline(always)]
            || {
                for (y, row) in plane.rows_mut().enumerate() {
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
    pub fn rows_mut(&mut self) -> impl Iterator<Item = &mut [f32]> {
        self.values.chunks_exact_mut(self.width.max(1))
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
        let mut half = Self::unfilled(self.width / 2, self.height / 2);
        for (y, row) in half.rows_mut().enumerate() {
            row.iter_mut().zip(self.row(2 * y).as_chunks().0).for_each(|(slot, [value, _])| *slot = *value);
        }
        half
    }
}

/// The middle of a pixel. Going by way of `i32` takes one instruction instead of several.
#[inline(always)]
pub fn middle(x: usize, y: usize) -> [f32; 2] {
    [x as i32 as f32 + 0.5, y as i32 as f32 + 0.5]
}

/// The two pixels on either side of a position, and how far it is from the first to the second.
#[inline(always)]
fn between(position: f32, length: usize) -> (usize, usize, f32) {
    let position = (position - 0.5).clamp(0.0, (length as i32 - 1) as f32);
    let first = position as i32;
    (first as usize, (first as usize + 1).min(length - 1), position - first as f32)
}
