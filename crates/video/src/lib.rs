//! Turns a stranger's video into frames for the matcher. MP4 and WebM go through a confined ffmpeg, and animated GIF
//! and WebP are read here. Everything blocks, so callers run it off the async threads.

mod animation;
mod ffmpeg;
mod stream;

use std::{ops::ControlFlow, path::Path, sync::Arc};

use ethos_domain::picture_file::{Format, Unreadable};
use ethos_matcher::{Pace, Reel};
use image::RgbImage;

pub use self::ffmpeg::try_out;
use self::{animation::Animation, ffmpeg::Ffmpeg};

/// Its format, if the file is a video. A GIF or a WebP is one if it has more than one frame.
pub fn format_of(bytes: &[u8]) -> Option<Format> {
    Format::sniff_any(bytes).ok().filter(|format| format.is_for_videos() || animation::moves(*format, bytes))
}

/// `ffmpeg` is that program, if there is one. A TGS sticker has no decoder either.
pub fn open(bytes: Arc<Vec<u8>>, ffmpeg: Option<&Path>) -> Result<Box<dyn Reel>, Unreadable> {
    ethos_matcher::check_is_whole(&bytes)?;
    match (Format::sniff_any(&bytes)?, ffmpeg) {
        (format @ (Format::Gif | Format::WebP), _) => Ok(Box::new(Animation { format, bytes })),
        (format @ (Format::Mp4 | Format::WebM), Some(program)) => {
            Ok(Box::new(Ffmpeg { program: program.into(), format, bytes }))
        }
        (Format::Mp4 | Format::WebM | Format::Tgs, _) => Err(Unreadable::NoDecoder),
        _ => Err(Unreadable::NotAPicture),
    }
}

/// The frame that is showing so many milliseconds in, or else the last.
pub fn frame_at(reel: &dyn Reel, at: u32) -> Result<RgbImage, Unreadable> {
    let (mut found, mut step) = (None, None);
    reel.play(Pace::EveryFrame, &mut |frame| {
        // A frame's time is its middle, so the first one's is half of how long each lasts.
        let half = *step.get_or_insert(frame.at);
        let is_it = frame.at + half >= at;
        if is_it || found.is_none() || frame.at + 4 * half + Pace::MILLISECONDS_A_SAMPLE >= at {
            found = Some(frame.colour());
        }
        if is_it { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })?;
    found.ok_or(Unreadable::NotAPicture)
}
