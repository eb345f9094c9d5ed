//! Where each picture has shapes, and where they are the same. A straight line is no shape: any two tables or
//! charts can be laid over each other so that some of their lines agree.

use super::difference::Difference;
use crate::plane::Plane;

/// The side of a cell, in pixels.
const CELL: usize = 6;
/// A window at most this unlike shows the same thing in both.
pub const ALIKE: f32 = 0.25;
/// In a shape, the detail changes in every direction: by this much, in squared grey levels a pixel, and by this
/// share of how it changes in its main direction.
const FAINTEST: f32 = 1.0;
const ROUNDNESS: f32 = 0.15;

#[derive(Clone, Copy, Default)]
pub struct Count {
    pub listed: usize,
    pub posted: usize,
    /// Of the listed ones.
    pub alike: usize,
}

impl Count {
    pub fn of(counts: &[Self]) -> Self {
        counts.iter().fold(Self::default(), |sum, each| sum.and(*each))
    }

    fn and(self, other: Self) -> Self {
        Self {
            listed: self.listed + other.listed,
            posted: self.posted + other.posted,
            alike: self.alike + other.alike,
        }
    }

    pub fn share_alike(self) -> f32 {
        self.alike as f32 / self.listed.max(1) as f32
    }
}

/// The cells with a shape, in each column and each row of the listed picture.
pub struct Shapes {
    pub columns: Vec<Count>,
    pub rows: Vec<Count>,
}

impl Shapes {
    pub fn of(Difference { unlikeness, details: [ours, theirs], .. }: &Difference) -> Self {
        let [mut columns, mut rows] =
            [ours.width, ours.height].map(|side| vec![Count::default(); (side - 2) / CELL]);
        for (row, top) in rows.iter_mut().zip((1..).step_by(CELL)) {
            for (column, left) in columns.iter_mut().zip((1..).step_by(CELL)) {
                let [listed, posted] = [ours, theirs].map(|detail| has_shape(detail, left, top));
                let alike = listed && unlikeness.at(left + CELL / 2, top + CELL / 2) <= ALIKE;
                let cell = Count { listed: listed.into(), posted: posted.into(), alike: alike.into() };
                (*row, *column) = (row.and(cell), column.and(cell));
            }
        }
        Self { columns, rows }
    }

    pub fn total(&self) -> Count {
        Count::of(&self.rows)
    }
}

fn has_shape(detail: &Plane, left: usize, top: usize) -> bool {
    let (mut xx, mut xy, mut yy) = (0.0, 0.0, 0.0);
    for y in top..top + CELL {
        let (above, row, below) = (detail.row(y - 1), detail.row(y), detail.row(y + 1));
        for x in left..left + CELL {
            let (dx, dy) = ((row[x + 1] - row[x - 1]) / 2.0, (below[x] - above[x]) / 2.0);
            (xx, xy, yy) = (xx + dx * dx, xy + dx * dy, yy + dy * dy);
        }
    }
    let (mean, spread) = ((xx + yy) / 2.0, (((xx - yy) / 2.0).powi(2) + xy * xy).sqrt());
    mean - spread > (FAINTEST * (CELL * CELL) as f32).max(ROUNDNESS * (mean + spread))
}
