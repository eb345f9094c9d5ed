//! A video as the matcher gets it: frame by frame, and as often as it asks.

use std::ops::ControlFlow;

use ethos_domain::picture_file::Unreadable;
use image::{GrayImage, RgbImage};

use crate::{grey, simd::vectorised};

pub trait Reel: Send + Sync {
    /// Shows frames in order, evenly spaced in time, until `show` breaks off. The same pace gives the same frames.
    fn play(&self, pace: Pace, show: &mut dyn FnMut(Frame<'_>) -> ControlFlow<()>) -> Result<(), Unreadable>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pace {
    /// [`Pace::SAMPLES_A_SECOND`].
    Samples,
    EveryFrame,
}

impl Pace {
    pub const SAMPLES_A_SECOND: u32 = 4;
    pub const MILLISECONDS_A_SAMPLE: u32 = 1000 / Self::SAMPLES_A_SECOND;
}

pub struct Frame<'a> {
    /// In milliseconds: the middle of the time that it stands for.
    pub at: u32,
    pub pixels: Pixels<'a>,
}

pub enum Pixels<'a> {
    /// Luma from 16 to 235, and then blue and red at half the size. Both sides are even.
    Planar {
        width: u32,
        height: u32,
        planes: &'a [u8],
    },
    Rgb(&'a RgbImage),
}

impl Frame<'_> {
    /// No frame is given with a longer side.
    pub const LONGEST_SIDE: u32 = 1280;

    pub(crate) fn grey(&self) -> GrayImage {
        let (width, height, planes) = match self.pixels {
            Pixels::Planar { width, height, planes } => (width, height, planes),
            Pixels::Rgb(picture) => return grey::from_pixels(picture, grey::luma),
        };
        let mut grey = GrayImage::new(width, height);
        vectorised(
            #[inline(always)]
            || grey.iter_mut().zip(planes).for_each(|(slot, luma)| *slot = full_range(*luma)),
        );
        grey
    }

    pub fn colour(&self) -> RgbImage {
        let (width, height, planes) = match self.pixels {
            Pixels::Planar { width, height, planes } => (width, height, planes),
            Pixels::Rgb(picture) => return picture.clone(),
        };
        let sample = |at: u32| planes.get(at as usize).copied().unwrap_or(128);
        RgbImage::from_fn(width, height, |x, y| {
            let (luma, within) = (f32::from(full_range(sample(y * width + x))), y / 2 * (width / 2) + x / 2);
            let [blue, red] =
                [4, 5].map(|quarters| f32::from(sample(width * height / 4 * quarters + within)) - 128.0);
            [luma + 1.596 * red, luma - 0.392 * blue - 0.813 * red, luma + 2.017 * blue]
                .map(|value| (value + 0.5) as u8)
                .into()
        })
    }
}

#[inline(always)]
fn full_range(luma: u8) -> u8 {
    ((u16::from(luma.clamp(16, 235) - 16) * 149 + 64) >> 7) as u8
}
