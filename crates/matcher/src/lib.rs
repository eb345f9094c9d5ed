//! Bytes to fingerprint to verdict. No database and no async: callers run it off the async threads.

mod completeness;
mod decode;
mod index;
mod pdq;

pub use decode::Decoded;
use ethos_domain::Md5;
pub use index::{Index, Match};
use md5::Digest;
pub use pdq::PdqHash;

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
