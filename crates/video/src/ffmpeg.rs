//! Has ffmpeg decode an MP4 or a WebM file.

use std::{
    io::Read,
    ops::ControlFlow,
    path::{Path, PathBuf},
    sync::Arc,
    time::Duration,
};

use ethos_confined::{self as confined, Ending, Limits};
use ethos_domain::{
    picture_file::{Format, MAX_VIDEO_SECONDS, Unreadable},
    shortened,
};
use ethos_matcher::{Frame, Pace, Reel};

use crate::stream::{self, Stop};

/// Its libraries alone take most of 512 MB of address space.
const LIMITS: Limits =
    Limits { memory: 768 << 20, processor_seconds: 45, wall_time: Duration::from_secs(60), variables: &[] };
/// A little more than a 4K frame has.
const MOST_PIXELS: u32 = 9_000_000;
const MOST_FRAMES_A_SECOND: u32 = 60;
/// Lays a sticker on white, as a transparent picture is.
const ON_WHITE: &str = "split[a][b];[a]format=yuv420p,drawbox=c=white:t=fill[white];[white][b]overlay,";

pub struct Ffmpeg {
    pub program: PathBuf,
    pub format: Format,
    pub bytes: Arc<Vec<u8>>,
}

/// Has the program make one frame, under the limits and with the newest option that videos need.
pub fn try_out(program: &Path) -> Result<(), String> {
    let arguments = "-nostdin -v error -filter_threads 1 -f lavfi -i color=size=16x16 -frames:v 1 -fpsmax 1 -threads 1 -f yuv4mpegpipe pipe:1";
    let mut made = Vec::new();
    let read = |output: std::process::ChildStdout| output.take(4096).read_to_end(&mut made).is_ok();
    match confined::run(program, arguments.split(' '), &[], LIMITS, read)
        .map_err(|error| error.to_string())?
    {
        Ending::Succeeded if made.starts_with(b"YUV4MPEG2") => Ok(()),
        Ending::Failed(complaint) if !complaint.trim().is_empty() => Err(first_line(&complaint)),
        _ => Err("it gave no frame".into()),
    }
}

impl Reel for Ffmpeg {
    fn play(&self, pace: Pace, show: &mut dyn FnMut(Frame<'_>) -> ControlFlow<()>) -> Result<(), Unreadable> {
        let mut stop = Stop::Ended;
        let read = |output| {
            stop = stream::read(output, show);
            stop == Stop::Ended
        };
        let ending = confined::run(&self.program, self.arguments(pace), &self.bytes, LIMITS, read);
        match (ending.map_err(|error| Unreadable::NotStarted(error.to_string()))?, stop) {
            (_, Stop::Asked) | (Ending::Succeeded, Stop::Ended) => Ok(()),
            (Ending::Failed(complaint), _) => Err(self.explain(&complaint)),
            (Ending::Killed, Stop::Ended) => Err(Unreadable::TooCostly),
            (_, Stop::Garbled) => Err(Unreadable::Damaged(self.format, "its frames make no sense".into())),
        }
    }
}

impl Ffmpeg {
    /// The format is named and not guessed, since a playlist would make it read other files.
    fn arguments(&self, pace: Pace) -> Vec<String> {
        let demuxer = if self.format == Format::Mp4 { "mov" } else { "matroska" };
        let (decoder, on_white) =
            if self.is_transparent() { ("-c:v libvpx-vp9", ON_WHITE) } else { ("", "") };
        // Every frame is decoded at either pace: key frames alone would miss what follows a decoy.
        let (sampling, rate) = match pace {
            Pace::Samples => (format!("fps={}:eof_action=pass,", Pace::SAMPLES_A_SECOND), String::new()),
            Pace::EveryFrame => (String::new(), format!("-fpsmax {MOST_FRAMES_A_SECOND}")),
        };
        let (side, seconds, input) = (Frame::LONGEST_SIDE, MAX_VIDEO_SECONDS + 1, confined::INPUT);
        let size = format!(
            "'min({side},iw)':'min({side},ih)':force_original_aspect_ratio=decrease:force_divisible_by=2"
        );
        let line = format!(
            "-nostdin -v error -xerror -filter_threads 1 -threads 1 -max_pixels {MOST_PIXELS} -protocol_whitelist file \
             -format_whitelist mov,matroska -f {demuxer} {decoder} -i file:{input} -map 0:V:0 -t {seconds} \
             -vf {sampling}{on_white}scale={size}:flags=area:out_range=tv,format=yuv420p {rate} -threads 1 -f yuv4mpegpipe pipe:1"
        );
        line.split_whitespace().map(Into::into).collect()
    }

    /// Only libvpx reads the transparency that such a track's header announces.
    fn is_transparent(&self) -> bool {
        let has = |wanted: &[u8]| {
            self.bytes[..self.bytes.len().min(4096)].windows(wanted.len()).any(|bytes| bytes == wanted)
        };
        self.format == Format::WebM && has(b"V_VP9") && has(&[0x53, 0xc0, 0x81, 0x01])
    }

    fn explain(&self, complaint: &str) -> Unreadable {
        let says = |phrases: &[&str]| phrases.iter().any(|phrase| complaint.contains(phrase));
        if says(&["matches no streams"]) {
            Unreadable::NotAPicture
        } else if says(&["max pixel count", "Cannot allocate memory"]) {
            Unreadable::TooCostly
        } else if says(&["error while loading shared libraries", "Unrecognized option", "Unknown decoder"]) {
            Unreadable::NoDecoder
        } else if says(&["partial file", "ended prematurely"]) {
            Unreadable::CutShort(self.format)
        } else {
            Unreadable::Damaged(self.format, first_line(complaint))
        }
    }
}

/// Its lines begin with an address in memory, or with the name under which it had the file.
fn first_line(complaint: &str) -> String {
    let first = complaint.lines().next().unwrap_or("it could not be decoded");
    let first =
        first.rsplit("] ").next().unwrap_or(first).replace(&format!("file:{}: ", confined::INPUT), "");
    shortened(first.trim().trim_end_matches('.'), 120).replace(char::is_control, " ")
}
