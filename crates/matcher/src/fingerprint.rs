//! What is kept of a listed picture.

use ethos_domain::Pdq;

use crate::{Decoded, Sketch, find::keypoints::Keypoint, grey, post::SEARCHED_PIXELS};

/// A post keeps more, since the listed picture may be only a part of it.
const KEYPOINTS_A_CELL: usize = 2;
/// With fewer, a picture is too plain to tell from others like it.
const FEWEST_KEYPOINTS: usize = 20;
const SHORTEST_SIDE: u32 = 32;
/// High enough that its artefacts vanish under the judge's blur.
const REFERENCE_QUALITY: u8 = 92;
/// Positions and sizes are stored in these parts of a pixel.
const FRACTIONS: f32 = 32.0;

/// A listed picture's fingerprint, and the small grey JPEG that posts are compared with.
pub struct Listing {
    pub fingerprint: Fingerprint,
    pub reference: Vec<u8>,
}

/// What the index holds of a listed picture: about 4 KB.
#[derive(Clone, Debug, PartialEq)]
pub struct Fingerprint {
    pub(crate) size: [u16; 2],
    pub(crate) hash: Pdq,
    pub(crate) points: Vec<Point>,
}

/// A keypoint, packed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Point {
    pub code: u64,
    /// Across, down and size.
    place: [u16; 3],
}

impl Listing {
    /// The most pixels in a reference. A post with this many shows all that can be compared.
    pub const PIXELS: u32 = 512 * 512;

    /// `None` for a picture too plain to judge, which can match by MD5 only.
    pub fn of(picture: &Decoded) -> Option<Self> {
        let grey = picture.grey();
        let Sketch { size, hashes, keypoints } = Sketch::of(&grey, SEARCHED_PIXELS, KEYPOINTS_A_CELL);
        let is_judgeable =
            keypoints.len() >= FEWEST_KEYPOINTS && grey.width().min(grey.height()) >= SHORTEST_SIDE;
        is_judgeable.then(|| Self {
            fingerprint: Fingerprint {
                size,
                hash: hashes[0].hash,
                points: keypoints.iter().map(Point::from).collect(),
            },
            reference: grey::to_jpeg(&grey::fit(&grey, Self::PIXELS as f32), REFERENCE_QUALITY),
        })
    }
}

impl Fingerprint {
    /// Raise it with any change to how keypoints, codes or references are made or stored. Stored
    /// fingerprints of another version are rebuilt from their originals.
    pub const VERSION: i32 = 1;

    /// Little-endian: the size, the hash, then each keypoint.
    pub fn to_bytes(&self) -> Vec<u8> {
        let head = self.size.into_iter().flat_map(u16::to_le_bytes).chain(self.hash.0);
        head.chain(self.points.iter().flat_map(Point::bytes)).collect()
    }

    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (size, rest) = bytes.split_first_chunk::<4>()?;
        let (hash, rest) = rest.split_first_chunk()?;
        let (points, []) = rest.as_chunks() else { return None };
        Some(Self {
            size: numbers(size),
            hash: Pdq(*hash),
            points: points.iter().map(Point::from_bytes).collect(),
        })
    }
}

impl From<&Keypoint> for Point {
    fn from(&Keypoint { centre: [x, y], size, code }: &Keypoint) -> Self {
        Self { code: code.bits, place: [x, y, size].map(|value| (value * FRACTIONS).round() as u16) }
    }
}

impl Point {
    pub const BYTES: usize = 14;

    pub fn centre(&self) -> [f32; 2] {
        [self.place[0], self.place[1]].map(|value| f32::from(value) / FRACTIONS)
    }

    pub fn size(&self) -> f32 {
        f32::from(self.place[2]) / FRACTIONS
    }

    pub fn bytes(&self) -> impl Iterator<Item = u8> + use<> {
        self.code.to_le_bytes().into_iter().chain(self.place.into_iter().flat_map(u16::to_le_bytes))
    }

    pub fn from_bytes(bytes: &[u8; Self::BYTES]) -> Self {
        Self { code: u64::from_le_bytes(std::array::from_fn(|at| bytes[at])), place: numbers(&bytes[8..]) }
    }
}

pub(crate) fn numbers<const N: usize>(bytes: &[u8]) -> [u16; N] {
    std::array::from_fn(|index| u16::from_le_bytes([bytes[2 * index], bytes[2 * index + 1]]))
}
