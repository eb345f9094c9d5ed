//! Linear least squares in a handful of unknowns.

pub struct LeastSquares<const N: usize> {
    products: [[f64; N]; N],
    sums: [f64; N],
}

impl<const N: usize> LeastSquares<N> {
    pub fn new() -> Self {
        Self { products: [[0.0; N]; N], sums: [0.0; N] }
    }

    /// Asks that the unknowns times `factors` add up to `value`.
    #[inline(always)]
    pub fn observe(&mut self, factors: [f32; N], value: f32, weight: f32) {
        let factors = factors.map(f64::from);
        for ((row, sum), factor) in self.products.iter_mut().zip(&mut self.sums).zip(factors) {
            let weighted = factor * f64::from(weight);
            row.iter_mut().zip(factors).for_each(|(product, other)| *product += weighted * other);
            *sum += weighted * f64::from(value);
        }
    }

    /// `None` if the observations leave an unknown open. The matrix is symmetric and positive, so
    /// elimination needs no pivoting.
    pub fn solve(mut self) -> Option<[f32; N]> {
        for column in 0..N {
            let (pivot_row, pivot_sum) = (self.products[column], self.sums[column]);
            let pivot = Some(pivot_row[column]).filter(|pivot| *pivot > 1e-9)?;
            for row in (0..N).filter(|row| *row != column) {
                let share = self.products[row][column] / pivot;
                self.products[row]
                    .iter_mut()
                    .zip(pivot_row)
                    .for_each(|(value, other)| *value -= share * other);
                self.sums[row] -= share * pivot_sum;
            }
        }
        Some(std::array::from_fn(|row| (self.sums[row] / self.products[row][row]) as f32))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_fits_a_line_but_not_through_one_point() {
        let fit = |points: &[(f32, f32)]| {
            let mut line = LeastSquares::new();
            points.iter().for_each(|&(x, y)| line.observe([x, 1.0], y, 1.0));
            line.solve()
        };
        assert_eq!(fit(&[(0.0, 1.0), (1.0, 3.0), (2.0, 5.0)]), Some([2.0, 1.0]));
        assert_eq!(fit(&[(1.0, 3.0)]), None);
    }
}
