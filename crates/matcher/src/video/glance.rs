//! A frame in a few thousand bytes: enough to tell which of a video's frames it is, and where something changes.

use ethos_domain::Placement;
use image::GrayImage;

use crate::{grey, plane::Plane, simd::vectorised};

const SIDE: usize = 64;
/// Leaves a glance's worth of pixels inside a wide border.
const SMALL_SIDE: usize = 96;
/// In grey levels: two frames of one video that differ by no more anywhere show the same thing.
pub const UNCHANGED: u8 = 10;
/// Added to the detail of both, so that two blank frames are alike whatever their noise.
const FLOOR: f32 = (4 * SIDE * SIDE) as f32;

/// The whole frame, squeezed to a square.
#[derive(Clone)]
pub struct Small(GrayImage);

/// Its detail, without the overall brightness.
#[derive(Clone)]
pub struct Glance {
    detail: Vec<i8>,
    energy: f32,
}

impl Small {
    pub fn of(frame: &GrayImage) -> Self {
        let plane = grey::resize_softly(frame, SMALL_SIDE, SMALL_SIDE);
        let pixels = plane.values.iter().map(|value| (value + 0.5) as u8).collect();
        Self(GrayImage::from_raw(SMALL_SIDE as u32, SMALL_SIDE as u32, pixels).unwrap_or_default())
    }

    /// For two frames of one video: the most by which any place differs.
    pub fn change_from(&self, other: &Self) -> u8 {
        self.0.iter().zip(other.0.iter()).fold(0, |most, (ours, theirs)| most.max(ours.abs_diff(*theirs)))
    }

    pub fn is_same_as(&self, other: &Self) -> bool {
        self.change_from(other) <= UNCHANGED
    }

    /// Of the part in which `placement` puts a listed frame.
    pub fn glance(&self, placement: Placement, inverted: bool) -> Glance {
        let scaling = |side: usize| Placement::scaling(side as f32, side as f32);
        let map = scaling(SIDE).inverse().then(placement).then(scaling(SMALL_SIDE));
        let plane = Plane::from(&self.0).blurred(0.6).warped(map, SIDE, SIDE);
        let (around, sign) = (plane.blurred(2.5), if inverted { -1.0 } else { 1.0 });
        let detail: Vec<_> = plane
            .values
            .iter()
            .zip(&around.values)
            .map(|(value, mean)| (sign * (value - mean)).round() as i8)
            .collect();
        Glance { energy: dot(&detail, &detail), detail }
    }
}

impl Glance {
    pub const PLACES: usize = SIDE * SIDE;

    /// In grey levels.
    pub fn change_at(&self, place: usize, other: &Self) -> u8 {
        self.detail[place].abs_diff(other.detail[place])
    }

    /// 0 for the same frame in any tones, and about 1 for one that has nothing in common with it.
    pub fn distance(&self, other: &Self) -> f32 {
        1.0 - (dot(&self.detail, &other.detail) + FLOOR)
            / ((self.energy + FLOOR) * (other.energy + FLOOR)).sqrt()
    }

    /// The most by which any place differs, in grey levels.
    pub fn change_from(&self, other: &Self) -> u8 {
        self.detail.iter().zip(&other.detail).fold(0, |most, (ours, theirs)| most.max(ours.abs_diff(*theirs)))
    }

    pub fn is_same_as(&self, other: &Self) -> bool {
        self.change_from(other) <= UNCHANGED
    }
}

/// One frame of a listed video.
pub struct Listed {
    /// In milliseconds.
    pub at: u32,
    pub glance: Glance,
}

fn dot(ours: &[i8], theirs: &[i8]) -> f32 {
    vectorised(
        #[inline(always)]
        || {
            ours.iter()
                .zip(theirs)
                .fold(0i32, |sum, (ours, theirs)| sum.wrapping_add(i32::from(*ours) * i32::from(*theirs)))
                as f32
        },
    )
}
