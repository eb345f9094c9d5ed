//! Tells from a file's header how much memory its picture will take, so that callers can budget for it.

use ethos_domain::picture_file::{Format, MAX_PIXELS};
use image::ImageDecoder;

/// For each pixel of a side: a decoder's rows, and the weights with which it is resized.
const BYTES_A_SIDE: u64 = 96;

/// Upper bounds. All zero for a file that will be refused before anything is decoded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cost {
    pub width: u32,
    pub height: u32,
    /// For [`Post::read`](crate::Post::read), and then judging it.
    pub bytes_to_judge: u64,
    /// For [`Decoded::read`](crate::Decoded::read), and then making a record of it.
    pub bytes_to_list: u64,
}

impl Cost {
    pub fn of(bytes: &[u8]) -> Self {
        let Some((width, height, decoders_own)) = std::panic::catch_unwind(|| header(bytes)).ok().flatten()
        else {
            return Self::default();
        };
        let cost = Self { width, height, ..Self::default() };
        if cost.pixels() > MAX_PIXELS {
            return Self::default();
        }
        let sides = BYTES_A_SIDE * (u64::from(width) + u64::from(height));
        let with = |kept: u64| cost.pixels() * (decoders_own + kept) + sides;
        // Judging keeps the luma, and at times one colour. Listing keeps all three colours, twice while they are turned.
        Self { bytes_to_judge: with(2), bytes_to_list: with(6), ..cost }
    }

    pub fn pixels(&self) -> u64 {
        u64::from(self.width) * u64::from(self.height)
    }
}

/// The width, the height, and how many bytes the decoder itself needs for each pixel.
fn header(bytes: &[u8]) -> Option<(u32, u32, u64)> {
    let format = Format::sniff(bytes).ok()?;
    let size = || super::open(format, bytes).ok().map(|decoder| decoder.dimensions());
    let ((width, height), decoders_own) = match format {
        // The one byte is for turning it upright.
        Format::Png => (png::Decoder::new(std::io::Cursor::new(bytes)).read_header_info().ok()?.size(), 1),
        Format::Jpeg => (size()?, 3 + jpeg_coefficients(bytes).unwrap_or(8)),
        Format::Bmp => (size()?, 4),
        Format::Gif => (size()?, 9),
        Format::WebP if bytes.get(12..16) == Some(b"VP8X") && bytes.get(20)? & 2 != 0 => (size()?, 12),
        Format::WebP => (size()?, 7),
        Format::Mp4 | Format::WebM | Format::Tgs => return None,
    };
    Some((width, height, decoders_own))
}

/// Bytes for each pixel. A JPEG that comes in several scans is held whole, at two bytes a sample, until the last.
fn jpeg_coefficients(bytes: &[u8]) -> Option<u64> {
    let (mut at, mut is_progressive, mut samplings) = (2, false, Vec::new());
    loop {
        at += bytes.get(at..)?.iter().position(|&byte| byte == 0xff)? + 1;
        let marker = *bytes.get(at)?;
        if matches!(marker, 0x00 | 0x01 | 0xd0..=0xd8 | 0xff) {
            continue;
        }
        let length = usize::from(u16::from_be_bytes(*bytes.get(at + 1..)?.first_chunk()?));
        let segment = bytes.get(at + 3..at + 1 + length)?;
        match marker {
            0xc0..=0xc2 => {
                is_progressive = marker == 0xc2;
                let factors = segment.get(6..)?.as_chunks().0.iter().map(|[_, factors, _]| factors);
                samplings =
                    factors.map(|factors| u64::from(factors >> 4) * u64::from(factors & 15)).collect();
            }
            0xda if !is_progressive && usize::from(*segment.first()?) == samplings.len() => return Some(0),
            0xda => {
                return Some(
                    (2 * samplings.iter().sum::<u64>())
                        .div_ceil(*samplings.iter().max().filter(|most| **most > 0)?),
                );
            }
            _ => {}
        }
        at += 1 + length;
    }
}
