//! What is kept of a listed picture.

use ethos_domain::Pdq;

use crate::keypoints::Keypoint;

/// Positions and sizes are stored in these parts of a pixel.
const FRACTIONS: f32 = 32.0;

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
