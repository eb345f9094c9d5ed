//! Reads a picture's file into upright pixels, or says why it cannot.

mod baseline;
mod cost;
mod pixels;
mod png_rows;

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

pub use self::cost::Cost;
use self::pixels::{Layout, Pixels};
use crate::{PdqHash, completeness, grey, pdq};

const THUMBNAIL_SIDE: u32 = 320;
const THUMBNAIL_QUALITY: u8 = 80;
/// What a decoder may take besides the picture itself and one frame of its size.
const SPARE_BYTES: u64 = 16 * 1024 * 1024;

/// A whole, readable picture. Of an animation, the first frame.
pub struct Decoded {
    pub facts: FileFacts,
    pixels: RgbImage,
}

impl Decoded {
    /// The limits on bytes and pixels are checked before anything is decoded.
    pub fn read(bytes: &[u8]) -> Result<Self, Unreadable> {
        let (format, pixels) = guarded(bytes, |format| {
            Ok((format, decode(format, bytes, true, |rgb| rgb)?.upright().into_rgb8()))
        })?;
        let facts = FileFacts {
            format,
            width: pixels.width(),
            height: pixels.height(),
            bytes: bytes.len() as u64,
            milliseconds: None,
        };
        Ok(Self { facts, pixels })
    }

    /// A video's frame. `facts` are its file's.
    pub fn of_frame(pixels: RgbImage, facts: FileFacts) -> Self {
        Self { facts: FileFacts { width: pixels.width(), height: pixels.height(), ..facts }, pixels }
    }

    /// A grey square, for a video of which there is nothing to show.
    pub fn blank(facts: FileFacts) -> Self {
        Self::of_frame(RgbImage::from_pixel(64, 64, [128; 3].into()), facts)
    }

    pub fn pdq(&self) -> PdqHash {
        pdq::hash(&self.pixels)
    }

    pub fn grey(&self) -> GrayImage {
        grey::from_pixels(&self.pixels, grey::luma)
    }

    /// Its red, green or blue, which are numbered from 0.
    pub(crate) fn channel(&self, channel: usize) -> GrayImage {
        // With the channel known, each loop is vectorised.
        match channel {
            0 => grey::from_pixels(&self.pixels, |[red, _, _]| red),
            1 => grey::from_pixels(&self.pixels, |[_, green, _]| green),
            _ => grey::from_pixels(&self.pixels, |[_, _, blue]| blue),
        }
    }

    /// A small JPEG.
    pub fn thumbnail(&self) -> Result<Vec<u8>, Unreadable> {
        self.jpeg_within(THUMBNAIL_SIDE)
    }

    /// No side of it is longer than this.
    pub fn jpeg_within(&self, longest: u32) -> Result<Vec<u8>, Unreadable> {
        let (width, height) = self.pixels.dimensions();
        let scale = (f64::from(longest) / f64::from(width.max(height))).min(1.0);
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
        None => Ok(decode(format, bytes, false, |rgb| [grey::luma(rgb)])?.upright().into_luma8()),
    })
}

/// Likewise its red, green or blue, which are numbered from 0.
pub fn channel(bytes: &[u8], channel: usize) -> Result<GrayImage, Unreadable> {
    guarded(bytes, |format| Ok(decode(format, bytes, false, |rgb| [rgb[channel]])?.upright().into_luma8()))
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
    let luma = baseline::luma(bytes, (width, height)).or_else(|| {
        let pixels =
            decoder.decode().ok().filter(|pixels| pixels.len() == width * height && !pixels.is_empty())?;
        GrayImage::from_raw(width as u32, height as u32, pixels)
    });
    let mut picture = DynamicImage::from(luma?);
    picture.apply_orientation(orientation.unwrap_or(Orientation::NoTransforms));
    Some(picture.into_luma8())
}

/// Of each pixel's red, green and blue, only what `keep` makes of them is held.
fn decode<const N: usize>(
    format: Format,
    bytes: &[u8],
    must_be_whole: bool,
    keep: impl Fn([u8; 3]) -> [u8; N],
) -> Result<Pixels<N>, Unreadable> {
    let is_complete = completeness::is_complete(format, bytes);
    let check = |width: u32, height: u32| match u64::from(width) * u64::from(height) {
        0 => Err(Failure::Known(Unreadable::Damaged(format, "it has no pixels".into()))),
        1..=MAX_PIXELS if is_complete || !must_be_whole => Ok(()),
        1..=MAX_PIXELS => Err(Failure::Known(Unreadable::CutShort(format))),
        _ => Err(Failure::Known(Unreadable::TooManyPixels { width, height })),
    };
    let decoded = match format {
        Format::Png => png_rows::decode(bytes, check, keep),
        _ => decode_whole(format, bytes, check, keep),
    };
    decoded.map_err(|failure| match failure {
        Failure::Known(cause) => cause,
        Failure::Other(why) if is_complete => {
            Unreadable::Damaged(format, why.trim().trim_end_matches('.').into())
        }
        Failure::Other(_) | Failure::Ended => Unreadable::CutShort(format),
    })
}

enum Failure {
    Known(Unreadable),
    /// The file ended too soon.
    Ended,
    /// In the decoder's words.
    Other(String),
}

impl From<ImageError> for Failure {
    fn from(error: ImageError) -> Self {
        match error {
            ImageError::IoError(error) if error.kind() == ErrorKind::UnexpectedEof => Self::Ended,
            error => Self::Other(error.to_string()),
        }
    }
}

/// For the formats whose decoders give all or nothing. Each has 8 bits a sample.
fn decode_whole<const N: usize>(
    format: Format,
    bytes: &[u8],
    check: impl Fn(u32, u32) -> Result<(), Failure>,
    keep: impl Fn([u8; 3]) -> [u8; N],
) -> Result<Pixels<N>, Failure> {
    let mut decoder = open(format, bytes)?;
    let (width, height) = decoder.dimensions();
    check(width, height)?;
    // A GIF's frame can be far larger than the picture that its header names.
    let mut limits = Limits::default();
    limits.max_alloc = Some(decoder.total_bytes() + SPARE_BYTES);
    decoder.set_limits(limits)?;
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let layout = Layout { channels: decoder.color_type().channel_count().into(), is_deep: false };
    let samples = DynamicImage::from_decoder(decoder)?.into_bytes();
    if N == 3 && layout.channels == 3 {
        return Ok(Pixels { width, height, samples, orientation });
    }
    let mut kept = vec![0; width as usize * height as usize * N];
    layout.convert(&samples, &mut kept, &keep);
    Ok(Pixels { width, height, samples: kept, orientation })
}

/// Reads only the header.
fn open(format: Format, bytes: &[u8]) -> Result<impl ImageDecoder, ImageError> {
    let mut reader = ImageReader::new(Cursor::new(bytes));
    ImageFormat::from_mime_type(format.media_type()).into_iter().for_each(|format| reader.set_format(format));
    reader.into_decoder()
}
