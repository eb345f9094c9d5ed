//! Blurs a plane.

use crate::{
    lanes::{LANES, Lanes, blocks},
    plane::Plane,
    simd::vectorised,
};

/// Rows that are filtered together, since they are made from nearly the same ones.
const BAND: usize = 4;
const MOST_TAPS: usize = 9;

impl Plane {
    /// A Gaussian blur, for a `sigma` of up to about 3 pixels.
    pub fn blurred(&self, sigma: f32) -> Self {
        match (2.4 * sigma).ceil() as usize {
            ..=2 => self.filtered(gaussian::<3>(sigma)),
            3 => self.filtered(gaussian::<4>(sigma)),
            4 => self.filtered(gaussian::<5>(sigma)),
            5 => self.filtered(gaussian::<6>(sigma)),
            6 => self.filtered(gaussian::<7>(sigma)),
            _ => self.filtered(gaussian::<MOST_TAPS>(sigma)),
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
        if self.values.is_empty() {
            return self.clone();
        }
        // Repeating the last column changes nothing, and makes room for a vector.
        if width < LANES {
            let widened =
                Self::from_fn(LANES, self.height, |x, y| self.at(x.min(width - 1), y)).filtered(taps);
            return Self::from_fn(width, self.height, |x, y| widened.at(x, y));
        }
        let mut filtered = Self::unfilled(width, self.height);
        let mut lines = [(); BAND].map(|()| vec![0.0; width + 2 * reach]);
        vectorised(
            #[inline(always)]
            || {
                for (band, rows) in filtered.values.chunks_mut(BAND * width).enumerate() {
                    self.filter_down(&taps, band * BAND, &mut lines);
                    for (row, line) in rows.chunks_exact_mut(width).zip(&mut lines) {
                        let (first, last) = (line[reach], line[reach + width - 1]);
                        line[..reach].fill(first);
                        line[reach + width..][..reach].fill(last);
                        filter_across(&taps, line, row);
                    }
                }
            },
        );
        filtered
    }

    /// Each line gets a row, after a margin as wide as the taps reach.
    #[inline(always)]
    fn filter_down<const N: usize>(&self, taps: &[f32; N], top: usize, lines: &mut [Vec<f32>; BAND]) {
        let (width, reach, mut rows) = (self.width, N - 1, [self.row(0); BAND + 2 * MOST_TAPS]);
        for (at, row) in rows[..BAND + 2 * reach].iter_mut().enumerate() {
            *row = self.row((top + at).saturating_sub(reach).min(self.height - 1));
        }
        let lines = lines.each_mut().map(|line| &mut line[reach..][..width]);
        for x in blocks(width) {
            let mut values = [Lanes::ZERO; BAND + 2 * MOST_TAPS];
            for at in 0..BAND + 2 * reach {
                values[at] = Lanes::read(&rows[at][x..]);
            }
            for at in 0..BAND {
                weigh(
                    taps,
                    #[inline(always)]
                    |tap| values[at + tap],
                )
                .write(&mut lines[at][x..]);
            }
        }
    }
}

#[inline(always)]
fn filter_across<const N: usize>(taps: &[f32; N], line: &[f32], row: &mut [f32]) {
    for x in blocks(row.len()) {
        let values = &line[x..][..LANES + 2 * (N - 1)];
        weigh(
            taps,
            #[inline(always)]
            |tap| Lanes::read(&values[tap..]),
        )
        .write(&mut row[x..]);
    }
}

/// `values` are numbered from one end of the filter to the other.
#[inline(always)]
fn weigh<const N: usize>(taps: &[f32; N], values: impl Fn(usize) -> Lanes) -> Lanes {
    let mut sums = values(N - 1) * taps[0];
    #[expect(clippy::needless_range_loop, reason = "only this form is always unrolled")]
    for step in 1..N {
        sums = sums + (values(N - 1 - step) + values(N - 1 + step)) * taps[step];
    }
    sums
}

pub fn gaussian<const N: usize>(sigma: f32) -> [f32; N] {
    let taps: [f32; N] = std::array::from_fn(|step| (-((step * step) as f32) / (2.0 * sigma * sigma)).exp());
    let total = 2.0 * taps.iter().sum::<f32>() - taps[0];
    taps.map(|tap| tap / total)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_whole_blur_agrees_with_one_worked_out_at_each_pixel() {
        let taps = gaussian::<7>(2.1);
        for (width, height) in [(1, 1), (5, 30), (16, 3), (45, 18)] {
            let plane = Plane::from_fn(width, height, |x, y| ((x * 37 + y * y * 11) % 101) as f32);
            let singly = Plane::from_fn(width, height, |x, y| plane.filtered_at(&taps, x, y));
            let errors = plane.filtered(taps).zip(&singly, |a, b| (a - b).abs());
            assert!(errors.values.iter().all(|error| *error < 1e-3));
        }
    }
}
