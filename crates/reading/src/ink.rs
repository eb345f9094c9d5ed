//! Prepares a picture for a reader that expects dark print on white paper.

use ethos_matcher::resize;
use image::{GrayImage, Luma};

/// Small print needs the first, and the time grows with the second.
const PIXELS: (f32, f32) = (1_000_000.0, 1_700_000.0);
const MOST_ENLARGED: f32 = 2.0;
const LONGEST_SIDE: f32 = 6000.0;
/// The background is the median of the cells this near, each of this many pixels across. Letters cover under half of that.
const CELL: u32 = 6;
const REACH: u32 = 5;
/// So many grey levels from the background are noise, and from so many on it is black.
const FAINTEST: f32 = 10.0;
const BLACKEST: f32 = 110.0;

pub fn at_reading_size(picture: &GrayImage) -> GrayImage {
    let (width, height) = (picture.width() as f32, picture.height() as f32);
    let scale = ((width * height).clamp(PIXELS.0, PIXELS.1) / (width * height)).sqrt();
    let side = |side: f32| {
        (side * scale.min(MOST_ENLARGED).min(LONGEST_SIDE / width.max(height))).round().max(1.0) as usize
    };
    resize(picture, side(width), side(height))
}

/// Ink is whatever differs from its surroundings, so light letters on a dark screen come out dark too.
pub fn dark_on_white(picture: &GrayImage) -> GrayImage {
    let (width, height) = picture.dimensions();
    let cells =
        GrayImage::from_fn(width.div_ceil(CELL), height.div_ceil(CELL), |x, y| picture[(x * CELL, y * CELL)]);
    let mut near = Vec::new();
    let medians = GrayImage::from_fn(cells.width(), cells.height(), |x, y| {
        let around = |at: u32, side: u32| at.saturating_sub(REACH)..side.min(at + REACH + 1);
        near.clear();
        around(y, cells.height())
            .for_each(|y| near.extend(around(x, cells.width()).map(|x| cells[(x, y)][0])));
        let middle = near.len() / 2;
        Luma([*near.select_nth_unstable(middle).1])
    });
    let mut page = resize(&medians, width as usize, height as usize);
    for (background, value) in page.iter_mut().zip(picture.iter()) {
        let ink = (f32::from(value.abs_diff(*background)) - FAINTEST) / (BLACKEST - FAINTEST);
        *background = (255.0 * (1.0 - ink)) as u8;
    }
    page
}
