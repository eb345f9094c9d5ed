//! A file on its way to the list.

use std::sync::Arc;

use ethos_domain::{Md5, Pdq, Picture, PictureId, picture_file::Unreadable};
use ethos_matcher::Fingerprint;
use ethos_store::{NewFile, NewFingerprint, NewPicture, Transaction};

use super::medium::{Listable, Posted, TakenFor};

/// A file that has been read as a picture or a video, and hashed here: no caller's hash is trusted.
pub struct Upload {
    pub md5: Md5,
    /// A video's is that of one frame, if any could be read.
    pub(crate) pdq: Option<Pdq>,
    pub(crate) is_video: bool,
    /// `None` for a forgotten picture.
    pub(crate) file: Option<NewFile>,
    /// For finding the records of which it is a copy.
    pub(crate) post: Arc<dyn Posted>,
}

/// An upload without its decoded pixels, which are too large to keep while many wait to be written together.
pub(crate) struct Hashed {
    pub md5: Md5,
    pub pdq: Option<Pdq>,
    pub file: Option<NewFile>,
}

impl Upload {
    pub async fn read(bytes: Vec<u8>) -> Result<Self, Unreadable> {
        Self::read_as(TakenFor::Anything, bytes, None).await
    }

    /// `thumbnail` stands in for a video whose frames there is no way to read.
    pub(crate) async fn read_as(
        taken_for: TakenFor,
        bytes: Vec<u8>,
        thumbnail: Option<Vec<u8>>,
    ) -> Result<Self, Unreadable> {
        let (medium, bytes) = (taken_for.medium(&bytes), Arc::new(bytes));
        let effort = medium.effort_to_list(&bytes);
        let read = move || {
            let Listable { picture, is_blank, content, posted } =
                medium.read_record(&bytes, thumbnail.as_deref())?;
            let (md5, pdq) = (ethos_matcher::md5(&bytes), (!is_blank).then(|| picture.pdq().hash));
            let (thumbnail, fingerprint) =
                (picture.thumbnail()?, NewFingerprint { version: Fingerprint::VERSION, content });
            let file = NewFile {
                facts: picture.facts,
                original: Arc::unwrap_or_clone(bytes),
                thumbnail,
                fingerprint,
            };
            Ok(Self { md5, pdq, is_video: effort.is_video, post: posted.into(), file: Some(file) })
        };
        effort.run(read).await
    }

    /// What filing it would add to the database.
    pub(crate) fn bytes(&self) -> u64 {
        self.file.as_ref().map_or(0, |file| file.facts.bytes)
    }

    pub(crate) fn hashed(self) -> Hashed {
        Hashed { md5: self.md5, pdq: self.pdq, file: self.file }
    }
}

impl Hashed {
    /// What it holds in memory.
    pub fn bytes(&self) -> u64 {
        self.file.as_ref().map_or(0, |file| file.facts.bytes)
    }

    /// Files it as a new record, in the family of the closest one.
    pub async fn insert(
        self,
        tx: &mut Transaction<'_>,
        closest: Option<PictureId>,
        record: NewPicture,
    ) -> Result<Picture, ethos_store::Error> {
        let family = tx.pictures_by_id(closest.as_slice()).await?.pop().map(|relative| relative.family);
        let (md5, pdq, is_forgotten) = (Some(self.md5), self.pdq, self.file.is_none());
        tx.insert_picture(NewPicture { md5, pdq, file: self.file, family, is_forgotten, ..record }).await
    }

    /// The record with these bytes, or one that has only this picture's PDQ hash.
    pub async fn known(&self, tx: &Transaction<'_>) -> Result<Option<Picture>, ethos_store::Error> {
        let is_a_still = self.file.as_ref().is_some_and(|file| file.facts.milliseconds.is_none());
        match (tx.picture_by_md5(self.md5).await?, self.pdq) {
            (None, Some(pdq)) if is_a_still => tx.picture_by_pdq_alone(pdq).await,
            (exact, _) => Ok(exact),
        }
    }

    /// Gives its picture to a record that has only a hash. `None` if there is nothing to complete.
    pub async fn complete(
        self,
        tx: &mut Transaction<'_>,
        record: &Picture,
    ) -> Result<Option<Picture>, ethos_store::Error> {
        match self.file.filter(|_| record.lacks_picture()) {
            Some(file) => tx.complete_picture(record.id, self.md5, self.pdq, file).await.map(Some),
            None => Ok(None),
        }
    }
}
