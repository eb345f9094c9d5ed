//! Notices a file that is cut short. Decoders forgive that, and would list half a picture.

use ethos_domain::picture_file::{self, Format, Unreadable};

pub fn check_is_whole(bytes: &[u8]) -> Result<(), Unreadable> {
    picture_file::check_size(bytes.len() as u64)?;
    let format = Format::sniff_any(bytes)?;
    if is_complete(format, bytes) { Ok(()) } else { Err(Unreadable::CutShort(format)) }
}

pub fn is_complete(format: Format, bytes: &[u8]) -> bool {
    match format {
        Format::Jpeg => jpeg_end(bytes),
        Format::Png => png_end(bytes),
        Format::Gif => gif_end(bytes),
        Format::WebP => riff_end(bytes),
        // Its header's length is often wrong in good files, and its decoder does notice.
        Format::Bmp | Format::Tgs => Some(()),
        Format::Mp4 => mp4_end(bytes),
        Format::WebM => matroska_end(bytes),
    }
    .is_some()
}

fn array<const N: usize>(bytes: &[u8], at: usize) -> Option<[u8; N]> {
    bytes.get(at..)?.first_chunk().copied()
}

/// Steps over segments, since an embedded thumbnail has an end marker of its own.
fn jpeg_end(bytes: &[u8]) -> Option<()> {
    let mut rest = bytes.get(2..)?;
    loop {
        rest = from_next_marker(rest)?;
        match *rest.first()? {
            0xd9 => return Some(()),
            0x01 | 0xd0..=0xd8 | 0xff => {}
            _ => rest = rest.get(1 + usize::from(u16::from_be_bytes(array(rest, 1)?))..)?,
        }
    }
}

/// What follows the next 0xff that is not followed by a zero, as all those within a scan are.
fn from_next_marker(mut bytes: &[u8]) -> Option<&[u8]> {
    const BLOCK: usize = 32;
    let is_marker = |bytes: &[u8], at: usize| (bytes[at] == 0xff) & (bytes[at + 1] != 0);
    // Without an early exit, a block's test is vectorised.
    while let Some(block) = bytes.first_chunk::<{ BLOCK + 1 }>()
        && !(0..BLOCK).fold(false, |found, at| found | is_marker(block, at))
    {
        bytes = &bytes[BLOCK..];
    }
    (1..bytes.len()).find(|at| is_marker(bytes, at - 1)).map(|at| &bytes[at..])
}

fn png_end(bytes: &[u8]) -> Option<()> {
    let mut at = 8usize;
    loop {
        let length = usize::try_from(u32::from_be_bytes(array(bytes, at)?)).ok()?;
        let is_last = array(bytes, at + 4)? == *b"IEND";
        at = at.checked_add(length)?.checked_add(12).filter(|&end| end <= bytes.len())?;
        if is_last {
            return Some(());
        }
    }
}

fn gif_end(bytes: &[u8]) -> Option<()> {
    let palette = |flags: u8| if flags & 0x80 == 0 { 0 } else { 6usize << (flags & 7) };
    let mut at = 13 + palette(*bytes.get(10)?);
    let mut ends_a_frame = false;
    loop {
        match bytes.get(at) {
            Some(b'!') => (at, ends_a_frame) = (at + 2, false),
            Some(b',') => (at, ends_a_frame) = (at + 11 + palette(*bytes.get(at + 9)?), true),
            Some(_) => return Some(()),
            // Some writers leave the trailer out.
            None => return ends_a_frame.then_some(()),
        }
        while let length @ 1.. = *bytes.get(at)? {
            at += 1 + usize::from(length);
        }
        at += 1;
    }
}

fn riff_end(bytes: &[u8]) -> Option<()> {
    let length = u64::from(u32::from_le_bytes(array(bytes, 4)?));
    (bytes.len() as u64 >= length + 8).then_some(())
}

/// It has its index, and all of its frames. Players pass over anything else after those, so that may be of any length.
fn mp4_end(bytes: &[u8]) -> Option<()> {
    let (mut at, mut has_index, mut has_frames) = (0usize, false, false);
    while let Some((length, name)) = array(bytes, at).map(u32::from_be_bytes).zip(array::<4>(bytes, at + 4)) {
        let length = match length {
            0 => bytes.len() - at,
            1 => array(bytes, at + 8)
                .map(u64::from_be_bytes)
                .and_then(|long| long.try_into().ok())
                .unwrap_or(usize::MAX),
            short => short as usize,
        };
        match at.checked_add(length.max(8)).filter(|end| *end <= bytes.len()) {
            Some(end) => at = end,
            None if matches!(&name, b"mdat" | b"moof") && !(has_index && has_frames && &name == b"mdat") => {
                return None;
            }
            None => break,
        }
        (has_index, has_frames) = (has_index || &name == b"moov", has_frames || &name == b"mdat");
    }
    (has_index && has_frames).then_some(())
}

/// A header and then one segment, each of which says how long it is. A recording may leave that open.
fn matroska_end(bytes: &[u8]) -> Option<()> {
    let mut at = 0usize;
    for _ in 0..2 {
        let digits = bytes.get(at + 4)?.leading_zeros() as usize + 1;
        let number = bytes
            .get(at + 4..at + 4 + digits)
            .filter(|_| digits <= 8)?
            .iter()
            .fold(0, |sum, byte| sum << 8 | u64::from(*byte));
        let open = (1 << (7 * digits)) - 1;
        if number & open == open {
            return Some(());
        }
        at = (at + 4 + digits)
            .checked_add((number & open).try_into().ok()?)
            .filter(|end| *end <= bytes.len())?;
    }
    Some(())
}
