//! What is kept of a listed picture.

use ethos_domain::Pdq;

use crate::keypoints::{Keypoint, code, view::View};

/// Positions are stored in these parts of a pixel, sizes in these parts of an octave, and leans in these parts of a turn.
const FRACTIONS: f32 = 32.0;
const SIZES: f32 = 8.0;
const LEANS: f32 = 128.0;
/// In place of a view.
const UPRIGHT: u16 = 7;

/// What the index holds of a listed picture: about 13 KB.
#[derive(Clone, Debug, PartialEq)]
pub struct Fingerprint {
    pub(crate) size: [u16; 2],
    pub(crate) hash: Pdq,
    pub(crate) points: Vec<Point>,
}

/// A keypoint, packed. A long list keeps millions.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(Rust, packed(2))]
pub(crate) struct Point {
    pub code: u64,
    centre: [u16; 2],
    /// From the top: 3 bits for the view, 7 for the lean and 6 for the size.
    shape: u16,
}

impl Fingerprint {
    /// Raise it with any change to how keypoints, codes or references are made or stored. Stored
    /// fingerprints of another version are rebuilt from their originals, and the earlier versions
    /// have to go on matching until then.
    pub const VERSION: i32 = 2;

    /// Little-endian: a zero, the version, the size, the hash, then each keypoint.
    pub fn to_bytes(&self) -> Vec<u8> {
        let head =
            [0, Self::VERSION as u16, self.size[0], self.size[1]].into_iter().flat_map(u16::to_le_bytes);
        head.chain(self.hash.0).chain(self.points.iter().flat_map(Point::bytes)).collect()
    }

    /// Of this version or an earlier one. Version 1 began with its size, which is never zero.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (head, rest) = bytes.split_first_chunk::<4>()?;
        let (version, bytes) = match numbers(head) {
            [0, version] => (version, rest),
            _ => (1, bytes),
        };
        let (size, rest) = bytes.split_first_chunk::<4>()?;
        let (hash, rest) = rest.split_first_chunk()?;
        let ((points, []), 1..=Self::VERSION) = (rest.as_chunks(), i32::from(version)) else { return None };
        let points = points.iter().map(|point| Point::from_bytes(point, version)).collect();
        Some(Self { size: numbers(size), hash: Pdq(*hash), points })
    }
}

impl From<&Keypoint> for Point {
    fn from(keypoint: &Keypoint) -> Self {
        Self::seen_in(View::default(), keypoint)
    }
}

impl Point {
    pub const BYTES: usize = 14;

    pub fn seen_in(view: View, &Keypoint { centre, size, lean, code }: &Keypoint) -> Self {
        let centre = centre.map(|position| (position * FRACTIONS).round() as u16);
        Self { code: code.bits, centre, shape: shape(size, lean.map(|lean| (view, lean))) }
    }

    pub fn centre(self) -> [f32; 2] {
        self.centre.map(|position| f32::from(position) / FRACTIONS)
    }

    pub fn size(self) -> f32 {
        (f32::from(self.shape & 63) / SIZES).exp2()
    }

    #[inline(always)]
    pub fn lean(self) -> Option<f32> {
        (self.shape >> 13 != UPRIGHT).then(|| f32::from(self.shape >> 6 & 127) / LEANS)
    }

    pub fn view(self) -> View {
        View(self.lean().map_or(0, |_| (self.shape >> 13) as u8))
    }

    pub fn bytes(&self) -> impl Iterator<Item = u8> + use<> {
        let Self { code, centre: [x, y], shape } = *self;
        code.to_le_bytes().into_iter().chain([x, y, shape].into_iter().flat_map(u16::to_le_bytes))
    }

    /// Version 1 had only upright keypoints, and stored a size as it did a position.
    pub fn from_bytes(bytes: &[u8; Self::BYTES], version: u16) -> Self {
        let (code, [x, y, last]) =
            (u64::from_le_bytes(std::array::from_fn(|at| bytes[at])), numbers(&bytes[8..]));
        if version == 1 {
            Self {
                code: code::from_version_1(code),
                centre: [x, y],
                shape: shape(f32::from(last) / FRACTIONS, None),
            }
        } else {
            Self { code, centre: [x, y], shape: last }
        }
    }
}

fn shape(size: f32, turning: Option<(View, f32)>) -> u16 {
    let steps = |lean: f32| (lean.rem_euclid(1.0) * LEANS).round() as u16 & 127;
    let (view, lean) = turning.map_or((UPRIGHT, 0), |(view, lean)| (view.0.into(), steps(lean)));
    view << 13 | lean << 6 | ((size.log2() * SIZES).round() as u16).min(63)
}

pub(crate) fn numbers<const N: usize>(bytes: &[u8]) -> [u16; N] {
    std::array::from_fn(|index| u16::from_le_bytes([bytes[2 * index], bytes[2 * index + 1]]))
}
