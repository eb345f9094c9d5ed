//! Finds blobs: places where the difference between two blurs beats all its neighbours in position and in size.

use super::octave::{Octave, STEPS};
use crate::simd::vectorised;

/// In grey levels. Under this, a blob is as likely to be JPEG's doing.
const FAINTEST: f32 = 0.6;
/// A blob much longer than it is wide is a line, along which its centre could be anywhere.
const LONGEST: f32 = 12.0;
/// Pixels searched at a time: few enough for their differences to stay in the nearest cache.
const STRETCH: usize = 2048;

#[derive(Clone, Copy)]
pub struct Blob {
    pub centre: [f32; 2],
    /// Which of the octave's blurs, and how far towards the next.
    pub step: f32,
    pub contrast: f32,
}

pub fn find(octave: &Octave) -> Vec<Blob> {
    let (width, mut found) = (octave.width(), Vec::new());
    for step in 1..=STEPS {
        let peaks = peaks(octave, step);
        vectorised(
            #[inline(always)]
            || {
                for (x, y) in peaks.iter().map(|at| (at % width as u32, at / width as u32)) {
                    if (1..width - 1).contains(&(x as usize)) {
                        found.extend(blob_at(octave, step, x as usize, y as usize));
                    }
                }
            },
        );
    }
    found
}

/// The pixels whose difference beats the eight around it and the finer one. The rows are taken as one long line, so
/// the first and the last column are among them, wrongly.
fn peaks(octave: &Octave, step: usize) -> Vec<u32> {
    let [finer, fine, coarse] = [step - 1, step, step + 1].map(|step| &octave.levels[step].values[..]);
    let (reach, mut peaks) = (octave.width() + 1, Vec::new());
    let (mut differences, mut marks) = (vec![0.0; STRETCH + 2 * reach], [0; STRETCH]);
    vectorised(
        #[inline(always)]
        || {
            for start in (reach..fine.len() - reach).step_by(STRETCH) {
                let pairs = fine[start - reach..].iter().zip(&coarse[start - reach..]);
                for (difference, (fine, coarse)) in differences.iter_mut().zip(pairs) {
                    *difference = fine - coarse;
                }
                let (used, unused) = marks.split_at_mut(STRETCH.min(fine.len() - reach - start));
                mark(&differences, octave.width(), [&finer[start..], &fine[start..]], used);
                unused.fill(0);
                for (marks, first) in marks.as_chunks::<64>().0.iter().zip((start as u32..).step_by(64)) {
                    let mut marks = packed(marks);
                    while marks != 0 {
                        peaks.push(first + marks.trailing_zeros());
                        marks &= marks - 1;
                    }
                }
            }
        },
    );
    peaks
}

/// `differences` begin a row and a pixel before the first mark.
#[inline(always)]
fn mark(differences: &[f32], width: usize, [finer, fine]: [&[f32]; 2], marks: &mut [u8]) {
    let length = marks.len();
    let shifted = |row: usize, column: usize| &differences[row * width + column..][..length];
    let around = [
        shifted(0, 0),
        shifted(0, 1),
        shifted(0, 2),
        shifted(1, 0),
        shifted(1, 2),
        shifted(2, 0),
        shifted(2, 1),
        shifted(2, 2),
    ];
    let (centre, finer, fine) = (shifted(1, 1), &finer[..length], &fine[..length]);
    for at in 0..length {
        let (mut highest, mut lowest) = (FAINTEST, -FAINTEST);
        for row in around {
            highest = if highest > row[at] { highest } else { row[at] };
            lowest = if lowest < row[at] { lowest } else { row[at] };
        }
        let (value, finer) = (centre[at], finer[at] - fine[at]);
        marks[at] = u8::from(((value >= highest) | (value <= lowest)) & ((value - finer) * value > 0.0));
    }
}

/// A bit for each mark.
#[inline(always)]
fn packed(marks: &[u8; 64]) -> u64 {
    // The product has the lowest bits of all eight bytes in its highest.
    let byte = |marks: &[u8; 8]| u64::from_le_bytes(*marks).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    marks.as_chunks().0.iter().rev().fold(0, |bits, marks| bits << 8 | byte(marks))
}

#[inline(always)]
fn blob_at(octave: &Octave, step: usize, x: usize, y: usize) -> Option<Blob> {
    let (fine, coarse) = (&octave.levels[step], &octave.levels[step + 1]);
    let row = |y: usize| {
        let (fine, coarse) = (&fine.row(y)[x - 1..x + 2], &coarse.row(y)[x - 1..x + 2]);
        [fine[0] - coarse[0], fine[1] - coarse[1], fine[2] - coarse[2]]
    };
    let ([up_left, up, up_right], [left, value, right], [down_left, down, down_right]) =
        (row(y - 1), row(y), row(y + 1));
    let (xx, yy) = (left + right - 2.0 * value, up + down - 2.0 * value);
    let xy = (down_right + up_left - up_right - down_left) / 4.0;
    let curvature = xx * yy - xy * xy;
    if curvature * (LONGEST + 1.0).powi(2) <= (xx + yy).powi(2) * LONGEST {
        return None;
    }
    let (finer, coarser) = (octave.difference(step - 1, x, y), octave.difference(step + 1, x, y));
    if (value - coarser) * value <= 0.0 {
        return None;
    }
    // The peak of the parabola through the neighbours lies between pixels and between blurs.
    let (dx, dy) = ((right - left) / 2.0, (down - up) / 2.0);
    let shift = [xy * dy - yy * dx, xy * dx - xx * dy].map(|shift| (shift / curvature).clamp(-1.0, 1.0));
    let step = step as f32 + (finer - coarser) / (2.0 * (finer + coarser - 2.0 * value));
    Some(Blob { centre: [x as f32 + shift[0], y as f32 + shift[1]], step, contrast: value })
}

/// So many of each square cell, cell by cell.
pub fn strongest(blobs: &[Blob], cell: f32, per_cell: usize) -> Vec<Blob> {
    // Its cell, how faint it is and its number, in one integer, which sorts fastest.
    let rank = |(blob, number): (&Blob, u64)| {
        let [x, y] = blob.centre.map(|position| u64::from((position / cell) as u8));
        x << 56 | y << 48 | u64::from(!blob.contrast.abs().to_bits() >> 4) << 20 | number
    };
    let mut ranked: Vec<_> = blobs.iter().zip(0..1 << 20).map(rank).collect();
    ranked.sort_unstable();
    let cells = ranked.chunk_by(|a, b| a >> 48 == b >> 48);
    cells.flat_map(|cell| cell.iter().take(per_cell)).map(|rank| blobs[(rank % (1 << 20)) as usize]).collect()
}
