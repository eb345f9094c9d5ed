//! What can be told about a picture's file without decoding it. The browser applies these rules too.

use serde::{Deserialize, Serialize};

pub const MAX_BYTES: u64 = 20 * 1024 * 1024;
pub const MAX_VIDEO_SECONDS: u32 = 180;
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
        /// QuickTime's MOV too.
        Mp4 = "MP4",
        /// Any Matroska file.
        WebM = "WebM",
        /// Telegram's drawn stickers, which have no frames to read.
        Tgs = "TGS",
    }
}

word! {
    /// An animated GIF or WebP is a video.
    #[derive(Default)]
    Media, "a kind of media" {
        #[default]
        Picture = "picture",
        Video = "video",
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FileFacts {
    pub format: Format,
    /// As displayed, after any turn that EXIF asks for. A video's are those at which it is compared.
    pub width: u32,
    pub height: u32,
    pub bytes: u64,
    /// Only a video has a length. It is 0 if its frames could not be read.
    #[serde(default)]
    pub milliseconds: Option<u32>,
}

impl FileFacts {
    /// It is a video, and there was no way to read its frames when it was listed.
    pub fn lacks_frames(self) -> bool {
        self.milliseconds == Some(0)
    }
}

/// Why a file cannot be used as a picture.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Unreadable {
    #[error("The file is empty.")]
    Empty,
    #[error(
        "The file is not a picture or a video. Ethos reads JPEG, PNG, GIF, WebP, BMP, MP4, MOV and WebM."
    )]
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
    #[error("The file is a video, and not a picture.")]
    IsAVideo,
    #[error("The video is too long: the limit is 3 minutes.")]
    TooLong,
    #[error("The video takes more time or memory to read than is allowed. Save it in a smaller size.")]
    TooCostly,
    #[error("The video cannot be read, because ffmpeg is not installed or does not work.")]
    NoDecoder,
    #[error("The video could not be handed to ffmpeg: {0}. `ethos doctor` may say more.")]
    NotStarted(String),
}

pub fn check_size(bytes: u64) -> Result<(), Unreadable> {
    if bytes > MAX_BYTES { Err(Unreadable::TooManyBytes) } else { Ok(()) }
}

/// Whether a file in a folder of pictures is only what a system or Telegram's export leaves beside them.
pub fn is_litter(path: &str) -> bool {
    let path = path.to_lowercase();
    let mut parts = path.rsplit(['/', '\\']);
    let name = parts.next().unwrap_or_default();
    // The export numbers a name that it has used before, as in `a_thumb (1).jpg`.
    let is_a_thumbnail = name.strip_suffix(".jpg").is_some_and(|stem| {
        stem.rsplit_once(" (")
            .filter(|_| stem.ends_with(')'))
            .map_or(stem, |(stem, _)| stem)
            .ends_with("_thumb")
    });
    [".ds_store", "thumbs.db", "desktop.ini"].contains(&name)
        || name.starts_with("._")
        || is_a_thumbnail
        || parts.any(|folder| folder == "__macosx")
}

/// The one line that is said of so many such files.
pub fn passed_over(litter: u64) -> Option<String> {
    let files = crate::plural(litter, "file");
    (litter > 0)
        .then(|| format!("Passed over {files} such as .DS_Store, Thumbs.db and Telegram's _thumb.jpg."))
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

    /// Likewise, but for videos too.
    pub fn sniff_any(bytes: &[u8]) -> Result<Self, Unreadable> {
        let first_box = bytes.get(4..8).unwrap_or_default();
        let is_sound = matches!(bytes.get(8..11), Some(b"M4A" | b"M4B"));
        match Self::sniff(bytes) {
            Err(Unreadable::NotAPicture)
                if matches!(first_box, b"ftyp" | b"moov" | b"mdat" | b"wide" | b"free")
                    && bytes[0] < 2
                    && !is_sound =>
            {
                Ok(Self::Mp4)
            }
            Err(Unreadable::NotAPicture) if bytes.starts_with(&[0x1a, 0x45, 0xdf, 0xa3]) => Ok(Self::WebM),
            Err(Unreadable::NotAPicture) if is_tgs(bytes) => Ok(Self::Tgs),
            sniffed => sniffed,
        }
    }

    /// Whether every file in it is a video.
    pub fn is_for_videos(self) -> bool {
        matches!(self, Self::Mp4 | Self::WebM | Self::Tgs)
    }

    pub fn media_type(self) -> &'static str {
        match self {
            Self::Jpeg => "image/jpeg",
            Self::Png => "image/png",
            Self::Gif => "image/gif",
            Self::WebP => "image/webp",
            Self::Bmp => "image/bmp",
            Self::Mp4 => "video/mp4",
            Self::WebM => "video/webm",
            Self::Tgs => "application/x-tgsticker",
        }
    }
}

/// A sticker is a gzipped JSON object that has a frame rate among its first fields.
fn is_tgs(bytes: &[u8]) -> bool {
    use std::io::Read;

    let mut opening = Vec::new();
    // The file may be only its first bytes, so an error at its end means nothing.
    let _ = flate2::read::GzDecoder::new(bytes).take(1024).read_to_end(&mut opening);
    opening.starts_with(b"{") && opening.windows(4).any(|word| word == b"\"fr\"")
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
    fn litter_is_told_by_its_name() {
        let litter =
            ["a/.DS_Store", "THUMBS.DB", "a\\b_thumb.jpg", "b.mp4_thumb (2).jpg", "__MACOSX/a/b", "._b.png"];
        assert!(litter.into_iter().all(is_litter));
        assert!(
            !["thumb.jpg", "a_thumb.jpg/b.jpg", "a_thumbs_up.jpg", "a (1).jpg"].into_iter().any(is_litter)
        );
    }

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
