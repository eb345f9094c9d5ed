//! A set of listed pictures, and the call that judges a post against them.

use std::sync::Arc;

use ethos_domain::{Evidence, Finding, Moment, Pdq, PictureId, Verdict};

use crate::{
    Clip, Decoded, Fingerprint, Post, Reel, Sketch,
    clip::Key,
    decode,
    find::{self, Candidate, Table},
    judge::{self, FirstLook},
    pdq::PdqHash,
};

/// Meta's own thresholds for a match by PDQ alone.
const PDQ_MATCHES: u32 = 31;
const PDQ_QUALITY: u8 = 50;

/// What is known of a listed picture besides its MD5.
#[derive(Clone, Debug, PartialEq)]
pub enum Record {
    Picture(Arc<Fingerprint>),
    HashOnly(Pdq),
    Video(Arc<Clip>),
}

impl Record {
    /// From what is stored of a picture or a video. `None` for a fingerprint of a later version.
    pub fn from_fingerprint(bytes: &[u8]) -> Option<Self> {
        match Clip::from_bytes(bytes) {
            Some(clip) => Some(Self::Video(Arc::new(clip))),
            None => Fingerprint::from_bytes(bytes).map(|picture| Self::Picture(Arc::new(picture))),
        }
    }

    pub fn has_content(&self) -> bool {
        !matches!(self, Self::HashOnly(_))
    }
}

/// Where the listed pictures' pixels are kept.
pub trait Pictures {
    /// Its [`Listing::reference`](crate::Listing). An innocent post rarely needs any.
    fn reference(&mut self, id: PictureId) -> Option<Vec<u8>>;

    /// The picture as it was listed. It is asked for only when the reference shows a copy.
    fn original(&mut self, id: PictureId) -> Option<Decoded>;

    /// The video as it was listed. It is asked for only when a reference shows one of its frames.
    fn video(&mut self, _id: PictureId) -> Option<Box<dyn Reel>> {
        None
    }
}

/// Hides the records that are not wanted, which then match nothing.
pub struct Only<'a> {
    pub is_wanted: &'a dyn Fn(PictureId) -> bool,
    pub pictures: &'a mut dyn Pictures,
}

impl Pictures for Only<'_> {
    fn reference(&mut self, id: PictureId) -> Option<Vec<u8>> {
        (self.is_wanted)(id).then(|| self.pictures.reference(id))?
    }

    fn original(&mut self, id: PictureId) -> Option<Decoded> {
        self.pictures.original(id)
    }

    fn video(&mut self, id: PictureId) -> Option<Box<dyn Reel>> {
        self.pictures.video(id)
    }
}

/// It never changes: a new one is built when the list does, while posts go on using the old.
pub struct Index {
    table: Table,
    /// A video has a slot for each of its key frames.
    ids: Vec<PictureId>,
    keys: Vec<Option<Key>>,
    fingerprints: Vec<Arc<Fingerprint>>,
    hashes: Vec<Pdq>,
    hash_only: (Vec<PictureId>, Vec<Pdq>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Match {
    pub picture: PictureId,
    pub evidence: Evidence,
}

impl Match {
    pub fn verdict(&self) -> Verdict {
        self.evidence.finding.verdict()
    }
}

impl Index {
    pub fn new(records: impl IntoIterator<Item = (PictureId, Record)>) -> Self {
        let (mut pictures, mut hash_only): ((Vec<_>, Vec<_>, Vec<_>), (Vec<_>, Vec<_>)) = Default::default();
        for (id, record) in records {
            match record {
                Record::Picture(fingerprint) => pictures.extend([(id, None, fingerprint)]),
                Record::Video(clip) => {
                    pictures.extend(clip.keys().map(|(key, frame)| (id, Some(key), Arc::clone(frame))))
                }
                Record::HashOnly(hash) => hash_only.extend([(id, hash)]),
            }
        }
        let (ids, keys, fingerprints) = pictures;
        let hashes = fingerprints.iter().map(|fingerprint| fingerprint.hash).collect();
        Self { table: Table::new(&fingerprints), ids, keys, fingerprints, hashes, hash_only }
    }

    /// The closest match by content; `None` is the verdict `none`. Only `copy` is held to the original, so an
    /// innocent post costs no more than with [`Self::judge`].
    pub fn judge_closely(&self, post: &Post, pictures: &mut dyn Pictures) -> Option<Match> {
        self.closest(post, self.close_matches(post, pictures))
    }

    /// The pictures that a post matches, each compared only when it is asked for.
    pub fn close_matches(&self, post: &Post, pictures: &mut dyn Pictures) -> impl Iterator<Item = Match> {
        let mut settled = Vec::new();
        self.candidates(&post.sketch).into_iter().filter_map(move |candidate| {
            let picture = Some(self.ids[candidate.slot]).filter(|picture| !settled.contains(picture))?;
            let look = self.first_look(&pictures.reference(picture)?, post, &candidate)?;
            settled.extend(self.keys[candidate.slot].map(|_| picture));
            if look.evidence.finding.verdict() != Verdict::Copy {
                return Some(Match { picture, evidence: look.evidence });
            }
            settled.push(picture);
            Some(Match { picture, evidence: look.look_again(pictures.original(picture), &post.pixels) })
        })
    }

    /// As [`Self::judge_closely`], but by the references alone, which show neither colour nor the smallest print.
    /// Its `copy` is not enough to punish anyone.
    pub fn judge(&self, post: &Post, reference: impl FnMut(PictureId) -> Option<Vec<u8>>) -> Option<Match> {
        self.closest(post, self.matches(post, reference))
    }

    /// As [`Self::close_matches`], but by the references alone.
    pub fn matches(
        &self,
        post: &Post,
        mut reference: impl FnMut(PictureId) -> Option<Vec<u8>>,
    ) -> impl Iterator<Item = Match> {
        self.candidates(&post.sketch).into_iter().filter_map(move |candidate| {
            let picture = self.ids[candidate.slot];
            Some(Match {
                picture,
                evidence: self.first_look(&reference(picture)?, post, &candidate)?.evidence,
            })
        })
    }

    fn closest(&self, post: &Post, matches: impl Iterator<Item = Match>) -> Option<Match> {
        let mut best: Option<Match> = None;
        for found in matches {
            if found.evidence.finding == Finding::SameContent {
                return Some(found);
            }
            // Of two with one verdict, the likelier candidate stands.
            best = best.filter(|best| best.verdict() <= found.verdict()).or(Some(found));
        }
        best.or_else(|| self.by_hash_alone(&post.sketch))
    }

    /// If not, the post's pixels need not be fetched.
    pub fn may_match(&self, sketch: &Sketch) -> bool {
        !self.candidates(sketch).is_empty()
    }

    /// The record in a candidate's slot, and which of its frames that is if it is a video.
    pub(crate) fn listed(&self, candidate: &Candidate) -> (PictureId, Option<Key>) {
        (self.ids[candidate.slot], self.keys[candidate.slot])
    }

    /// One frame is never all of a video.
    pub(crate) fn first_look(
        &self,
        reference: &[u8],
        post: &Post,
        candidate: &Candidate,
    ) -> Option<FirstLook> {
        let Some(key) = self.keys[candidate.slot] else {
            return judge::compare(decode::luma(reference).ok()?, &post.pixels, candidate);
        };
        let mut look = judge::compare(key.picture_in(reference)?, &post.pixels, candidate)?;
        look.evidence.finding = Finding::PartMissing;
        look.evidence.moment = Some(Moment { listed: Some(key.at), posted: None });
        Some(look)
    }

    pub(crate) fn candidates(&self, sketch: &Sketch) -> Vec<Candidate> {
        find::candidates(sketch, &self.table, &self.fingerprints, &self.hashes)
    }

    /// For a hash that comes without its picture. However close it is, it proves no more than a variant.
    pub fn by_given_hash(&self, hash: Pdq) -> Option<Match> {
        let given = PdqHash { hash, quality: PDQ_QUALITY };
        let closest =
            |ids: &[PictureId], hashes| given.closest(hashes).map(|(slot, distance)| (distance, ids[slot]));
        let (distance, picture) = closest(&self.ids, &self.hashes)
            .into_iter()
            .chain(closest(&self.hash_only.0, &self.hash_only.1))
            .min()?;
        (distance <= PDQ_MATCHES).then(|| Match { picture, evidence: Finding::SimilarHash.into() })
    }

    /// The closest among the records that have only a hash, as the post is or mirrored.
    pub fn by_hash_alone(&self, sketch: &Sketch) -> Option<Match> {
        let (ids, hashes) = &self.hash_only;
        let usable = sketch.hashes.iter().take(2).filter(|hash| hash.quality >= PDQ_QUALITY);
        let (slot, distance) =
            usable.filter_map(|hash| hash.closest(hashes)).min_by_key(|(_, distance)| *distance)?;
        (distance <= PDQ_MATCHES).then(|| Match { picture: ids[slot], evidence: Finding::SimilarHash.into() })
    }
}
