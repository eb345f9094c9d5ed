//! The one call that judges a file against the list.

use std::sync::Arc;

use ethos_domain::{
    Action, Evidence, Finding, LabelBits, Md5, PictureId, Status, Verdict,
    picture_file::{MAX_DECODED_BYTES, Unreadable},
};
use ethos_matcher::Match;
use ethos_rules::facts::Comparison;
use ethos_store::Store;
use parking_lot::RwLock;
use tokio::{runtime::Handle, sync::Semaphore};

use super::{decoding::Effort, medium, records::Records};
use crate::blocking;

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

    pub(crate) fn comparison(&self) -> Comparison {
        Comparison::Listed { picture: self.id, action: self.action, finding: self.evidence.finding }
    }

    pub(super) fn by_md5(records: &Records, md5: Md5) -> Option<Self> {
        let (id, action, labels) = *records.live_by_md5.get(&md5)?;
        Some(Self { id, md5: Some(md5), action, labels, evidence: Finding::SameBytes.into() })
    }

    pub(super) fn by_match(records: &Records, Match { picture: id, evidence }: Match) -> Option<Self> {
        let entry = records.entries.get(&id).filter(|entry| entry.status == Status::Live)?;
        Some(Self { id, md5: entry.md5, action: entry.action, labels: entry.labels, evidence })
    }
}

pub struct Judged {
    pub md5: Md5,
    /// `None` is the verdict `none`.
    pub listed: Option<Listed>,
    /// If it was asked for, of a picture that is neither listed nor a copy.
    pub(crate) likeness: Option<Likeness>,
}

/// Enough to recognise a picture later. Both parts are empty for one that has been forgotten.
#[derive(Default)]
pub(crate) struct Likeness {
    pub sketch: Vec<u8>,
    pub grey: Vec<u8>,
}

/// What a file turned out to be.
#[derive(Clone, Debug)]
pub(crate) enum Seen {
    Unreadable(Unreadable),
    Picture(Option<Listed>),
}

/// By MD5 first, then by content. All the work on the pixels is done in one turn at a core, so that no decoded
/// picture waits in memory.
pub async fn judge(
    store: &Store,
    records: &RwLock<Records>,
    bytes: Arc<Vec<u8>>,
    is_kept: bool,
) -> ethos_store::Result<Result<Judged, Unreadable>> {
    let medium = medium::of(&bytes);
    let (md5, cost) = {
        let (bytes, _core) = (Arc::clone(&bytes), HASHING.acquire().await);
        blocking(move || (ethos_matcher::md5(&bytes), medium.cost(&bytes))).await
    };
    if let listed @ Some(_) = Listed::by_md5(&records.read(), md5) {
        return Ok(Ok(Judged { md5, listed, likeness: None }));
    }
    if cost.bytes_to_judge > MAX_DECODED_BYTES {
        return Ok(Err(Unreadable::TooMuchMemory { width: cost.width, height: cost.height }));
    }
    let index = Arc::clone(&records.read().live.index);
    let judged = with_references(store, Effort::to_judge(cost), move |reference| {
        medium.judge(&bytes, &mut |post| index.judge(post, &mut *reference)).map(|(found, post)| {
            let is_settled = found.as_ref().is_some_and(|found| found.verdict() == Verdict::Copy);
            (found, (is_kept && !is_settled).then(|| post.keepsake()), post.sketch)
        })
    });
    Ok(judged.await?.map(|(found, grey, sketch)| {
        let records = records.read();
        let likeness = grey.map(|grey| match records.forgotten.includes(md5, &sketch) {
            true => Likeness::default(),
            false => Likeness { sketch: sketch.to_bytes(), grey },
        });
        Judged { md5, listed: found.and_then(|found| Listed::by_match(&records, found)), likeness }
    }))
}

/// Runs the matcher off the async threads, with a way to fetch a candidate's pixels. If a fetch
/// fails, so does the whole: a verdict of `none` would be remembered.
pub(crate) async fn with_references<T: Send + 'static>(
    store: &Store,
    effort: Effort,
    work: impl FnOnce(&mut dyn FnMut(PictureId) -> Option<Vec<u8>>) -> T + Send + 'static,
) -> ethos_store::Result<T> {
    let (store, runtime) = (store.clone(), Handle::current());
    effort
        .run(move || {
            let mut failure = None;
            let result = work(&mut |id| {
                runtime.block_on(store.reference(id)).unwrap_or_else(|error| failure.replace(error).and(None))
            });
            failure.map_or(Ok(result), Err)
        })
        .await
}
