//! Reads a PNG a row at a time. Whole, a file of a few hundred kilobytes can take 400 MB.

use std::io::{Cursor, ErrorKind};

use image::metadata::Orientation;
use png::{BitDepth, Decoder, DecodingError, InterlaceInfo, Limits, Transformations};

use super::{
    Failure,
    pixels::{Layout, Pixels},
};

/// Enough for one row of any picture within the limit on pixels.
const MOST_BYTES: usize = 512 * 1024 * 1024;

pub(super) fn decode<const N: usize>(
    bytes: &[u8],
    check: impl Fn(u32, u32) -> Result<(), Failure>,
    keep: impl Fn([u8; 3]) -> [u8; N],
) -> Result<Pixels<N>, Failure> {
    let mut decoder = Decoder::new_with_limits(Cursor::new(bytes), Limits { bytes: MOST_BYTES });
    decoder.set_transformations(Transformations::EXPAND);
    // Both are compressed, and could unpack to any size.
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let (width, height) = decoder.read_header_info()?.size();
    check(width, height)?;
    let mut reader = decoder.read_info()?;
    let orientation = reader.info().exif_metadata.as_deref().and_then(Orientation::from_exif_chunk);
    let (colour, depth) = reader.output_color_type();
    let layout = Layout { channels: colour.samples(), is_deep: depth == BitDepth::Sixteen };
    let (stride, pixel_bytes) = (width as usize * N, layout.channels << usize::from(layout.is_deep));

    let (mut samples, mut kept, mut done) = (vec![0; stride * height as usize], vec![0; stride], 0);
    while done < samples.len() {
        let row = reader.next_interlaced_row()?.ok_or(Failure::Ended)?;
        let kept = &mut kept[..row.data().len() / pixel_bytes * N];
        layout.convert(row.data(), kept, &keep);
        match row.interlace() {
            InterlaceInfo::Null(_) => samples[done..][..kept.len()].copy_from_slice(kept),
            InterlaceInfo::Adam7(place) => {
                png::expand_interlaced_row(&mut samples, stride, kept, place, 8 * N as u8)
            }
        }
        done += kept.len();
    }
    Ok(Pixels { width, height, samples, orientation: orientation.unwrap_or(Orientation::NoTransforms) })
}

impl From<DecodingError> for Failure {
    fn from(error: DecodingError) -> Self {
        match error {
            DecodingError::IoError(error) if error.kind() == ErrorKind::UnexpectedEof => Self::Ended,
            error => Self::Other(error.to_string()),
        }
    }
}
