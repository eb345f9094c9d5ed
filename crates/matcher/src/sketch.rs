//! A picture's hashes and keypoints, and the bytes in which they are kept.

use ethos_domain::Pdq;
use image::GrayImage;

use crate::{
    Fingerprint, PdqHash,
    fingerprint::{Point, numbers},
    grey,
    keypoints::{
        self, Density, Keypoint,
        code::{Code, KEY_BITS},
    },
    pdq,
    plane::Plane,
};

/// Keypoints are looked for with the picture scaled to this many pixels, whatever its shape.
pub const SEARCHED_PIXELS: f32 = 248.0 * 248.0;
const LONGEST_SEARCHED_SIDE: f32 = 2000.0;

/// Enough of a picture to find its candidates.
#[derive(Clone, Debug)]
pub struct Sketch {
    pub(crate) size: [u16; 2],
    /// In each of the [`pdq::WAYS`]. Version 1 kept the first two.
    pub(crate) hashes: Vec<PdqHash>,
    pub(crate) keypoints: Vec<Keypoint>,
}

impl Sketch {
    /// The plane in which keypoints are looked for.
    pub(crate) fn searched(grey: &GrayImage, pixels: f32) -> Plane {
        let (width, height) = (grey.width() as f32, grey.height() as f32);
        let scale = (pixels / (width * height)).sqrt().min(LONGEST_SEARCHED_SIDE / width.max(height));
        grey::resize_softly(grey, (width * scale).round() as usize, (height * scale).round() as usize)
    }

    pub(crate) fn of(plane: &Plane, density: Density) -> Self {
        let size = [plane.width as u16, plane.height as u16];
        Self { size, hashes: pdq::every_way(plane).into(), keypoints: keypoints::detect(plane, density) }
    }

    pub fn hash(&self) -> Pdq {
        self.hashes[0].hash
    }

    /// The fingerprints' version, the size, the quality, the hashes, then each keypoint.
    pub fn to_bytes(&self) -> Vec<u8> {
        let head = [Fingerprint::VERSION as u16, self.size[0], self.size[1], self.hashes[0].quality.into()];
        let keypoint =
            |keypoint: &Keypoint| Point::from(keypoint).bytes().chain(keypoint.code.doubtful.to_le_bytes());
        let hashes = self.hashes.iter().cycle().take(pdq::WAYS).flat_map(|hash| hash.hash.0);
        head.into_iter()
            .flat_map(u16::to_le_bytes)
            .chain(hashes)
            .chain(self.keypoints.iter().flat_map(keypoint))
            .collect()
    }

    /// `None` for a sketch of a later version.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (head, rest) = bytes.split_first_chunk::<8>()?;
        let [version, width, height, quality] = numbers(head);
        // Version 1's keys began a bit earlier.
        let (ways, shift) = match version.into() {
            1 => (2, 1),
            Fingerprint::VERSION => (pdq::WAYS, 0),
            _ => return None,
        };
        let (hashes, rest) = rest.split_at_checked(32 * ways)?;
        let hashes =
            hashes.as_chunks().0.iter().map(|hash| PdqHash { hash: Pdq(*hash), quality: quality as u8 });
        let keypoint = |bytes: &[u8; Point::BYTES + 4]| {
            let point = Point::from_bytes(bytes.first_chunk()?, version);
            let doubtful = u32::from_le_bytes(*bytes.last_chunk()?) >> shift;
            let code = Code { bits: point.code, doubtful: doubtful & ((1 << KEY_BITS) - 1) };
            Some(Keypoint { centre: point.centre(), size: point.size(), lean: point.lean(), code })
        };
        Some(Self {
            size: [width, height],
            hashes: hashes.collect(),
            keypoints: rest.as_chunks().0.iter().map(keypoint).collect::<Option<_>>()?,
        })
    }
}
