//! What can be told about a picture's file without decoding it. The browser applies these rules too.

use serde::{Deserialize, Serialize};

pub const MAX_BYTES: u64 = 20 * 1024 * 1024;
pub const MAX_PIXELS: u64 = 50_000_000;
/// What large pictures may take between them while they are decoded.
pub const MAX_DECODED_BYTES: u64 = 256 * 1024 * 1024;

word! {
    Format, "a picture format" {
        Jpeg = "JPEG",
        Png = "PNG",
        Gif = "GIF",
        WebP = "WebP",
        Bmp = "BMP",
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FileFacts {
    pub format: Format,
    /// As displayed, after any turn that EXIF asks for.
    pub width: u32,
    pub height: u32,
    pub bytes: u64,
}

/// Why a file cannot be used as a picture.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Unreadable {
    #[error("The file is empty.")]
    Empty,
    #[error("The file is not a picture. Ethos reads JPEG, PNG, GIF, WebP and BMP.")]
    NotAPicture,
    #[error("The file is in the {0} format, which Ethos does not read. Save it as JPEG or PNG.")]
    Unsupported(&'static str),
    #[error("The file is too large: the limit is 20 MB.")]
    TooManyBytes,
    #[error("The picture is too large: {width} x {height} pixels, and the limit is 50 megapixels.")]
    TooManyPixels { width: u32, height: u32 },
    #[error(
        "The picture is too large to check: {width} x {height} pixels in this format would take over 256 MB. Save it in a smaller size."
    )]
    TooMuchMemory { width: u32, height: u32 },
    #[error("The {0} file is cut short (truncated). Save or download it again.")]
    CutShort(Format),
    #[error("The {0} file is damaged: {1}.")]
    Damaged(Format, String),
}

pub fn check_size(bytes: u64) -> Result<(), Unreadable> {
    if bytes > MAX_BYTES { Err(Unreadable::TooManyBytes) } else { Ok(()) }
}

impl Format {
    /// Tells the format from a file's first bytes, whatever its name or claimed type.
    pub fn sniff(bytes: &[u8]) -> Result<Self, Unreadable> {
        let at =
            |offset: usize, magic: &[u8]| bytes.get(offset..).is_some_and(|rest| rest.starts_with(magic));
        match bytes {
            [] => Err(Unreadable::Empty),
            [0xff, 0xd8, 0xff, ..] => Ok(Self::Jpeg),
            _ if at(0, b"\x89PNG") => Ok(Self::Png),
            _ if at(0, b"GIF87a") || at(0, b"GIF89a") => Ok(Self::Gif),
            _ if at(0, b"RIFF") && at(8, b"WEBP") => Ok(Self::WebP),
            // Text can start with "BM" too, but has no zero bytes where the header's size does.
            _ if at(0, b"BM") && at(15, &[0, 0, 0]) => Ok(Self::Bmp),
            _ if at(0, b"II*\0") || at(0, b"MM\0*") => Err(Unreadable::Unsupported("TIFF")),
            _ if at(4, b"ftyp") => Err(by_brand(bytes)),
            _ => Err(Unreadable::NotAPicture),
        }
    }

    pub fn media_type(self) -> &'static str {
        match self {
            Self::Jpeg => "image/jpeg",
            Self::Png => "image/png",
            Self::Gif => "image/gif",
            Self::WebP => "image/webp",
            Self::Bmp => "image/bmp",
        }
    }
}

/// HEIC, AVIF and MP4 share a container, whose first box lists what it holds.
fn by_brand(bytes: &[u8]) -> Unreadable {
    let has = |wanted: &[&[u8]]| bytes.chunks(4).skip(2).take(10).any(|brand| wanted.contains(&brand));
    if has(&[b"avif", b"avis"]) {
        Unreadable::Unsupported("AVIF")
    } else if has(&[b"heic", b"heix", b"hevc", b"mif1", b"msf1"]) {
        Unreadable::Unsupported("HEIC")
    } else {
        Unreadable::NotAPicture
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn files_that_are_not_read_are_told_apart() {
        let cases: [(&[u8], _); 5] = [
            (b"", Unreadable::Empty),
            (b"BMW sales figures for the year", Unreadable::NotAPicture),
            (b"\0\0\0\x18ftypheic\0\0\0\0mif1heic", Unreadable::Unsupported("HEIC")),
            (b"\0\0\0\x1cftypmif1\0\0\0\0mif1avifmiaf", Unreadable::Unsupported("AVIF")),
            (b"\0\0\0\x18ftypisom\0\0\0\0isommp42", Unreadable::NotAPicture),
        ];
        for (bytes, cause) in cases {
            assert_eq!(Format::sniff(bytes), Err(cause));
        }
    }
}
