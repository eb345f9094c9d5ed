//! Hands the matcher the pixels of listed pictures from the database, as it asks for them.

use ethos_domain::PictureId;
use ethos_matcher::{Decoded, Pictures};
use ethos_store::{Error, Result, Store};
use parking_lot::{Mutex, MutexGuard};
use tokio::runtime::Handle;

use super::{decoding::Effort, medium};

/// A post's turn has room for an ordinary original. Larger ones are looked at one at a time.
static LARGE_ORIGINAL: Mutex<()> = Mutex::new(());

/// Runs the matcher off the async threads. If a fetch fails, so does the whole: its verdict would be remembered.
pub(crate) async fn with_pictures<T: Send + 'static>(
    store: &Store,
    effort: Effort,
    work: impl FnOnce(&mut dyn Pictures) -> T + Send + 'static,
) -> Result<T> {
    let (store, runtime) = (store.clone(), Handle::current());
    effort
        .run(move || {
            let mut stored = Stored { store, runtime, failure: None, large_turn: None };
            let result = work(&mut stored);
            stored.failure.map_or(Ok(result), Err)
        })
        .await
}

/// Likewise, for work that punishes nobody, and so needs no originals.
pub(crate) async fn with_references<T: Send + 'static>(
    store: &Store,
    effort: Effort,
    work: impl FnOnce(&mut dyn FnMut(PictureId) -> Option<Vec<u8>>) -> T + Send + 'static,
) -> Result<T> {
    with_pictures(store, effort, |pictures| work(&mut |id| pictures.reference(id))).await
}

struct Stored {
    store: Store,
    runtime: Handle,
    failure: Option<Error>,
    large_turn: Option<MutexGuard<'static, ()>>,
}

impl Stored {
    fn noting_failure(&mut self, fetched: Result<Option<Vec<u8>>>) -> Option<Vec<u8>> {
        fetched.unwrap_or_else(|error| self.failure.replace(error).and(None))
    }
}

impl Pictures for Stored {
    fn reference(&mut self, id: PictureId) -> Option<Vec<u8>> {
        self.noting_failure(self.runtime.block_on(self.store.reference(id)))
    }

    fn original(&mut self, id: PictureId) -> Option<Decoded> {
        let bytes = self.noting_failure(self.runtime.block_on(self.store.original(id)))?;
        let medium = medium::of(&bytes);
        if !Effort::to_list(medium.cost(&bytes)).is_ordinary() {
            self.large_turn.get_or_insert_with(|| LARGE_ORIGINAL.lock());
        }
        medium.picture(&bytes).ok()
    }
}
