//! The live pictures, and the one call that judges a post against them.

use std::collections::HashMap;

use ethos_domain::{Md5, PictureId, Verdict};

#[derive(Default)]
pub struct Index {
    by_md5: HashMap<Md5, PictureId>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Match {
    pub picture: PictureId,
    pub verdict: Verdict,
}

impl Index {
    pub fn insert(&mut self, picture: PictureId, md5: Md5) {
        self.by_md5.insert(md5, picture);
    }

    pub fn remove(&mut self, md5: Md5) {
        self.by_md5.remove(&md5);
    }

    /// `None` is the verdict `none`.
    pub fn judge(&self, bytes: &[u8]) -> Option<Match> {
        self.by_md5.get(&crate::md5(bytes)).map(|&picture| Match { picture, verdict: Verdict::Exact })
    }
}
