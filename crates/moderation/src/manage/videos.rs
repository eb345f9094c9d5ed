//! What the console and the command line need of videos.

use std::sync::Arc;

use ethos_matcher::Frame;

pub use crate::list::medium::video::{ffmpeg, use_ffmpeg};
use crate::list::{decoding::Effort, medium::video};

pub const NO_FFMPEG: &str = "ffmpeg was not found, so videos match only by their MD5 and their thumbnail. Install it, or name it in ETHOS_FFMPEG.";

/// A JPEG of the frame that is showing so many milliseconds in, if the file is a video that can be read.
pub async fn frame(file: Arc<Vec<u8>>, at: u32) -> Option<Vec<u8>> {
    Effort::VIDEO
        .run(move || video::frame(&file, at).and_then(|frame| frame.jpeg_within(Frame::LONGEST_SIDE)).ok())
        .await
}

/// Says why, if ffmpeg is there and yet would read no video.
pub async fn try_ffmpeg() -> Result<(), String> {
    crate::blocking(|| ffmpeg().map_or(Ok(()), ethos_video::try_out)).await
}
