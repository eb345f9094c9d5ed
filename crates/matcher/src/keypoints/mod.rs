//! Keypoints: the centres of light and dark blobs at every size, each with codes for what
//! surrounds it. The same blobs are found however a picture is cropped, framed, scaled or turned.

mod blobs;
pub mod code;
mod disc;
mod octave;
mod patch;
mod turning;
pub mod view;

use code::Code;
use octave::Octave;
use patch::Patches;

use crate::{lanes::LANES, plane::Plane};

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

/// Each blob gives one with an upright code, and then up to two with turning codes.
pub fn detect(plane: &Plane, density: Density) -> Vec<Keypoint> {
    let (mut keypoints, mut pixel, mut cells) = (Vec::new(), 1.0, FIRST_CELLS.into_iter());
    let mut next = Octave::first(plane);
    while let Some(octave) = next {
        let cell = cells.next().unwrap_or(SMALLEST_CELL);
        for blobs in blobs::strongest(&blobs::find(&octave), cell, density.blobs_a_cell).chunks(LANES) {
            let patches = Patches::around(&octave, blobs);
            let upright = patches.upright_codes();
            let turning = if pixel > 1.0 || density.turns_the_smallest {
                turning::codes(&patches, density.runner_up)
            } else {
                Default::default()
            };
            for ((blob, code), turning) in blobs.iter().zip(upright).zip(turning) {
                let (centre, size) =
                    (blob.centre.map(|at| at * pixel + 0.5), octave::blur(blob.step) * pixel);
                keypoints.push(Keypoint { centre, size, lean: None, code });
                for (lean, code) in turning.into_iter().flatten() {
                    keypoints.push(Keypoint { centre, size, lean: Some(lean), code });
                }
            }
        }
        (next, pixel) = (octave.next(), 2.0 * pixel);
    }
    keypoints
}
