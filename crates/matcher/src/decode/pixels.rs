//! Turns a decoder's samples into the bytes that are kept of each pixel.

use image::{DynamicImage, GrayImage, RgbImage, metadata::Orientation};

/// With `N` bytes for each: 1 for a single plane, or 3 for red, green and blue.
pub struct Pixels<const N: usize> {
    pub width: u32,
    pub height: u32,
    pub samples: Vec<u8>,
    pub orientation: Orientation,
}

impl<const N: usize> Pixels<N> {
    pub fn upright(self) -> DynamicImage {
        let Self { width, height, samples, orientation } = self;
        let mut picture: DynamicImage = match N {
            1 => GrayImage::from_raw(width, height, samples).unwrap_or_default().into(),
            _ => RgbImage::from_raw(width, height, samples).unwrap_or_default().into(),
        };
        picture.apply_orientation(orientation);
        picture
    }
}

#[derive(Clone, Copy)]
pub struct Layout {
    /// Grey, grey and alpha, RGB, or RGB and alpha.
    pub channels: usize,
    /// Two bytes a sample, the high one first.
    pub is_deep: bool,
}

impl Layout {
    pub fn convert<const N: usize>(
        self,
        samples: &[u8],
        kept: &mut [u8],
        keep: &impl Fn([u8; 3]) -> [u8; N],
    ) {
        match (self.channels, self.is_deep) {
            (1, false) => convert::<1, 1, N>(samples, kept, keep),
            (2, false) => convert::<2, 1, N>(samples, kept, keep),
            (3, false) => convert::<3, 1, N>(samples, kept, keep),
            (_, false) => convert::<4, 1, N>(samples, kept, keep),
            (1, true) => convert::<1, 2, N>(samples, kept, keep),
            (2, true) => convert::<2, 2, N>(samples, kept, keep),
            (3, true) => convert::<3, 2, N>(samples, kept, keep),
            (_, true) => convert::<4, 2, N>(samples, kept, keep),
        }
    }
}

fn convert<const CHANNELS: usize, const DEPTH: usize, const N: usize>(
    samples: &[u8],
    kept: &mut [u8],
    keep: &impl Fn([u8; 3]) -> [u8; N],
) {
    let pixels = samples.as_chunks::<DEPTH>().0.as_chunks::<CHANNELS>().0;
    for (pixel, kept) in pixels.iter().zip(kept.as_chunks_mut::<N>().0) {
        let sample = |channel: usize| match pixel[channel][..] {
            [high, low] => (u32::from(u16::from_be_bytes([high, low])) + 128) / 257,
            _ => pixel[channel][0].into(),
        };
        let colour = if CHANNELS < 3 { [sample(0); 3] } else { [sample(0), sample(1), sample(2)] };
        let alpha = if CHANNELS.is_multiple_of(2) { sample(CHANNELS - 1) } else { 255 };
        // Telegram shows a transparent picture sent as a photo on white.
        *kept = keep(colour.map(|value| if alpha == 255 { value } else { (value * alpha + 255 * (255 - alpha) + 127) / 255 } as u8));
    }
}
