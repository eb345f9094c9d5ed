//! What is worked out from a posted picture, and the small form in which it can be kept.

use ethos_domain::picture_file::Unreadable;
use image::GrayImage;

use crate::{Decoded, Listing, Sketch, decode, grey, keypoints::Density, sketch::SEARCHED_PIXELS};

const USUAL_TALLNESS: f32 = 1.2;
/// A small post has no room for a legible picture among other things, so it gets a coarser search.
const PIXELS_A_SEARCHED: f32 = 6.0;
const FEWEST_SEARCHED: f32 = 200.0 * 200.0;
const DENSITY: Density = Density { blobs_a_cell: 3, runner_up: 0.9, turns_the_smallest: true };
/// Leaves a whole reference's worth of pixels inside a wide border.
const KEPT_PIXELS: u32 = 2 * Listing::PIXELS;
const KEPT_QUALITY: u8 = 85;

/// A posted picture, ready to be judged.
pub struct Post {
    pub(crate) grey: GrayImage,
    pub sketch: Sketch,
    /// The file, for the rare case in which its colours matter.
    file: Option<Vec<u8>>,
}

impl Post {
    /// Reads as much as a viewer would show, so that cutting off a file's end hides nothing.
    pub fn read(bytes: &[u8]) -> Result<Self, Unreadable> {
        Ok(Self { file: Some(bytes.into()), ..Self::of(decode::luma(bytes)?) })
    }

    /// Of a file that has been decoded already.
    pub fn of_file(picture: &Decoded, bytes: &[u8]) -> Self {
        Self { file: Some(bytes.into()), ..Self::from(picture) }
    }

    fn of(grey: GrayImage) -> Self {
        // In a phone's screenshot a listed picture is a small part, so a tall post gets a finer search.
        let tallness = (grey.height() as f32 / grey.width() as f32 / USUAL_TALLNESS).clamp(1.0, 2.0);
        let pixels = (grey.len() as f32 / PIXELS_A_SEARCHED).clamp(FEWEST_SEARCHED, SEARCHED_PIXELS);
        // What lies small in a screenshot is upright.
        let density = Density { turns_the_smallest: tallness < 1.4, ..DENSITY };
        Self { sketch: Sketch::of(&Sketch::searched(&grey, pixels * tallness), density), grey, file: None }
    }

    /// Its red and its blue, which show what luma hides: red letters on a green of the same brightness.
    pub(crate) fn colours(&self) -> impl Iterator<Item = GrayImage> {
        [0, 2].into_iter().filter_map(|channel| decode::channel(self.file.as_deref()?, channel).ok())
    }

    /// A small grey JPEG, which [`Post::read`] turns into a post that is judged alike.
    pub fn small_grey_jpeg(&self) -> Vec<u8> {
        grey::to_jpeg(&grey::fit(&self.grey, KEPT_PIXELS as f32), KEPT_QUALITY)
    }

    /// The name under which [`Self::small_grey_jpeg`] was released.
    #[doc(hidden)]
    pub fn keepsake(&self) -> Vec<u8> {
        self.small_grey_jpeg()
    }
}

impl From<&Decoded> for Post {
    fn from(picture: &Decoded) -> Self {
        Self::of(picture.grey())
    }
}
