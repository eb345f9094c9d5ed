//! Reads ffmpeg's output, in the YUV4MPEG format: a line that gives the size and the rate, and then each frame after a
//! line of its own. It is trusted no more than the file that it was made from.

use std::{
    io::{BufRead, BufReader, Read},
    ops::ControlFlow,
};

use ethos_domain::picture_file::MAX_VIDEO_SECONDS;
use ethos_matcher::{Frame, Pixels};

const LONGEST_LINE: u64 = 256;
const MOST_FRAMES: u64 = 60 * (MAX_VIDEO_SECONDS as u64 + 2);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    /// The output did. How its program ended says whether that was too soon.
    Ended,
    Asked,
    Garbled,
}

struct Header {
    width: u32,
    height: u32,
    /// So many frames in so many seconds.
    rate: (u32, u32),
}

pub fn read(output: impl Read, show: &mut dyn FnMut(Frame<'_>) -> ControlFlow<()>) -> Stop {
    let mut output = BufReader::new(output);
    let Some(first) = line(&mut output) else { return Stop::Ended };
    let Some(Header { width, height, rate: (frames, seconds) }) = header(&first) else {
        return Stop::Garbled;
    };
    let mut planes = vec![0; (width * height / 2 * 3) as usize];
    for number in 0..MOST_FRAMES {
        if line(&mut output).is_none() || output.read_exact(&mut planes).is_err() {
            return Stop::Ended;
        }
        let at = (2 * number + 1) * 500 * u64::from(seconds) / u64::from(frames);
        let at = at.min(u64::from(2000 * MAX_VIDEO_SECONDS)) as u32;
        if show(Frame { at, pixels: Pixels::Planar { width, height, planes: &planes } }).is_break() {
            return Stop::Asked;
        }
    }
    Stop::Garbled
}

fn line(output: &mut impl BufRead) -> Option<String> {
    let mut line = Vec::new();
    output.take(LONGEST_LINE).read_until(b'\n', &mut line).ok().filter(|length| *length > 0)?;
    Some(String::from_utf8_lossy(&line).into())
}

fn header(line: &str) -> Option<Header> {
    let field = |letter| {
        line.strip_prefix("YUV4MPEG2")?.split_whitespace().find_map(|field| field.strip_prefix(letter))
    };
    let side = |letter| {
        field(letter)?
            .parse()
            .ok()
            .filter(|side: &u32| (2..=Frame::LONGEST_SIDE).contains(side) && side.is_multiple_of(2))
    };
    let (frames, seconds) = field('F')?.split_once(':')?;
    let rate = (frames.parse().ok().filter(|frames| *frames > 0)?, seconds.parse().ok()?);
    Some(Header { width: side('W')?, height: side('H')?, rate })
}
