//! Hands the matcher the pixels of listed pictures from the database, as it asks for them.

use std::sync::Arc;

use ethos_domain::{PictureId, picture_file::FileFacts};
use ethos_matcher::{Decoded, Pictures, Reel};
use ethos_store::{Error, Result, Store};
use parking_lot::{Mutex, MutexGuard};
use tokio::runtime::Handle;

use super::{
    decoding::Effort,
    medium::{self, TakenFor},
};

/// A post's turn has room for an ordinary original. Larger ones are looked at one at a time.
static LARGE_ORIGINAL: Mutex<()> = Mutex::new(());

/// Runs the matcher off the async threads. If a fetch fails, so does the whole: its verdict would be remembered.
pub(crate) async fn with_pictures<T: Send + 'static>(
    store: &Store,
    effort: Effort,
    work: impl FnOnce(&mut dyn Pictures) -> T + Send + 'static,
) -> Result<T> {
    with_pictures_for(TakenFor::Anything, store, effort, work).await
}

/// Likewise, for a post that is known to be taken for this.
pub(super) async fn with_pictures_for<T: Send + 'static>(
    taken_for: TakenFor,
    store: &Store,
    effort: Effort,
    work: impl FnOnce(&mut dyn Pictures) -> T + Send + 'static,
) -> Result<T> {
    let (store, runtime) = (store.clone(), Handle::current());
    effort
        .run(move || {
            let mut stored = Stored { store, runtime, taken_for, failure: None, large_turn: None };
            let result = work(&mut stored);
            stored.failure.map_or(Ok(result), Err)
        })
        .await
}

struct Stored {
    store: Store,
    runtime: Handle,
    taken_for: TakenFor,
    failure: Option<Error>,
    large_turn: Option<MutexGuard<'static, ()>>,
}

impl Stored {
    fn noting_failure<T>(&mut self, fetched: Result<Option<T>>) -> Option<T> {
        fetched.unwrap_or_else(|error| self.failure.replace(error).and(None))
    }
}

impl Pictures for Stored {
    fn reference(&mut self, id: PictureId) -> Option<Vec<u8>> {
        self.noting_failure(self.runtime.block_on(self.store.reference(id)))
    }

    fn original(&mut self, id: PictureId) -> Option<Decoded> {
        let bytes = Arc::new(self.noting_failure(self.runtime.block_on(self.store.original(id)))?);
        let medium = medium::of(&bytes);
        let effort = medium.effort_to_list(&bytes);
        if effort.is_video
            && self
                .noting_failure(self.runtime.block_on(self.store.picture(id)))?
                .file
                .is_some_and(FileFacts::lacks_frames)
        {
            // It was listed by its thumbnail. Its sender chose that, so it may be anyone's innocent picture.
            let thumbnail = self.noting_failure(self.runtime.block_on(self.store.thumbnail(id)))?;
            return Decoded::read(&thumbnail).ok().filter(|_| self.taken_for == TakenFor::Thumbnail);
        }
        if !effort.is_ordinary() {
            self.large_turn.get_or_insert_with(|| LARGE_ORIGINAL.lock());
        }
        medium.picture(&bytes).ok()
    }

    fn video(&mut self, id: PictureId) -> Option<Box<dyn Reel>> {
        medium::video::open(&Arc::new(self.noting_failure(self.runtime.block_on(self.store.original(id)))?))
            .ok()
    }
}
