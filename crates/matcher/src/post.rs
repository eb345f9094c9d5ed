//! What is worked out from a posted picture, and the small form in which it can be kept.

use ethos_domain::{Pdq, picture_file::Unreadable};
use image::GrayImage;

use crate::{
    Decoded, Fingerprint, Listing, PdqHash, decode,
    find::{
        code::Code,
        keypoints::{self, Keypoint},
    },
    fingerprint::{Point, numbers},
    grey, pdq,
    plane::Plane,
};

/// Keypoints are looked for with the picture scaled to this many pixels, whatever its shape.
pub const SEARCHED_PIXELS: f32 = 248.0 * 248.0;
const USUAL_TALLNESS: f32 = 1.2;
const LONGEST_SEARCHED_SIDE: f32 = 2000.0;
const KEYPOINTS_A_CELL: usize = 3;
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

/// Enough of a picture to find its candidates.
#[derive(Clone, Debug)]
pub struct Sketch {
    pub(crate) size: [u16; 2],
    /// As it is, and mirrored.
    pub(crate) hashes: [PdqHash; 2],
    pub(crate) keypoints: Vec<Keypoint>,
}

impl Post {
    /// Reads as much as a viewer would show, so that cutting off a file's end hides nothing.
    pub fn read(bytes: &[u8]) -> Result<Self, Unreadable> {
        Ok(Self { file: Some(bytes.into()), ..Self::of(decode::luma(bytes)?) })
    }

    fn of(grey: GrayImage) -> Self {
        // In a phone's screenshot a listed picture is a small part, so a tall post gets a finer search.
        let tallness = (grey.height() as f32 / grey.width() as f32 / USUAL_TALLNESS).clamp(1.0, 2.0);
        Self { sketch: Sketch::of(&grey, SEARCHED_PIXELS * tallness, KEYPOINTS_A_CELL), grey, file: None }
    }

    /// Its red and its blue, which show what luma hides: red letters on a green of the same brightness.
    pub(crate) fn colours(&self) -> impl Iterator<Item = GrayImage> {
        [0, 2].into_iter().filter_map(|channel| decode::channel(self.file.as_deref()?, channel).ok())
    }

    /// A small grey JPEG, which [`Post::read`] turns into a post that is judged alike.
    pub fn keepsake(&self) -> Vec<u8> {
        grey::to_jpeg(&grey::fit(&self.grey, KEPT_PIXELS as f32), KEPT_QUALITY)
    }
}

impl From<&Decoded> for Post {
    fn from(picture: &Decoded) -> Self {
        Self::of(picture.grey())
    }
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
