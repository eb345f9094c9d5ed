//! Pictures as one byte of luma a pixel, which is all that matching looks at.

use fast_image_resize::{
    FilterType, ResizeAlg, ResizeOptions, Resizer,
    images::{TypedImage, TypedImageRef},
    pixels::U8,
};
use image::{GrayImage, RgbImage};
use jpeg_encoder::{ColorType, Encoder};

use crate::{
    plane::Plane,
    resample::{Taps, resample},
    simd::vectorised,
};

const LONGEST_RESAMPLED: usize = 5000;

/// With JPEG's weights, so that it equals the luma that a JPEG of the picture would hold.
#[inline(always)]
pub fn luma(rgb: [u8; 3]) -> u8 {
    let [red, green, blue] = rgb.map(u32::from);
    ((19_595 * red + 38_470 * green + 7471 * blue + 32_768) >> 16) as u8
}

/// Of each pixel's red, green and blue, what `keep` makes of them.
pub fn from_pixels(picture: &RgbImage, keep: impl Fn([u8; 3]) -> u8) -> GrayImage {
    let mut grey = GrayImage::new(picture.width(), picture.height());
    vectorised(
        #[inline(always)]
        || {
            for (slot, rgb) in grey.iter_mut().zip(picture.as_raw().as_chunks().0) {
                *slot = keep(*rgb);
            }
        },
    );
    grey
}

/// Keeps it as sharp as it was.
pub fn resize(picture: &GrayImage, width: usize, height: usize) -> GrayImage {
    resize_with(FilterType::CatmullRom, picture, width, height)
}

/// For a picture that is about to be blurred anyway: a fraction of the work.
pub fn resize_softly(picture: &GrayImage, width: usize, height: usize) -> Plane {
    let (from, to) =
        ([picture.width(), picture.height()].map(|side| side as usize), [width.max(1), height.max(1)]);
    match [0, 1].map(|axis| 2 * from[axis] >= 5 * to[axis]) {
        // Averaging squares of four is far quicker than the filter, which then has a quarter of the pixels to read.
        [true, true] => resize_softly(&halved(picture), width, height),
        // A mere line can be millions of pixels long, for which `resample` would take too much memory.
        _ if from[0].max(from[1]) > LONGEST_RESAMPLED => {
            Plane::from(&resize_with(FilterType::Bilinear, picture, width, height))
        }
        _ => resample(picture, from[0], &Taps::triangles(from[0], to[0]), &Taps::triangles(from[1], to[1])),
    }
}

/// An odd last row or column is left out, which is a fraction of a pixel in the end.
fn halved(picture: &GrayImage) -> GrayImage {
    let (width, mut half) =
        (picture.width() as usize, GrayImage::new(picture.width() / 2, picture.height() / 2));
    vectorised(
        #[inline(always)]
        || {
            for (row, rows) in half.chunks_exact_mut(width / 2).zip(picture.chunks_exact(2 * width)) {
                let (upper, lower) = rows.split_at(width);
                let sum =
                    |pair: &[u8; 2]| (u16::from_le_bytes(*pair) & 0xff) + (u16::from_le_bytes(*pair) >> 8);
                for ((mean, upper), lower) in row.iter_mut().zip(upper.as_chunks().0).zip(lower.as_chunks().0)
                {
                    *mean = ((sum(upper) + sum(lower) + 2) >> 2) as u8;
                }
            }
        },
    );
    half
}

fn resize_with(filter: FilterType, picture: &GrayImage, width: usize, height: usize) -> GrayImage {
    let mut resized = GrayImage::new(width.max(1) as u32, height.max(1) as u32);
    let source = TypedImageRef::<U8>::from_buffer(picture.width(), picture.height(), picture);
    let target = TypedImage::<U8>::from_buffer(resized.width(), resized.height(), &mut resized);
    if let (Ok(source), Ok(mut target)) = (source, target) {
        let options = ResizeOptions::new().resize_alg(ResizeAlg::Convolution(filter));
        // Only a crop can be refused, and none is asked for.
        let _ = Resizer::new().resize_typed(&source, &mut target, &options);
    }
    resized
}

/// Shrinks it, if need be, to about this many pixels.
pub fn fit(picture: &GrayImage, pixels: f32) -> GrayImage {
    let (width, height) = (picture.width() as f32, picture.height() as f32);
    let scale = (pixels / (width * height)).sqrt().min(1.0);
    resize(picture, (width * scale).round() as usize, (height * scale).round() as usize)
}

/// Empty for a picture too long for a JPEG, which then matches nothing.
pub fn to_jpeg(picture: &GrayImage, quality: u8) -> Vec<u8> {
    let mut jpeg = Vec::new();
    let (Ok(width), Ok(height)) = (picture.width().try_into(), picture.height().try_into()) else {
        return jpeg;
    };
    let written = Encoder::new(&mut jpeg, quality).encode(picture, width, height, ColorType::Luma);
    written.map(|()| jpeg).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn resizing_softly_is_bilinear_at_any_shape() {
        let shapes = [([1, 1], [40, 40]), ([90, 70], [37, 29]), ([20, 33], [51, 84]), ([900, 1], [50, 1])];
        for ([width, height], to) in shapes {
            let picture =
                GrayImage::from_fn(width, height, |x, y| [((x * 37 + y * y * 11) % 256) as u8].into());
            let bilinear = Plane::from(&resize_with(FilterType::Bilinear, &picture, to[0], to[1]));
            let errors = resize_softly(&picture, to[0], to[1]).zip(&bilinear, |a, b| (a - b).abs());
            assert!(errors.values.iter().all(|error| *error < 1.1));
        }
    }
}
