//! Photos and files. A photo is re-encoded into several sizes, as Telegram does; a file is kept.

use std::sync::Arc;

use image::{DynamicImage, imageops::FilterType};

use crate::{Refusal, Sandbox, drawing, refuse, world::HOME_DC};

const PHOTO_SIZES: [(&str, u32); 3] = [("m", 320), ("x", 800), ("y", 1280)];
const PHOTO_QUALITY: u8 = 87;

/// Something uploaded. Posting it again is like forwarding it: the file's id stays the same.
#[derive(Clone, Debug)]
pub struct Media {
    pub(crate) id: i64,
    pub(crate) dc: i32,
    /// A photo has none.
    pub(crate) claimed_type: Option<String>,
    /// Smallest first. A file has one, with no letter.
    pub(crate) sizes: Arc<[Size]>,
}

#[derive(Debug)]
pub struct Size {
    pub letter: &'static str,
    pub width: u32,
    pub height: u32,
    pub bytes: Vec<u8>,
}

impl Media {
    /// A file's bytes, or those of a photo's largest size.
    pub fn bytes(&self) -> &[u8] {
        self.sizes.last().map_or(&[], |size| &size.bytes)
    }
}

impl Sandbox {
    pub fn upload_photo(&self, bytes: &[u8]) -> Result<Media, Refusal> {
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
        Ok(self.keep(None, sizes.into(), HOME_DC))
    }

    pub fn upload_file(&self, bytes: &[u8], claimed_type: &str) -> Media {
        let size = Size { letter: "", width: 0, height: 0, bytes: bytes.to_vec() };
        self.keep(Some(claimed_type.into()), [size].into(), HOME_DC)
    }

    /// The same bytes under a new file id, held by the data centre `dc`.
    pub fn upload_again(&self, media: &Media, dc: i32) -> Media {
        self.keep(media.claimed_type.clone(), Arc::clone(&media.sizes), dc)
    }

    fn keep(&self, claimed_type: Option<String>, sizes: Arc<[Size]>, dc: i32) -> Media {
        self.shared.change(|world| {
            let media = Media { id: world.next_id(), dc, claimed_type, sizes };
            world.files.insert(media.id, media.clone());
            media
        })
    }
}
