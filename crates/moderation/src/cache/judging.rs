//! The one call that judges a picture against the list, and the verdicts remembered by file.

use std::{num::NonZeroUsize, sync::Arc};

use ethos_domain::{
    Action, Evidence, Finding, LabelBits, Md5, Pdq, PictureId, Status, Timestamp, Verdict,
    picture_file::{MAX_DECODED_BYTES, Unreadable},
};
use ethos_matcher::{Cost, Match, Post, Record, Sketch};
use ethos_store::Store;
use lru::LruCache;
use parking_lot::Mutex;
use tokio::{
    runtime::Handle,
    sync::{OnceCell, Semaphore},
};

use super::Cache;
use crate::{
    blocking,
    decoding::Need,
    manage::{self, Upload},
};

const VERDICTS_REMEMBERED: NonZeroUsize = NonZeroUsize::new(10_000).unwrap();

/// Apart from decoding, so that an exact match does not queue behind it.
static HASHING: Semaphore = Semaphore::const_new(2);

/// The live picture that a post matched.
#[derive(Clone, Debug, PartialEq)]
pub struct Listed {
    pub id: PictureId,
    pub md5: Option<Md5>,
    pub action: Action,
    pub labels: LabelBits,
    pub evidence: Evidence,
}

impl Listed {
    pub fn verdict(&self) -> Verdict {
        self.evidence.finding.verdict()
    }
}

pub struct Judged {
    pub md5: Md5,
    /// `None` is the verdict `none`.
    pub listed: Option<Listed>,
    /// If it was asked for, of a picture that is neither listed nor a copy.
    pub(crate) keepsake: Option<Keepsake>,
}

/// Enough to recognise a picture later. Both parts are empty for one that has been forgotten.
#[derive(Default)]
pub(crate) struct Keepsake {
    pub sketch: Vec<u8>,
    pub grey: Vec<u8>,
}

/// What a file turned out to be.
#[derive(Clone, Debug)]
pub(crate) enum Seen {
    Unreadable(Unreadable),
    Picture(Option<Listed>),
}

/// By the file's key, the list's generation and the hour.
type Remembered = LruCache<(String, u64, i64), Arc<OnceCell<Seen>>>;

pub(super) struct Verdicts(Mutex<Remembered>);

impl Default for Verdicts {
    fn default() -> Self {
        Self(Mutex::new(LruCache::new(VERDICTS_REMEMBERED)))
    }
}

impl Cache {
    /// Against the live pictures: by MD5 first, then by content.
    pub async fn judge(&self, bytes: Arc<Vec<u8>>) -> manage::Result<Judged> {
        Ok(self.judge_keeping(bytes, false).await??)
    }

    /// All the work on the pixels is done in one turn at a core, so that no decoded picture waits in memory.
    pub(crate) async fn judge_keeping(
        &self,
        bytes: Arc<Vec<u8>>,
        is_kept: bool,
    ) -> ethos_store::Result<Result<Judged, Unreadable>> {
        let (md5, cost) = {
            let (bytes, _core) = (Arc::clone(&bytes), HASHING.acquire().await);
            blocking(move || (ethos_matcher::md5(&bytes), Cost::of(&bytes))).await
        };
        if let listed @ Some(_) = self.by_md5(md5) {
            return Ok(Ok(Judged { md5, listed, keepsake: None }));
        }
        if cost.bytes_to_judge > MAX_DECODED_BYTES {
            return Ok(Err(Unreadable::TooMuchMemory { width: cost.width, height: cost.height }));
        }
        let index = Arc::clone(&self.list.read().live.index);
        let judged = with_references(&self.store, Need::to_judge(cost), move |reference| {
            Post::read(&bytes).map(|post| {
                let found = index.judge(&post, reference);
                let is_settled = found.as_ref().is_some_and(|found| found.verdict() == Verdict::Copy);
                (found, (is_kept && !is_settled).then(|| post.keepsake()), post.sketch)
            })
        });
        Ok(judged.await?.map(|(found, grey, sketch)| {
            let keepsake = grey.map(|grey| match self.is_forgotten(md5, &sketch) {
                true => Keepsake::default(),
                false => Keepsake { sketch: sketch.to_bytes(), grey },
            });
            Judged { md5, listed: found.and_then(|found| self.listed(found)), keepsake }
        }))
    }

    pub fn by_md5(&self, md5: Md5) -> Option<Listed> {
        let (id, action, labels) = *self.list.read().live_by_md5.get(&md5)?;
        Some(Listed { id, md5: Some(md5), action, labels, evidence: Finding::SameBytes.into() })
    }

    pub(crate) fn by_pdq(&self, pdq: Pdq) -> Option<Listed> {
        let index = Arc::clone(&self.list.read().live.index);
        self.listed(index.by_given_hash(pdq)?)
    }

    fn listed(&self, Match { picture: id, evidence }: Match) -> Option<Listed> {
        let list = self.list.read();
        let entry = list.entries.get(&id).filter(|entry| entry.status == Status::Live)?;
        Some(Listed { id, md5: entry.md5, action: entry.action, labels: entry.labels, evidence })
    }

    /// Whether it is a forgotten picture, as far as hashes can tell.
    fn is_forgotten(&self, md5: Md5, sketch: &Sketch) -> bool {
        let forgotten = &self.list.read().forgotten;
        forgotten.md5s.contains(&md5)
            || forgotten.has_close_hash(sketch.hash())
            || forgotten.index.as_ref().is_some_and(|index| index.by_hash_alone(sketch).is_some())
    }

    /// What every upload passes before it is filed. It loses its bytes if it is a forgotten picture,
    /// and the closest record by content is returned, whatever its status.
    pub(crate) async fn situate(&self, upload: &mut Upload) -> ethos_store::Result<Option<Match>> {
        let post = Arc::clone(&upload.post);
        let has_close_hash = self.list.read().forgotten.has_close_hash(upload.pdq);
        if has_close_hash || self.is_forgotten(upload.md5, &post.sketch) {
            upload.file = None;
        }
        let (live, others) = {
            let list = self.list.read();
            (Arc::clone(&list.live.index), Arc::clone(&list.others.index))
        };
        with_references(&self.store, Need::default(), move |reference| {
            [live, others]
                .iter()
                .filter_map(|index| index.judge(&post, &mut *reference))
                .min_by_key(Match::verdict)
        })
        .await
    }

    /// Where a file's verdict is kept. Of many posts of one file, one fills it while the rest wait.
    /// It lasts until the list changes, and for an hour at most, so that the file stays among the recent.
    pub(crate) fn verdict_of(&self, file: String) -> Arc<OnceCell<Seen>> {
        let key = (file, self.list.read().generation, Timestamp::now().seconds() / 3600);
        Arc::clone(self.verdicts.0.lock().get_or_insert(key, Arc::default))
    }

    pub(crate) fn needs_exact_bytes(&self) -> bool {
        self.list.read().needs_exact_bytes
    }

    pub(crate) fn record(&self, id: PictureId) -> Option<Record> {
        self.list.read().entries.get(&id).map(|entry| entry.record.clone())
    }
}

/// Runs the matcher off the async threads, with a way to fetch a candidate's pixels. If a fetch
/// fails, so does the whole: a verdict of `none` would be remembered.
pub(crate) async fn with_references<T: Send + 'static>(
    store: &Store,
    need: Need,
    work: impl FnOnce(&mut dyn FnMut(PictureId) -> Option<Vec<u8>>) -> T + Send + 'static,
) -> ethos_store::Result<T> {
    let (store, runtime) = (store.clone(), Handle::current());
    need.run(move || {
        let mut failure = None;
        let result = work(&mut |id| {
            runtime.block_on(store.reference(id)).unwrap_or_else(|error| failure.replace(error).and(None))
        });
        failure.map_or(Ok(result), Err)
    })
    .await
}
