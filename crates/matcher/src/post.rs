//! What is worked out from a posted picture, and the small form in which it can be kept.

use ethos_domain::picture_file::Unreadable;
use image::{GrayImage, RgbImage};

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
    pub(crate) pixels: Posted,
    pub sketch: Sketch,
}

/// What the judge looks at.
pub(crate) struct Posted {
    pub grey: GrayImage,
    /// For the rare case in which they matter.
    colours: Colours,
}

enum Colours {
    Unknown,
    InFile(Vec<u8>),
    Decoded(RgbImage),
}

impl Posted {
    pub fn in_grey(grey: GrayImage) -> Self {
        Self { grey, colours: Colours::Unknown }
    }

    /// Its red and its blue, which show what luma hides: red letters on a green of the same brightness.
    pub fn colours(&self) -> impl Iterator<Item = GrayImage> {
        [0, 2].into_iter().filter_map(|channel| match &self.colours {
            Colours::Unknown => None,
            Colours::InFile(file) => decode::channel(file, channel).ok(),
            Colours::Decoded(pixels) => Some(grey::from_pixels(pixels, |pixel| pixel[channel])),
        })
    }
}

impl Post {
    /// Reads as much as a viewer would show, so that cutting off a file's end hides nothing.
    pub fn read(bytes: &[u8]) -> Result<Self, Unreadable> {
        Ok(Self::of(decode::luma(bytes)?).with(Colours::InFile(bytes.into())))
    }

    /// Of a file that has been decoded already.
    pub fn of_file(picture: &Decoded, bytes: &[u8]) -> Self {
        Self::from(picture).with(Colours::InFile(bytes.into()))
    }

    pub(crate) fn in_colour(pixels: RgbImage) -> Self {
        Self::of(grey::from_pixels(&pixels, grey::luma)).with(Colours::Decoded(pixels))
    }

    fn with(mut self, colours: Colours) -> Self {
        self.pixels.colours = colours;
        self
    }

    pub(crate) fn of(grey: GrayImage) -> Self {
        // In a phone's screenshot a listed picture is a small part, so a tall post gets a finer search.
        let tallness = (grey.height() as f32 / grey.width() as f32 / USUAL_TALLNESS).clamp(1.0, 2.0);
        let pixels = (grey.len() as f32 / PIXELS_A_SEARCHED).clamp(FEWEST_SEARCHED, SEARCHED_PIXELS);
        // What lies small in a screenshot is upright.
        let density = Density { turns_the_smallest: tallness < 1.4, ..DENSITY };
        Self {
            sketch: Sketch::of(&Sketch::searched(&grey, pixels * tallness), density),
            pixels: Posted::in_grey(grey),
        }
    }

    /// A small grey JPEG, which [`Post::read`] turns into a post that is judged alike.
    pub fn small_grey_jpeg(&self) -> Vec<u8> {
        grey::to_jpeg(&grey::fit(&self.pixels.grey, KEPT_PIXELS as f32), KEPT_QUALITY)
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
