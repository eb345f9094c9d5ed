//! Plays an animated GIF or WebP.

use std::{
    io::Cursor,
    ops::ControlFlow,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::Arc,
    time::Duration,
};

use ethos_domain::picture_file::{Format, MAX_VIDEO_SECONDS, Unreadable};
use ethos_matcher::{Frame, Pace, Pixels, Reel};
use image::{
    AnimationDecoder, Frames, ImageDecoder, ImageError, Limits, RgbImage, RgbaImage,
    codecs::{gif::GifDecoder, webp::WebPDecoder},
    imageops,
};

/// Of one frame, and of all of them together. A few bytes can describe a frame of any size.
const MOST_PIXELS: (u64, u64) = (9_000_000, 1_500_000_000);
/// Its own frames may each last a different time, so they are shown at a pace that misses hardly any.
const MILLISECONDS_A_FRAME: u32 = 20;
/// Viewers show a frame that asks for no time for this long.
const USUAL_DELAY: u32 = 100;

pub struct Animation {
    pub format: Format,
    pub bytes: Arc<Vec<u8>>,
}

/// Whether it has a second frame. No pixels are decoded to tell.
pub fn moves(format: Format, bytes: &[u8]) -> bool {
    match format {
        Format::Gif => has_second_gif_frame(bytes).is_some(),
        Format::WebP => {
            bytes.get(12..16) == Some(b"VP8X") && bytes.get(20).is_some_and(|flags| flags & 2 != 0)
        }
        _ => false,
    }
}

fn has_second_gif_frame(bytes: &[u8]) -> Option<()> {
    let mut options = gif::DecodeOptions::new();
    options.skip_frame_decoding(true);
    let mut decoder = options.read_info(bytes).ok()?;
    decoder.next_frame_info().ok()??;
    decoder.next_frame_info().ok()?.map(drop)
}

impl Reel for Animation {
    fn play(&self, pace: Pace, show: &mut dyn FnMut(Frame<'_>) -> ControlFlow<()>) -> Result<(), Unreadable> {
        let step = if pace == Pace::Samples { Pace::MILLISECONDS_A_SAMPLE } else { MILLISECONDS_A_FRAME };
        let (mut frames, mut at, mut end, mut pixels) = (self.frames()?, step / 2, 0u32, 0);
        let mut unshown = None;
        while let Some(frame) = self.next(&mut frames)? {
            let delay =
                Duration::from(frame.delay()).as_millis().min(u128::from(2000 * MAX_VIDEO_SECONDS)) as u32;
            (end, pixels) = (
                end + if delay <= 10 { USUAL_DELAY } else { delay },
                pixels + frame.buffer().len() as u64 / 4,
            );
            if end > 1000 * MAX_VIDEO_SECONDS {
                return Err(Unreadable::TooLong);
            }
            if pixels > MOST_PIXELS.1 {
                return Err(Unreadable::TooCostly);
            }
            if at > end {
                unshown = Some(frame);
                continue;
            }
            let picture = on_white(frame.buffer());
            while at <= end {
                if show(Frame { at, pixels: Pixels::Rgb(&picture) }).is_break() {
                    return Ok(());
                }
                at += step;
            }
        }
        // It was over before its first sample.
        if let Some(frame) = unshown.filter(|_| at < step) {
            let _ = show(Frame { at, pixels: Pixels::Rgb(&on_white(frame.buffer())) });
        }
        Ok(())
    }
}

impl Animation {
    fn frames(&self) -> Result<Frames<'_>, Unreadable> {
        let file = Cursor::new(&self.bytes[..]);
        match self.format {
            Format::Gif => self.within_limits(GifDecoder::new(file)),
            _ => self.within_limits(WebPDecoder::new(file)),
        }
    }

    fn within_limits<'a>(
        &self,
        decoder: Result<impl ImageDecoder + AnimationDecoder<'a>, ImageError>,
    ) -> Result<Frames<'a>, Unreadable> {
        let mut decoder = decoder.map_err(|error| self.explain(error))?;
        let ((width, height), mut limits) = (decoder.dimensions(), Limits::default());
        match u64::from(width) * u64::from(height) {
            0 => return Err(Unreadable::Damaged(self.format, "it has no pixels".into())),
            pixels if pixels > MOST_PIXELS.0 => return Err(Unreadable::TooCostly),
            // The canvas, a frame, and the copy that is handed out.
            _ => limits.max_alloc = Some(3 * 4 * MOST_PIXELS.0),
        }
        decoder.set_limits(limits).map_err(|error| self.explain(error))?;
        Ok(decoder.into_frames())
    }

    /// A decoder's bug must cost one file, not the program.
    fn next(&self, frames: &mut Frames<'_>) -> Result<Option<image::Frame>, Unreadable> {
        match catch_unwind(AssertUnwindSafe(|| frames.next().transpose())) {
            Ok(Ok(frame)) => Ok(frame),
            // Some writers leave the trailer out. A file that lacks more was refused before it was opened.
            Ok(Err(ImageError::IoError(_))) if self.format == Format::Gif => Ok(None),
            Ok(Err(error)) => Err(self.explain(error)),
            Err(_) => Err(Unreadable::Damaged(self.format, "its decoder gave up".into())),
        }
    }

    fn explain(&self, error: ImageError) -> Unreadable {
        match error {
            ImageError::Limits(_) => Unreadable::TooCostly,
            error => Unreadable::Damaged(self.format, error.to_string().trim().trim_end_matches('.').into()),
        }
    }
}

fn on_white(frame: &RgbaImage) -> RgbImage {
    let (width, height) = frame.dimensions();
    let blend = |value: u8, alpha: u8| 255 - (u16::from(255 - value) * u16::from(alpha) / 255) as u8;
    let pixels = frame
        .as_chunks()
        .0
        .iter()
        .flat_map(|&[red, green, blue, alpha]| [red, green, blue].map(|value| blend(value, alpha)));
    let picture = RgbImage::from_raw(width, height, pixels.collect()).unwrap_or_default();
    match width.max(height) {
        longest if longest <= Frame::LONGEST_SIDE => picture,
        longest => {
            let shrunk = |side: u32| (side * Frame::LONGEST_SIDE / longest).max(1);
            imageops::thumbnail(&picture, shrunk(width), shrunk(height))
        }
    }
}
