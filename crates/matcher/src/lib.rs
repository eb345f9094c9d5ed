//! Bytes to fingerprint to verdict. No database and no async: callers run it off the async threads.
//!
//! Finding and judging are separate steps. `find` proposes listed pictures that may lie in a post,
//! from keypoints and PDQ. `judge` lines each up on the pixels, and looks for any place that differs. `video` does
//! both with a video's frames, which its caller decodes.

mod blur;
mod clip;
mod completeness;
mod decode;
mod find;
mod fingerprint;
mod grey;
mod index;
mod judge;
mod keypoints;
mod lanes;
mod linear;
mod listing;
pub mod parts;
mod pdq;
mod plane;
mod post;
mod reel;
mod resample;
mod silhouette;
mod simd;
mod sketch;
mod video;
mod warp;

pub use clip::Clip;
pub use completeness::check_is_whole;
pub use decode::{Cost, Decoded};
use ethos_domain::Md5;
pub use fingerprint::Fingerprint;
pub use grey::resize;
pub use index::{Index, Match, Only, Pictures, Record};
pub use listing::Listing;
use md5::Digest;
pub use pdq::PdqHash;
pub use post::Post;
pub use reel::{Frame, Pace, Pixels, Reel};
pub use silhouette::Silhouette;
pub use simd::with_portable_code;
pub use sketch::Sketch;
pub use video::{ClipListing, Footage};

pub fn md5(bytes: &[u8]) -> Md5 {
    Md5(md5::Md5::digest(bytes).into())
}

/// The MD5 of a stream of any length.
pub fn md5_of_reader(mut reader: impl std::io::Read) -> std::io::Result<Md5> {
    let mut hasher = md5::Md5::new();
    let mut buffer = vec![0; 1 << 16];
    loop {
        match reader.read(&mut buffer)? {
            0 => return Ok(Md5(hasher.finalize().into())),
            length => hasher.update(&buffer[..length]),
        }
    }
}
