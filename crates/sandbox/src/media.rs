//! Photos and files. A photo is re-encoded into several sizes, as Telegram does; a file is kept.

use std::sync::Arc;

use image::{DynamicImage, RgbImage, imageops::FilterType};

use crate::{HOME_DC, Refusal, Sandbox, drawing, refuse};

const PHOTO_SIZES: [(&str, u32); 3] = [("m", 320), ("x", 800), ("y", 1280)];
const PHOTO_QUALITY: u8 = 87;

/// Something uploaded. Posting it again is like forwarding it: the file's id stays the same.
#[derive(Clone, Debug)]
pub struct Media {
    pub(crate) id: i64,
    pub(crate) dc: i32,
    /// When it was uploaded.
    pub(crate) date: i32,
    /// A photo has none.
    pub(crate) claimed_type: Option<String>,
    /// Smallest first. A file has one, with no letter.
    pub(crate) sizes: Arc<[Size]>,
    pub(crate) thumbnail: Option<Arc<Size>>,
    pub(crate) is_sticker: bool,
}

#[derive(Debug)]
pub struct Size {
    pub letter: &'static str,
    pub width: u32,
    pub height: u32,
    pub bytes: Vec<u8>,
}

impl Media {
    /// It has no id or date until it is kept.
    pub(crate) fn photo(bytes: &[u8]) -> Result<Self, Refusal> {
        let picture = image::load_from_memory(bytes).map_err(|_| refuse(400, "IMAGE_PROCESS_FAILED"))?;
        let mut sizes = Vec::new();
        for (letter, side) in PHOTO_SIZES {
            let fits = picture.width().max(picture.height()) <= side;
            let scaled: DynamicImage =
                if fits { picture.clone() } else { picture.resize(side, side, FilterType::Triangle) };
            let bytes = drawing::jpeg(&scaled.to_rgb8(), PHOTO_QUALITY);
            sizes.push(Size { letter, width: scaled.width(), height: scaled.height(), bytes });
            if fits {
                break;
            }
        }
        Ok(Self {
            id: 0,
            date: 0,
            dc: HOME_DC,
            claimed_type: None,
            sizes: sizes.into(),
            thumbnail: None,
            is_sticker: false,
        })
    }

    /// A file's bytes, or those of a photo's largest size.
    pub fn bytes(&self) -> &[u8] {
        self.sizes.last().map_or(&[], |size| &size.bytes)
    }
}

impl Sandbox {
    pub fn upload_photo(&self, bytes: &[u8]) -> Result<Media, Refusal> {
        Ok(self.keep(Media::photo(bytes)?))
    }

    pub fn upload_file(&self, bytes: &[u8], claimed_type: &str) -> Media {
        let size = Size { letter: "", width: 0, height: 0, bytes: bytes.to_vec() };
        self.keep(Media {
            id: 0,
            date: 0,
            dc: HOME_DC,
            claimed_type: Some(claimed_type.into()),
            sizes: [size].into(),
            thumbnail: None,
            is_sticker: false,
        })
    }

    pub fn upload_sticker(&self, bytes: &[u8]) -> Media {
        self.keep(Media { is_sticker: true, ..self.upload_file(bytes, "image/webp") })
    }

    /// A video whose thumbnail shows `frame`. Its own bytes are only the start of an MP4 file.
    pub fn upload_video(&self, frame: &RgbImage) -> Media {
        self.upload_with_thumbnail(b"\0\0\0\x18ftypisom", "video/mp4", frame)
    }

    /// The sender's app makes the thumbnail, so it can show anything.
    pub fn upload_with_thumbnail(&self, bytes: &[u8], claimed_type: &str, frame: &RgbImage) -> Media {
        let (letter, side) = PHOTO_SIZES[0];
        let small = DynamicImage::from(frame.clone()).resize(side, side, FilterType::Triangle).into_rgb8();
        let size = Size {
            letter,
            width: small.width(),
            height: small.height(),
            bytes: drawing::jpeg(&small, PHOTO_QUALITY),
        };
        self.keep(Media { thumbnail: Some(size.into()), ..self.upload_file(bytes, claimed_type) })
    }

    /// The same bytes under a new file id, held by the data centre `dc`.
    pub fn upload_again(&self, media: &Media, dc: i32) -> Media {
        self.keep(Media { dc, ..media.clone() })
    }

    /// The same bytes under a new file id, as if they had been uploaded that long ago.
    pub fn upload_earlier(&self, media: &Media, seconds_ago: i32) -> Media {
        let again = self.upload_again(media, media.dc);
        Media { date: again.date - seconds_ago, ..again }
    }

    /// Which sizes of it bots have downloaded, by their letters, in order.
    pub fn downloads(&self, media: &Media) -> Vec<&'static str> {
        self.shared.world.lock().downloads.get(&media.id).cloned().unwrap_or_default()
    }

    fn keep(&self, media: Media) -> Media {
        self.shared.change(|world| world.keep(media))
    }
}
