//! Clips that are made here, read through the real ffmpeg and judged.
#![allow(clippy::unwrap_used)]

mod reading;
mod verdicts;

use ethos_domain::picture_file::Unreadable;
use ethos_matcher::Reel;

fn open(file: &[u8]) -> Result<Box<dyn Reel>, Unreadable> {
    let ffmpeg = ethos_confined::find("ffmpeg").expect("ffmpeg is installed: `make programs` does that");
    ethos_video::open(file.to_vec().into(), Some(&ffmpeg))
}
