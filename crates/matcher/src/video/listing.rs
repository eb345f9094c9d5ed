//! Chooses a listed video's key frames.

use std::sync::Arc;

use super::Footage;
use crate::{Clip, Listing, parts};

/// A video has room for this many key frames, and for one more every two seconds past 20, up to the second number.
const KEYS: (usize, usize) = (10, 40);
const MILLISECONDS_A_KEY: u32 = 2000;

/// A listed video's clip, and its reference, which holds a small grey JPEG of each key frame.
pub struct ClipListing {
    pub clip: Clip,
    pub reference: Vec<u8>,
}

impl ClipListing {
    /// `None` if every frame is too plain to judge.
    pub fn of(footage: &Footage) -> Option<Self> {
        let room = ((footage.milliseconds() / MILLISECONDS_A_KEY) as usize).clamp(KEYS.0, KEYS.1);
        let (count, taken) = (footage.searched.len(), footage.searched.len().min(room));
        let listed = |place: usize| {
            let (number, frame) = &footage.searched[(2 * place + 1) * count / (2 * taken)];
            let Listing { fingerprint, reference } = Listing::of_grey(&frame.pixels.grey, false)?;
            Some(((footage.samples[*number].at, Arc::new(fingerprint)), reference))
        };
        let (keys, references): (Vec<_>, Vec<_>) = (0..taken).filter_map(listed).unzip();
        (!keys.is_empty())
            .then(|| Self { clip: Clip(keys), reference: parts::join(references.iter().map(Vec::as_slice)) })
    }
}
