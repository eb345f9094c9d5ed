//! Clips for tests and benchmarks, drawn frame by frame. Only [`Film::encoded`] and its like need ffmpeg.

use std::{
    io::Write,
    ops::Range,
    process::{Command, Stdio},
};

use image::{
    Delay, DynamicImage, Frame, Rgb, RgbImage,
    codecs::gif::GifEncoder,
    imageops::{self, FilterType},
};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus as Rng};

use crate::drawing;

const SIZE: (u32, u32) = (480, 360);
const USUAL_RATE: u32 = 10;
/// With one key frame and the index at the end, as a sender is free to make it.
pub const H264: &str = "-c:v libx264 -preset ultrafast -g 1000 -sc_threshold 0 -pix_fmt yuv420p -f mp4";
pub const VP9: &str = "-c:v libvpx-vp9 -deadline realtime -cpu-used 8 -b:v 0 -crf 30 -f webm";

#[derive(Clone)]
pub struct Film {
    pub frames: Vec<RgbImage>,
    pub frames_a_second: u32,
}

impl Film {
    /// An innocent meadow, across which the camera pans.
    pub fn footage(seed: u64, seconds: f32) -> Self {
        Self::footage_at(USUAL_RATE, seed, seconds)
    }

    pub fn footage_at(frames_a_second: u32, seed: u64, seconds: f32) -> Self {
        let (mut rng, mut meadow) = (Rng::seed_from_u64(seed), drawing::scenery(seed));
        for _ in 0..300 {
            let centre = (rng.random_range(0.0..800.0), rng.random_range(0.0..600.0));
            drawing::disc(&mut meadow, centre, rng.random_range(4.0..14.0), Rgb(rng.random()));
        }
        let count = (seconds * frames_a_second as f32).round() as u32;
        let view = |number: u32| {
            let [left, top] = [800 - SIZE.0, 600 - SIZE.1].map(|room| room * number / count);
            imageops::crop_imm(&meadow, left, top, SIZE.0, SIZE.1).to_image()
        };
        Self { frames: (0..count).map(view).collect(), frames_a_second }
    }

    /// Three seconds of footage, with an address on it after the first.
    pub fn advert(seed: u64) -> Self {
        Self::footage(seed, 3.0).with_words(&format!("win-{seed}.example"), 1.0)
    }

    pub fn still(picture: &RgbImage, seconds: f32) -> Self {
        let frame = imageops::resize(picture, SIZE.0, SIZE.1, FilterType::Triangle);
        Self {
            frames: vec![frame; (seconds * USUAL_RATE as f32).round() as usize],
            frames_a_second: USUAL_RATE,
        }
    }

    pub fn with_words(mut self, words: &str, from_second: f32) -> Self {
        let first = self.frame_at(from_second);
        for frame in &mut self.frames[first..] {
            drawing::write(frame, words, (42.0, 152.0), 40.0, drawing::BLACK);
            drawing::write(frame, words, (40.0, 150.0), 40.0, drawing::WHITE);
        }
        self
    }

    pub fn part(&self, seconds: Range<f32>) -> Self {
        Self { frames: self.frames[self.frame_at(seconds.start)..self.frame_at(seconds.end)].into(), ..*self }
    }

    pub fn then(mut self, next: &Self) -> Self {
        self.frames.extend_from_slice(&next.frames);
        self
    }

    pub fn mp4(&self) -> Vec<u8> {
        self.encoded(H264)
    }

    /// `options` are ffmpeg's for the output, and name its format.
    pub fn encoded(&self, options: &str) -> Vec<u8> {
        let (width, height) = self.frames[0].dimensions();
        let input =
            format!("-f rawvideo -pix_fmt rgb24 -s {width}x{height} -r {} -i pipe:0", self.frames_a_second);
        ffmpeg(&format!("{input} {options}"), &self.frames)
    }

    pub fn gif(&self) -> Vec<u8> {
        let (mut file, delay) = (Vec::new(), Delay::from_numer_denom_ms(1000, self.frames_a_second));
        let frames = self.frames.iter().map(|frame| DynamicImage::from(frame.clone()).into_rgba8());
        GifEncoder::new_with_speed(&mut file, 30)
            .encode_frames(frames.map(|frame| Frame::from_parts(frame, 0, 0, delay)))
            .expect("writing to memory succeeds");
        file
    }

    fn frame_at(&self, second: f32) -> usize {
        (second * self.frames_a_second as f32).round() as usize
    }
}

/// What ffmpeg makes from these arguments, with these frames on its standard input.
pub fn ffmpeg(arguments: &str, frames: &[RgbImage]) -> Vec<u8> {
    let made = tempfile::NamedTempFile::new().expect("there is a folder for temporary files");
    let mut child = Command::new("ffmpeg")
        .args(["-v", "error", "-y"])
        .args(arguments.split_whitespace())
        .args(["-threads", "1"])
        .arg(made.path())
        .stdin(Stdio::piped())
        .spawn()
        .expect("ffmpeg is installed: `make programs` does that");
    let mut input = child.stdin.take().expect("its input is piped");
    frames.iter().try_for_each(|frame| input.write_all(frame)).expect("ffmpeg takes every frame");
    drop(input);
    assert!(child.wait().is_ok_and(|status| status.success()), "ffmpeg failed with {arguments}");
    std::fs::read(made).expect("ffmpeg wrote its file")
}

/// A drawn sticker of Telegram's. Its name makes its bytes its own.
pub fn tgs(name: &str) -> Vec<u8> {
    let drawing =
        serde_json::json!({"tgs": 1, "v": "5.5.2", "fr": 60, "w": 512, "h": 512, "nm": name, "layers": []});
    let mut file = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    file.write_all(drawing.to_string().as_bytes())
        .and_then(|()| file.finish())
        .expect("writing to memory succeeds")
}
