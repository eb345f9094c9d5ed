//! A file on its way to the list.

use std::sync::Arc;

use ethos_domain::{Md5, Pdq, Picture, PictureId, picture_file::Unreadable};
use ethos_matcher::{Decoded, Fingerprint, Listing, Post};
use ethos_store::{NewFile, NewFingerprint, NewPicture, Transaction};

use super::{decoding::Effort, medium};

/// A file that has been read as a picture, and hashed here: no caller's hash is trusted.
pub struct Upload {
    pub md5: Md5,
    pub(crate) pdq: Pdq,
    /// `None` for a forgotten picture.
    pub(crate) file: Option<NewFile>,
    /// For finding the records of which it is a copy.
    pub(crate) post: Arc<Post>,
}

impl Upload {
    pub async fn read(bytes: Vec<u8>) -> Result<Self, Unreadable> {
        let medium = medium::of(&bytes);
        Effort::to_list(medium.cost(&bytes))
            .run(move || {
                let decoded = medium.picture(&bytes)?;
                let (md5, pdq, post) = (
                    ethos_matcher::md5(&bytes),
                    decoded.pdq().hash,
                    Arc::new(Post::of_file(&decoded, &bytes)),
                );
                let (thumbnail, fingerprint) = (decoded.thumbnail()?, fingerprint(Some(&decoded)));
                Ok(Self {
                    md5,
                    pdq,
                    post,
                    file: Some(NewFile { facts: decoded.facts, original: bytes, thumbnail, fingerprint }),
                })
            })
            .await
    }

    /// What filing it would add to the database.
    pub(crate) fn bytes(&self) -> u64 {
        self.file.as_ref().map_or(0, |file| file.facts.bytes)
    }

    /// Files it as a new record, in the family of the closest one.
    pub(crate) async fn insert(
        self,
        tx: &mut Transaction<'_>,
        closest: Option<PictureId>,
        record: NewPicture,
    ) -> Result<Picture, ethos_store::Error> {
        let family = tx.pictures_by_id(closest.as_slice()).await?.pop().map(|relative| relative.family);
        let (md5, pdq, is_forgotten) = (Some(self.md5), Some(self.pdq), self.file.is_none());
        tx.insert_picture(NewPicture { md5, pdq, file: self.file, family, is_forgotten, ..record }).await
    }

    /// Gives its picture to a record that has only a hash. `None` if there is nothing to complete.
    pub(crate) async fn complete(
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

/// A picture that cannot be read gets no content, as one that is too plain does.
pub(crate) fn fingerprint(picture: Option<&Decoded>) -> NewFingerprint {
    let content =
        picture.and_then(Listing::of).map(|listing| (listing.fingerprint.to_bytes(), listing.reference));
    NewFingerprint { version: Fingerprint::VERSION, content }
}
