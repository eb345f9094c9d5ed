//! What is kept of a listed video: a few key frames, by which it is found. It is judged on its original.

use std::sync::Arc;

use image::GrayImage;

use crate::{Fingerprint, decode, parts};

/// What the index holds of a listed video.
#[derive(Debug, PartialEq)]
pub struct Clip(pub(crate) Vec<(u32, Arc<Fingerprint>)>);

/// One of a clip's key frames.
#[derive(Clone, Copy, Debug)]
pub struct Key {
    number: u16,
    /// In milliseconds.
    pub at: u32,
}

impl Clip {
    /// A part for each key frame: its time, and then its fingerprint.
    pub fn to_bytes(&self) -> Vec<u8> {
        let keys: Vec<_> =
            self.0.iter().map(|(at, frame)| [&at.to_le_bytes()[..], &frame.to_bytes()].concat()).collect();
        parts::join(keys.iter().map(Vec::as_slice))
    }

    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let key = |part: &[u8]| {
            let (at, frame) = part.split_first_chunk()?;
            Some((u32::from_le_bytes(*at), Arc::new(Fingerprint::from_bytes(frame)?)))
        };
        parts::split(bytes)?.into_iter().map(key).collect::<Option<_>>().map(Self)
    }

    pub(crate) fn keys(&self) -> impl Iterator<Item = (Key, &Arc<Fingerprint>)> {
        self.0.iter().zip(0..).map(|((at, frame), number)| (Key { number, at: *at }, frame))
    }
}

impl Key {
    /// Each of a reference's key frames.
    pub fn all_pictures_in(reference: &[u8]) -> impl Iterator<Item = GrayImage> {
        parts::split(reference).unwrap_or_default().into_iter().filter_map(|jpeg| decode::luma(jpeg).ok())
    }

    pub fn picture_in(self, reference: &[u8]) -> Option<GrayImage> {
        decode::luma(parts::split(reference)?.get(usize::from(self.number))?).ok()
    }
}
