//! The pictures that must not be stored again, whatever their status.

use std::collections::{BTreeMap, HashSet};

use ethos_domain::{Md5, Pdq, PictureId};
use ethos_matcher::{Index, Record, Sketch};

use super::upload::Upload;

#[derive(Default)]
pub struct Forgotten {
    md5s: HashSet<Md5>,
    index: Option<Index>,
    hashes: BTreeMap<PictureId, Pdq>,
}

impl Forgotten {
    /// As far as hashes can tell.
    pub fn includes(&self, md5: Md5, sketch: &Sketch) -> bool {
        self.md5s.contains(&md5)
            || self.has_close_hash(sketch.hash())
            || self.index.as_ref().is_some_and(|index| index.by_hash_alone(sketch).is_some())
    }

    /// Takes the file from an upload that shows one of them.
    pub fn strip(&self, upload: &mut Upload) {
        if upload.pdq.is_some_and(|pdq| self.has_close_hash(pdq))
            || upload.post.frames().iter().any(|frame| self.includes(upload.md5, &frame.sketch))
        {
            upload.file = None;
        }
    }

    /// The index passes over a hash of poor quality, as a dark picture has. Here a close one will do.
    fn has_close_hash(&self, hash: Pdq) -> bool {
        const CLOSE: u32 = 10;
        self.hashes.values().any(|forgotten| forgotten.distance(&hash) <= CLOSE)
    }

    pub fn add(&mut self, id: PictureId, md5: Option<Md5>, pdq: Option<Pdq>) {
        self.md5s.extend(md5);
        if pdq.is_some_and(|pdq| self.hashes.insert(id, pdq).is_none()) {
            self.index = Some(Index::new(self.hashes.iter().map(|(id, pdq)| (*id, Record::HashOnly(*pdq)))));
        }
    }
}
