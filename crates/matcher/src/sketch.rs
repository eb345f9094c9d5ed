//! A picture's hashes and keypoints, and the bytes in which they are kept.

use ethos_domain::Pdq;
use image::GrayImage;

use crate::{
    Fingerprint, PdqHash,
    fingerprint::{Point, numbers},
    grey,
    keypoints::{self, Keypoint, code::Code},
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
    /// As it is, and mirrored.
    pub(crate) hashes: [PdqHash; 2],
    pub(crate) keypoints: Vec<Keypoint>,
}

impl Sketch {
    pub(crate) fn of(grey: &GrayImage, pixels: f32, keypoints_a_cell: usize) -> Self {
        let (width, height) = (grey.width() as f32, grey.height() as f32);
        let scale = (pixels / (width * height)).sqrt().min(LONGEST_SEARCHED_SIDE / width.max(height));
        let plane = Plane::from(&grey::resize_softly(
            grey,
            (width * scale).round() as usize,
            (height * scale).round() as usize,
        ));
        let size = [plane.width as u16, plane.height as u16];
        Self {
            size,
            hashes: pdq::with_mirror(&plane),
            keypoints: keypoints::detect(&plane, keypoints_a_cell),
        }
    }

    pub fn hash(&self) -> Pdq {
        self.hashes[0].hash
    }

    /// The fingerprints' version, the size, the quality, both hashes, then each keypoint.
    pub fn to_bytes(&self) -> Vec<u8> {
        let head = [Fingerprint::VERSION as u16, self.size[0], self.size[1], self.hashes[0].quality.into()];
        let keypoint =
            |keypoint: &Keypoint| Point::from(keypoint).bytes().chain(keypoint.code.doubtful.to_le_bytes());
        let hashes = self.hashes.iter().flat_map(|hash| hash.hash.0);
        head.into_iter()
            .flat_map(u16::to_le_bytes)
            .chain(hashes)
            .chain(self.keypoints.iter().flat_map(keypoint))
            .collect()
    }

    /// `None` for a sketch of another version.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (head, rest) = bytes.split_first_chunk::<8>()?;
        let [version, width, height, quality] = numbers(head);
        let (hashes, rest) =
            rest.split_first_chunk::<64>().filter(|_| i32::from(version) == Fingerprint::VERSION)?;
        let hashes = [0, 32].map(|start| PdqHash {
            hash: Pdq(std::array::from_fn(|at| hashes[start + at])),
            quality: quality as u8,
        });
        let keypoint = |bytes: &[u8; Point::BYTES + 4]| {
            let (point, doubtful) =
                (Point::from_bytes(bytes.first_chunk()?), u32::from_le_bytes(*bytes.last_chunk()?));
            Some(Keypoint {
                centre: point.centre(),
                size: point.size(),
                code: Code { bits: point.code, doubtful },
            })
        };
        Some(Self {
            size: [width, height],
            hashes,
            keypoints: rest.as_chunks().0.iter().map(keypoint).collect::<Option<_>>()?,
        })
    }
}
