//! The one call that judges a file against the list.

use std::sync::Arc;

use ethos_domain::{
    Action, Evidence, Finding, LabelBits, Md5, PictureId, Reworkings, Status, Verdict,
    picture_file::{MAX_DECODED_BYTES, Unreadable},
};
use ethos_matcher::Match;
use ethos_rules::facts::Comparison;
use ethos_store::Store;
use parking_lot::RwLock;
use tokio::sync::Semaphore;

use super::{
    decoding::Effort,
    medium,
    pixels::with_pictures,
    records::{Entry, Records},
};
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
    pub reworkings: Reworkings,
    /// It is a variant that an operator has turned down, so no bot touches it.
    pub is_spared: bool,
}

impl Listed {
    pub fn verdict(&self) -> Verdict {
        self.evidence.finding.verdict()
    }

    pub(crate) fn comparison(&self) -> Comparison {
        let &Self { id: picture, action, reworkings, is_spared, evidence: Evidence { finding, .. }, .. } =
            self;
        if is_spared {
            Comparison::Unlisted
        } else {
            Comparison::Listed { picture, action, reworkings, finding }
        }
    }

    pub(super) fn by_md5(records: &Records, md5: Md5) -> Option<Self> {
        let (id, action, reworkings, labels) = *records.live_by_md5.get(&md5)?;
        Some(Self {
            id,
            md5: Some(md5),
            action,
            labels,
            evidence: Finding::SameBytes.into(),
            reworkings,
            is_spared: false,
        })
    }

    pub(super) fn by_match(records: &Records, Match { picture: id, evidence }: Match) -> Option<Self> {
        let &Entry { md5, action, labels, reworkings, .. } =
            records.entries.get(&id).filter(|entry| entry.status == Status::Live)?;
        Some(Self { id, md5, action, labels, evidence, reworkings, is_spared: false })
    }
}

pub struct Judged {
    pub md5: Md5,
    /// `None` is the verdict `none`.
    pub listed: Option<Listed>,
    /// The pending pictures of which it is a copy, among those whose copies some group deletes.
    pub(crate) held: Vec<PictureId>,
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
    Picture { listed: Option<Listed>, held: Vec<PictureId> },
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
        return Ok(Ok(Judged { md5, listed, held: Vec::new(), likeness: None }));
    }
    if cost.bytes_to_judge > MAX_DECODED_BYTES {
        return Ok(Err(Unreadable::TooMuchMemory { width: cost.width, height: cost.height }));
    }
    let (live, others, instructions) = {
        let records = records.read();
        (Arc::clone(&records.live.index), Arc::clone(&records.others.index), records.instructions.clone())
    };
    let judged = with_pictures(store, Effort::to_judge(cost), move |pictures| {
        let mut compare = |post: &_| {
            let closest = live.judge_closely(post, pictures)?;
            Some(instructions.prefer_removal(closest, &live, post, &mut |id| pictures.reference(id)))
        };
        medium.judge(&bytes, &mut compare).map(|(found, post)| {
            let verdict = found.as_ref().map(Match::verdict);
            let is_spared = verdict == Some(Verdict::Variant)
                && instructions.spares(md5, &others, &post, &mut |id| pictures.reference(id));
            let held = match verdict {
                Some(Verdict::Copy) => Vec::new(),
                _ => instructions.held_copies(md5, &others, &post, pictures),
            };
            (
                found,
                is_spared,
                held,
                (is_kept && verdict != Some(Verdict::Copy)).then(|| post.small_grey_jpeg()),
                post.sketch,
            )
        })
    });
    Ok(judged.await?.map(|(found, is_spared, held, grey, sketch)| {
        let records = records.read();
        let likeness = grey.map(|grey| match records.forgotten.includes(md5, &sketch) {
            true => Likeness::default(),
            false => Likeness { sketch: sketch.to_bytes(), grey },
        });
        let listed = found.and_then(|found| Listed::by_match(&records, found));
        Judged { md5, listed: listed.map(|listed| Listed { is_spared, ..listed }), held, likeness }
    }))
}
