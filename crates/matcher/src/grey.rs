//! Pictures as one byte of luma a pixel, which is all that matching looks at.

use fast_image_resize::{
    FilterType, ResizeAlg, ResizeOptions, Resizer,
    images::{TypedImage, TypedImageRef},
    pixels::U8,
};
use image::{GrayImage, RgbImage};
use jpeg_encoder::{ColorType, Encoder};

/// With JPEG's weights, so that it equals the luma that a JPEG of the picture would hold.
pub fn luma(rgb: [u8; 3]) -> u8 {
    let [red, green, blue] = rgb.map(u32::from);
    ((19_595 * red + 38_470 * green + 7471 * blue + 32_768) >> 16) as u8
}

pub fn from_colour(picture: &RgbImage) -> GrayImage {
    let pixels = picture.as_raw().as_chunks().0.iter().copied().map(luma).collect();
    GrayImage::from_raw(picture.width(), picture.height(), pixels).unwrap_or_default()
}

/// Keeps it as sharp as it was.
pub fn resize(picture: &GrayImage, width: usize, height: usize) -> GrayImage {
    resize_with(FilterType::CatmullRom, picture, width, height)
}

/// For a picture that is about to be blurred anyway: half the work.
pub fn resize_softly(picture: &GrayImage, width: usize, height: usize) -> GrayImage {
    resize_with(FilterType::Bilinear, picture, width, height)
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
