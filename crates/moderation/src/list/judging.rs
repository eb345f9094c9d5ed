//! The one call that judges a file against the list.

use std::sync::Arc;

use ethos_domain::{
    Action, Evidence, Finding, LabelBits, Md5, PictureId, Reworkings, Status, Verdict,
    picture_file::Unreadable,
};
use ethos_matcher::Match;
use ethos_rules::facts::Comparison;
use ethos_store::Store;
use parking_lot::RwLock;
use tokio::sync::Semaphore;

use super::{
    medium::{Likeness, TakenFor},
    pixels::with_pictures_for,
    records::{Entry, Records},
};
use crate::blocking;

/// Apart from decoding, so that an exact match does not queue behind it.
static HASHING: Semaphore = Semaphore::const_new(2);
/// So much is hashed in under half a millisecond, which a busy machine takes to wake another thread.
const HASHED_ON_THE_SPOT: usize = 256 * 1024;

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
        let &Self {
            id: picture,
            action,
            reworkings,
            is_spared,
            evidence: Evidence { finding, moment, .. },
            ..
        } = self;
        // A listed video has innocent parts, so not even `variants=act` punishes for some of it.
        let is_an_excerpt =
            finding == Finding::PartMissing && moment.is_some_and(|moment| moment.listed.is_some());
        let action = if is_an_excerpt && action != Action::Nothing { Action::Delete } else { action };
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
    taken_for: TakenFor,
    is_kept: bool,
) -> ethos_store::Result<Result<Judged, Unreadable>> {
    let file = Arc::clone(&bytes);
    let identify = move || {
        let medium = taken_for.medium(&file);
        (ethos_matcher::md5(&file), medium.effort_to_judge(&file).map(|effort| (medium, effort)))
    };
    let (md5, medium) = if bytes.len() <= HASHED_ON_THE_SPOT {
        identify()
    } else {
        let _core = HASHING.acquire().await;
        blocking(identify).await
    };
    if let listed @ Some(_) = Listed::by_md5(&records.read(), md5) {
        return Ok(Ok(Judged { md5, listed, held: Vec::new(), likeness: None }));
    }
    let (medium, effort) = match medium {
        Ok(affordable) => affordable,
        Err(cause) => return Ok(Err(cause)),
    };
    let (live, others, instructions) = {
        let records = records.read();
        (Arc::clone(&records.live.index), Arc::clone(&records.others.index), records.instructions.clone())
    };
    let judged = with_pictures_for(taken_for, store, effort, move |pictures| {
        let post = medium.read_post(&bytes)?;
        let found = post
            .closest(&live, pictures)
            .map(|closest| instructions.prefer_removal(closest, &live, &*post, pictures));
        let verdict = found.as_ref().map_or(Verdict::None, Match::verdict);
        let is_spared = verdict == Verdict::Variant && instructions.spares(md5, &others, &*post, pictures);
        if verdict == Verdict::Copy {
            return Ok((found, is_spared, Vec::new(), None));
        }
        let sketches: Vec<_> = post.frames().iter().map(|frame| frame.sketch.clone()).collect();
        let kept = is_kept.then(|| (post.likeness(), sketches));
        Ok((found, is_spared, instructions.held_copies(md5, &others, &*post, pictures), kept))
    });
    Ok(judged.await?.map(|(found, is_spared, held, kept)| {
        let records = records.read();
        let likeness = kept.map(|(likeness, sketches)| {
            match sketches.iter().any(|sketch| records.forgotten.includes(md5, sketch)) {
                true => Likeness::default(),
                false => likeness,
            }
        });
        let listed = found.and_then(|found| Listed::by_match(&records, found));
        Judged { md5, listed: listed.map(|listed| Listed { is_spared, ..listed }), held, likeness }
    }))
}
