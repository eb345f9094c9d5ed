//! Reads a picture's file into upright pixels, or says why it cannot.

use std::{
    io::{Cursor, ErrorKind},
    panic::{UnwindSafe, catch_unwind},
};

use ethos_domain::picture_file::{self, FileFacts, Format, MAX_PIXELS, Unreadable};
use image::{
    DynamicImage, GrayImage, ImageDecoder, ImageError, ImageFormat, ImageReader, Limits, RgbImage,
    codecs::jpeg::JpegEncoder, metadata::Orientation,
};

use zune_jpeg::{
    JpegDecoder,
    zune_core::{bytestream::ZCursor, colorspace::ColorSpace, options::DecoderOptions},
};

use crate::{PdqHash, completeness, grey, pdq};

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
        let (format, pixels) = guarded(bytes, |format| Ok((format, in_colour(format, bytes, true)?)))?;
        let facts =
            FileFacts { format, width: pixels.width(), height: pixels.height(), bytes: bytes.len() as u64 };
        Ok(Self { facts, pixels })
    }

    pub fn pdq(&self) -> PdqHash {
        pdq::hash(&self.pixels)
    }

    pub(crate) fn grey(&self) -> GrayImage {
        grey::from_colour(&self.pixels)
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

/// The upright luma of as much of a picture as can be read.
pub fn luma(bytes: &[u8]) -> Result<GrayImage, Unreadable> {
    guarded(bytes, |format| match Some(bytes).filter(|_| format == Format::Jpeg).and_then(jpeg_luma) {
        Some(luma) => Ok(luma),
        None => Ok(grey::from_colour(&in_colour(format, bytes, false)?)),
    })
}

pub fn colour(bytes: &[u8]) -> Result<RgbImage, Unreadable> {
    guarded(bytes, |format| in_colour(format, bytes, false))
}

/// A decoder's bug must cost one picture, not the program.
fn guarded<T>(
    bytes: &[u8],
    decode: impl FnOnce(Format) -> Result<T, Unreadable> + UnwindSafe,
) -> Result<T, Unreadable> {
    picture_file::check_size(bytes.len() as u64)?;
    let format = Format::sniff(bytes)?;
    catch_unwind(|| decode(format))
        .unwrap_or_else(|_| Err(Unreadable::Damaged(format, "its decoder gave up".into())))
}

/// The everyday case, which skips all the work on colour. `None` leaves it to the general way.
fn jpeg_luma(bytes: &[u8]) -> Option<GrayImage> {
    let options = DecoderOptions::default().set_strict_mode(false).jpeg_set_out_colorspace(ColorSpace::Luma);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(bytes), options);
    decoder.decode_headers().ok()?;
    let (width, height) = decoder.dimensions()?;
    if (width * height) as u64 > MAX_PIXELS
        || !matches!(decoder.input_colorspace()?, ColorSpace::YCbCr | ColorSpace::Luma)
    {
        return None;
    }
    let orientation = decoder.exif().and_then(|exif| Orientation::from_exif_chunk(exif));
    let pixels =
        decoder.decode().ok().filter(|pixels| pixels.len() == width * height && !pixels.is_empty())?;
    let mut picture = DynamicImage::from(GrayImage::from_raw(width as u32, height as u32, pixels)?);
    picture.apply_orientation(orientation.unwrap_or(Orientation::NoTransforms));
    Some(picture.into_luma8())
}

fn in_colour(format: Format, bytes: &[u8], must_be_whole: bool) -> Result<RgbImage, Unreadable> {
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
        1..=MAX_PIXELS if is_complete || !must_be_whole => {}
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
