//! Turns coefficients into pixels, with one block in each lane.

use std::f32::consts::{PI, SQRT_2};

use crate::{
    lanes::{LANES, Lanes, whole},
    simd::vectorised,
};

pub const SIDE: usize = 8;

/// For each row and column of a block, its place in the order in which a file holds them.
const ZIGZAG: [[usize; SIDE]; SIDE] = [
    [0, 1, 5, 6, 14, 15, 27, 28],
    [2, 4, 7, 13, 16, 26, 29, 42],
    [3, 8, 12, 17, 25, 30, 41, 43],
    [9, 11, 18, 24, 31, 40, 44, 53],
    [10, 19, 23, 32, 39, 45, 52, 54],
    [20, 22, 33, 38, 46, 51, 55, 60],
    [21, 34, 37, 47, 50, 56, 59, 61],
    [35, 36, 48, 49, 57, 58, 62, 63],
];

/// What each coefficient is multiplied by: its quantisation step, and the factor that [`transform`] leaves out.
pub struct Steps([[f32; SIDE]; SIDE]);

impl Steps {
    pub fn new(zigzag: &[u8; SIDE * SIDE]) -> Self {
        let factors: [_; SIDE] =
            std::array::from_fn(
                |band| if band == 0 { 1.0 } else { SQRT_2 * (band as f32 * PI / 16.0).cos() },
            );
        Self(std::array::from_fn(|y| {
            std::array::from_fn(|x| f32::from(zigzag[ZIGZAG[y][x]]) * factors[x] * factors[y] / 8.0)
        }))
    }
}

/// Side by side in the picture.
#[derive(Clone)]
#[repr(align(64))]
pub struct Blocks([[i16; LANES]; SIDE * SIDE]);

impl Blocks {
    pub const EMPTY: Self = Self([[0; LANES]; SIDE * SIDE]);

    #[inline(always)]
    pub fn set(&mut self, lane: usize, place: usize, value: i16) {
        self.0[place][lane] = value;
    }

    /// Row by row.
    pub fn pixels(&self, Steps(steps): &Steps) -> [[u8; LANES * SIDE]; SIDE] {
        vectorised(
            #[inline(always)]
            || {
                let mut columns = [[Lanes::ZERO; SIDE]; SIDE];
                for (x, column) in columns.iter_mut().enumerate() {
                    for lane in 0..LANES {
                        let values = transform(
                            #[inline(always)]
                            |y| f32::from(self.0[ZIGZAG[y][x]][lane]) * steps[y][x],
                        );
                        for (slots, value) in column.iter_mut().zip(values) {
                            slots.0[lane] = value;
                        }
                    }
                }
                let mut rows = [[0; LANES * SIDE]; SIDE];
                for (y, row) in rows.iter_mut().enumerate() {
                    for (lane, pixels) in row.as_chunks_mut::<SIDE>().0.iter_mut().enumerate() {
                        let values = transform(
                            #[inline(always)]
                            |x| columns[x][y].0[lane],
                        );
                        for (half, values) in pixels.as_chunks_mut().0.iter_mut().zip(values.as_chunks().0) {
                            *half = bytes(values);
                        }
                    }
                }
                rows
            },
        )
    }
}

/// Put together as one number, which is as wide as a lane.
#[inline(always)]
fn bytes(values: &[f32; 4]) -> [u8; 4] {
    let byte = |at: usize| whole((values[at] + 128.0).clamp(0.0, 255.0)) << (8 * at);
    (byte(0) | byte(1) | byte(2) | byte(3)).to_le_bytes()
}

/// The inverse cosine transform of Arai, Agui and Nakajima, which needs only five products.
#[inline(always)]
fn transform(band: impl Fn(usize) -> f32) -> [f32; SIDE] {
    /// Twice the cosine and twice the sine of a sixteenth of a turn.
    const COS: f32 = 1.847_759;
    const SIN: f32 = 0.765_366_85;
    let ((sum_04, gap_04), (sum_26, gap_26)) = (butterfly(band(0), band(4)), butterfly(band(2), band(6)));
    let ((even_0, even_3), (even_1, even_2)) =
        (butterfly(sum_04, sum_26), butterfly(gap_04, gap_26 * SQRT_2 - sum_26));

    let ((sum_17, gap_17), (sum_53, gap_53)) = (butterfly(band(1), band(7)), butterfly(band(5), band(3)));
    let shared = (gap_53 + gap_17) * COS;
    let odd_0 = sum_17 + sum_53;
    let odd_1 = shared - gap_53 * (COS + SIN) - odd_0;
    let odd_2 = (sum_17 - sum_53) * SQRT_2 - odd_1;
    let odd_3 = shared - gap_17 * (COS - SIN) - odd_2;

    let (a, b) = (butterfly(even_0, odd_0), butterfly(even_1, odd_1));
    let (c, d) = (butterfly(even_2, odd_2), butterfly(even_3, odd_3));
    [a.0, b.0, c.0, d.0, d.1, c.1, b.1, a.1]
}

#[inline(always)]
fn butterfly(a: f32, b: f32) -> (f32, f32) {
    (a + b, a - b)
}
