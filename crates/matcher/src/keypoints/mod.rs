//! Keypoints: the centres of light and dark blobs at every size, each with codes for what
//! surrounds it. The same blobs are found however a picture is cropped, framed, scaled or turned.

pub mod code;
mod patch;
mod turning;
pub mod view;

use code::Code;
use patch::Patch;

use crate::{
    plane::{Plane, gaussian},
    simd::vectorised,
};

/// Blurs an octave, and the first of them in pixels.
const STEPS: usize = 3;
const FIRST_BLUR: f32 = 1.1;
/// What resizing has left in the plane already.
const RESIZING_BLUR: f32 = 0.45;
/// In grey levels. Under this, a blob is as likely to be JPEG's doing.
const FAINTEST: f32 = 0.6;
/// A blob much longer than it is wide is a line, along which its centre could be anywhere.
const LONGEST: f32 = 12.0;
const SMALLEST_OCTAVE: usize = 10;
/// The side of a neighbourhood in the first octaves' pixels, and in the others'. Large blobs are
/// few, and are all that a small screenshot shares with its original, so more of them are kept.
const FIRST_CELLS: [f32; 2] = [26.0, 18.0];
const SMALLEST_CELL: f32 = 11.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Keypoint {
    /// In the pixels of the plane in which it was found.
    pub centre: [f32; 2],
    pub size: f32,
    /// The direction from which its code was read, in turns. `None` for an upright code.
    pub lean: Option<f32>,
    pub code: Code,
}

/// How many keypoints to make.
#[derive(Clone, Copy)]
pub struct Density {
    /// Only the strongest blobs of each neighbourhood are kept, so that loud text in one corner cannot
    /// crowd out a faint picture in another.
    pub blobs_a_cell: usize,
    /// A blob's second lean gets a code too if it is this share of its first.
    pub runner_up: f32,
    /// Whether the first octave's blobs, which are half of all, get turning codes too.
    pub turns_the_smallest: bool,
}

struct Blob {
    centre: [f32; 2],
    /// Which of the octave's blurs, and how far towards the next.
    step: f32,
    contrast: f32,
}

/// Each blob gives one with an upright code, and then up to two with turning codes.
pub fn detect(plane: &Plane, density: Density) -> Vec<Keypoint> {
    let blur = |step: f32| FIRST_BLUR * (step / STEPS as f32).exp2();
    let further_blur = |step: usize| (blur(step as f32 + 1.0).powi(2) - blur(step as f32).powi(2)).sqrt();
    let last_blur = gaussian(further_blur(STEPS + 1));
    let mut base = plane.blurred((FIRST_BLUR.powi(2) - RESIZING_BLUR.powi(2)).sqrt());
    let (mut keypoints, mut pixel, mut cells) = (Vec::new(), 1.0, FIRST_CELLS.into_iter());
    while base.width.min(base.height) >= SMALLEST_OCTAVE {
        let mut levels = vec![base];
        for step in 0..=STEPS {
            levels.push(levels[step].blurred(further_blur(step)));
        }
        let cell = cells.next().unwrap_or(SMALLEST_CELL);
        let blobs = blobs(&levels, &last_blur);
        vectorised(
            #[inline(always)]
            || {
                for blob in strongest(&blobs, cell, density.blobs_a_cell) {
                    let (size, level) = (blur(blob.step), &levels[(blob.step + 0.5) as usize]);
                    let patch =
                        Patch::around(level, blob.centre.map(|at| at + 0.5), size, blob.contrast > 0.0);
                    let (centre, size) = (blob.centre.map(|at| at * pixel + 0.5), size * pixel);
                    keypoints.push(Keypoint { centre, size, lean: None, code: patch.upright_code() });
                    if pixel == 1.0 && !density.turns_the_smallest {
                        continue;
                    }
                    turning::codes(&patch, density.runner_up, |lean, code| {
                        keypoints.push(Keypoint { centre, size, lean: Some(lean), code });
                    });
                }
            },
        );
        (base, pixel) = (levels[STEPS].halved(), 2.0 * pixel);
    }
    keypoints
}

/// Places where the difference between two blurs beats all its neighbours in position and in size. The widest
/// blur is needed at so few places that it is worked out only there, with the taps `last_blur`.
fn blobs(levels: &[Plane], last_blur: &[f32; 7]) -> Vec<Blob> {
    let (width, height) = (levels[0].width, levels[0].height);
    let (mut found, mut marks) = (Vec::new(), vec![0u8; width.next_multiple_of(8)]);
    let mut rows = [(); 3].map(|()| vec![0.0; width]);
    vectorised(
        #[inline(always)]
        || {
            for step in 1..=STEPS {
                for y in 0..height {
                    rows.rotate_left(1);
                    let pairs = levels[step].row(y).iter().zip(levels[step + 1].row(y));
                    rows[2]
                        .iter_mut()
                        .zip(pairs)
                        .for_each(|(difference, (fine, coarse))| *difference = fine - coarse);
                    if y < 2 {
                        continue;
                    }
                    mark_peaks(&rows, &mut marks);
                    for (eighth, marks) in marks.as_chunks::<8>().0.iter().enumerate() {
                        let mut marks = u64::from_le_bytes(*marks);
                        while marks != 0 {
                            found.extend(blob_at(
                                levels,
                                last_blur,
                                step,
                                8 * eighth + marks.trailing_zeros() as usize / 8 + 1,
                                y - 1,
                            ));
                            marks &= marks - 1;
                        }
                    }
                }
            }
        },
    );
    found
}

/// Marks the values of the middle row, from its second on, that beat the eight around them.
#[inline(always)]
fn mark_peaks(rows: &[Vec<f32>; 3], marks: &mut [u8]) {
    let length = rows[0].len() - 2;
    let shifted = |row: usize, shift: usize| &rows[row][shift..][..length];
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
    let (centre, marks) = (shifted(1, 1), &mut marks[..length]);
    for x in 0..length {
        let (mut highest, mut lowest) = (FAINTEST, -FAINTEST);
        for row in around {
            highest = if row[x] > highest { row[x] } else { highest };
            lowest = if row[x] < lowest { row[x] } else { lowest };
        }
        marks[x] = u8::from(centre[x] >= highest) | u8::from(centre[x] <= lowest);
    }
}

#[inline(always)]
fn blob_at(levels: &[Plane], last_blur: &[f32; 7], step: usize, x: usize, y: usize) -> Option<Blob> {
    let at = |step: usize, x, y| levels[step].at(x, y) - levels[step + 1].at(x, y);
    let (value, finer, next) = (at(step, x, y), at(step - 1, x, y), &levels[step + 1]);
    if (value - finer) * value <= 0.0 {
        return None;
    }
    let coarser =
        if step < STEPS { at(step + 1, x, y) } else { next.at(x, y) - next.filtered_at(last_blur, x, y) };
    if (value - coarser) * value <= 0.0 {
        return None;
    }
    let [left, right, up, down] =
        [(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)].map(|(x, y)| at(step, x, y));
    let (xx, yy) = (left + right - 2.0 * value, up + down - 2.0 * value);
    let xy =
        (at(step, x + 1, y + 1) + at(step, x - 1, y - 1) - at(step, x + 1, y - 1) - at(step, x - 1, y + 1))
            / 4.0;
    let curvature = xx * yy - xy * xy;
    if curvature * (LONGEST + 1.0).powi(2) <= (xx + yy).powi(2) * LONGEST {
        return None;
    }
    // The peak of the parabola through the neighbours lies between pixels and between blurs.
    let (dx, dy) = ((right - left) / 2.0, (down - up) / 2.0);
    let shift = [xy * dy - yy * dx, xy * dx - xx * dy].map(|shift| (shift / curvature).clamp(-1.0, 1.0));
    let step = step as f32 + (finer - coarser) / (2.0 * (finer + coarser - 2.0 * value));
    Some(Blob { centre: [x as f32 + shift[0], y as f32 + shift[1]], step, contrast: value })
}

fn strongest(blobs: &[Blob], cell: f32, per_cell: usize) -> Vec<&Blob> {
    // Its cell, how faint it is and its number, in one integer, which sorts fastest.
    let rank = |(blob, number): (&Blob, u64)| {
        let [x, y] = blob.centre.map(|position| u64::from((position / cell) as u8));
        x << 56 | y << 48 | u64::from(!blob.contrast.abs().to_bits() >> 4) << 20 | number
    };
    let mut ranked: Vec<_> = blobs.iter().zip(0..1 << 20).map(rank).collect();
    ranked.sort_unstable();
    let cells = ranked.chunk_by(|a, b| a >> 48 == b >> 48);
    cells
        .flat_map(|cell| cell.iter().take(per_cell))
        .map(|rank| &blobs[(rank % (1 << 20)) as usize])
        .collect()
}
