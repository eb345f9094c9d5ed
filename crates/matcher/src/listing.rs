//! Makes from a listed picture what posts are matched with.

use image::GrayImage;

use crate::{
    Decoded, Fingerprint, Sketch,
    fingerprint::Point,
    grey,
    keypoints::{Density, view},
    sketch::SEARCHED_PIXELS,
};

/// A post keeps more, since the listed picture may be only a part of it.
const DENSITY: Density = Density { blobs_a_cell: 2, runner_up: 0.8, turns_the_smallest: true };
/// With fewer, a picture is too plain to tell from others like it.
const FEWEST_BLOBS: usize = 20;
const SHORTEST_SIDE: u32 = 32;
/// High enough that its artefacts vanish under the judge's blur.
const REFERENCE_QUALITY: u8 = 92;

/// A listed picture's fingerprint, and the small grey JPEG that posts are compared with.
pub struct Listing {
    pub fingerprint: Fingerprint,
    pub reference: Vec<u8>,
}

impl Listing {
    /// The most pixels in a reference. A post with this many shows all that can be compared.
    pub const PIXELS: u32 = 512 * 512;

    /// `None` for a picture too plain to judge, which can match by MD5 only.
    pub fn of(picture: &Decoded) -> Option<Self> {
        Self::of_grey(&picture.grey(), true)
    }

    /// Without `is_found_squeezed` it takes half the room.
    pub(crate) fn of_grey(grey: &GrayImage, is_found_squeezed: bool) -> Option<Self> {
        let plane = Sketch::searched(grey, SEARCHED_PIXELS);
        let Sketch { size, hashes, keypoints } = Sketch::of(&plane, DENSITY);
        let squeezed = is_found_squeezed.then(|| view::squeezed(&plane)).into_iter().flatten();
        let squeezed = squeezed.map(|(view, keypoint)| Point::seen_in(view, &keypoint));
        let blobs = keypoints.iter().filter(|keypoint| keypoint.lean.is_none()).count();
        let is_judgeable = blobs >= FEWEST_BLOBS && grey.width().min(grey.height()) >= SHORTEST_SIDE;
        is_judgeable.then(|| Self {
            fingerprint: Fingerprint {
                size,
                hash: hashes[0].hash,
                points: keypoints.iter().map(Point::from).chain(squeezed).collect(),
            },
            reference: grey::to_jpeg(&grey::fit(grey, Self::PIXELS as f32), REFERENCE_QUALITY),
        })
    }
}
