//! A file on its way to the list.

use std::sync::Arc;

use ethos_domain::{Md5, Pdq, Status, picture_file::Unreadable};
use ethos_matcher::{Decoded, Fingerprint, Listing, Post};
use ethos_store::{NewFile, NewFingerprint, NewPicture};
use tokio::sync::Semaphore;

use crate::blocking;

/// A picture of 50 megapixels takes hundreds of megabytes while it is decoded.
static DECODERS: Semaphore = Semaphore::const_new(2);

/// A file that has been read as a picture, and hashed here: no caller's hash is trusted.
pub struct Upload {
    pub md5: Md5,
    pdq: Pdq,
    pub(crate) file: NewFile,
    /// For finding the records of which it is a copy.
    pub(crate) post: Arc<Post>,
}

impl Upload {
    pub async fn read(bytes: Vec<u8>) -> Result<Self, Unreadable> {
        let turn = DECODERS.acquire().await;
        blocking(move || {
            let _turn = turn;
            let decoded = Decoded::read(&bytes)?;
            let (md5, pdq, post) =
                (ethos_matcher::md5(&bytes), decoded.pdq().hash, Arc::new(Post::from(&decoded)));
            let (thumbnail, fingerprint) = (decoded.thumbnail()?, fingerprint(Some(&decoded)));
            Ok(Self {
                md5,
                pdq,
                post,
                file: NewFile { facts: decoded.facts, original: bytes, thumbnail, fingerprint },
            })
        })
        .await
    }

    pub(crate) fn into_record(self, status: Status, created_by: &str) -> NewPicture {
        NewPicture {
            md5: Some(self.md5),
            pdq: Some(self.pdq),
            file: Some(self.file),
            ..NewPicture::blank(status, created_by)
        }
    }
}

/// A picture that cannot be read gets no content, as one that is too plain does.
pub(crate) fn fingerprint(picture: Option<&Decoded>) -> NewFingerprint {
    let content =
        picture.and_then(Listing::of).map(|listing| (listing.fingerprint.to_bytes(), listing.reference));
    NewFingerprint { version: Fingerprint::VERSION, content }
}
