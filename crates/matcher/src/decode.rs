//! Reads a picture's file into upright pixels, or says why it cannot.

use std::io::{Cursor, ErrorKind};

use ethos_domain::picture_file::{self, FileFacts, Format, MAX_PIXELS, Unreadable};
use image::{
    DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, Limits, RgbImage,
    codecs::jpeg::JpegEncoder, metadata::Orientation,
};

use crate::{PdqHash, completeness, pdq};

const THUMBNAIL_SIDE: u32 = 320;
const THUMBNAIL_QUALITY: u8 = 80;
/// Four channels of 16 bits.
const MAX_BYTES_A_PIXEL: u64 = 8;

/// A whole, readable picture. Of an animation, the first frame.
pub struct Decoded {
    pub facts: FileFacts,
    pixels: RgbImage,
}

impl Decoded {
    /// The limits on bytes and pixels are checked before anything is decoded.
    pub fn read(bytes: &[u8]) -> Result<Self, Unreadable> {
        picture_file::check_size(bytes.len() as u64)?;
        let format = Format::sniff(bytes)?;
        // A decoder's bug must cost one picture, not the program.
        let pixels = std::panic::catch_unwind(|| decode(format, bytes))
            .unwrap_or_else(|_| Err(Unreadable::Damaged(format, "its decoder gave up".into())))?;
        let facts =
            FileFacts { format, width: pixels.width(), height: pixels.height(), bytes: bytes.len() as u64 };
        Ok(Self { facts, pixels })
    }

    pub fn pdq(&self) -> PdqHash {
        pdq::hash(&self.pixels)
    }

    /// A small JPEG.
    pub fn thumbnail(&self) -> Result<Vec<u8>, Unreadable> {
        let (width, height) = self.pixels.dimensions();
        let scale = (f64::from(THUMBNAIL_SIDE) / f64::from(width.max(height))).min(1.0);
        let shrink = |side: u32| ((f64::from(side) * scale).round() as u32).max(1);
        let small = image::imageops::thumbnail(&self.pixels, shrink(width), shrink(height));
        let mut jpeg = Vec::new();
        let written = JpegEncoder::new_with_quality(&mut jpeg, THUMBNAIL_QUALITY).encode_image(&small);
        written.map_err(|error| Unreadable::Damaged(self.facts.format, error.to_string()))?;
        Ok(jpeg)
    }
}

fn decode(format: Format, bytes: &[u8]) -> Result<RgbImage, Unreadable> {
    let is_complete = completeness::is_complete(format, bytes);
    let explain = |error| match error {
        _ if !is_complete => Unreadable::CutShort(format),
        ImageError::IoError(error) if error.kind() == ErrorKind::UnexpectedEof => {
            Unreadable::CutShort(format)
        }
        error => Unreadable::Damaged(format, error.to_string().trim().trim_end_matches('.').into()),
    };
    let mut reader = ImageReader::with_format(Cursor::new(bytes), image_format(format));
    let mut limits = Limits::default();
    limits.max_alloc = Some(2 * MAX_PIXELS * MAX_BYTES_A_PIXEL);
    reader.limits(limits);

    let mut decoder = reader.into_decoder().map_err(explain)?;
    let (width, height) = decoder.dimensions();
    match u64::from(width) * u64::from(height) {
        0 => return Err(Unreadable::Damaged(format, "it has no pixels".into())),
        1..=MAX_PIXELS if is_complete => {}
        1..=MAX_PIXELS => return Err(Unreadable::CutShort(format)),
        _ => return Err(Unreadable::TooManyPixels { width, height }),
    }
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let mut picture = DynamicImage::from_decoder(decoder).map_err(explain)?;
    picture.apply_orientation(orientation);
    Ok(on_white(picture))
}

/// Telegram shows a transparent picture sent as a photo on white.
fn on_white(picture: DynamicImage) -> RgbImage {
    if !picture.color().has_alpha() {
        return picture.into_rgb8();
    }
    let picture = picture.into_rgba8();
    RgbImage::from_fn(picture.width(), picture.height(), |x, y| {
        let [red, green, blue, alpha] = picture.get_pixel(x, y).0.map(u32::from);
        [red, green, blue].map(|value| ((value * alpha + 255 * (255 - alpha) + 127) / 255) as u8).into()
    })
}

fn image_format(format: Format) -> ImageFormat {
    match format {
        Format::Jpeg => ImageFormat::Jpeg,
        Format::Png => ImageFormat::Png,
        Format::Gif => ImageFormat::Gif,
        Format::WebP => ImageFormat::WebP,
        Format::Bmp => ImageFormat::Bmp,
    }
}
