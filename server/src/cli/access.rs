//! Opens the database for a command, and closes it again.

use anyhow::Result;
use ethos_store::Store;

use crate::config::Storage;

#[derive(Clone, Copy, Default)]
pub struct Access {
    pub only_reads: bool,
    /// The secret key must then be the one that encrypted what is stored.
    pub needs_secrets: bool,
}

pub async fn with_store(work: impl AsyncFnOnce(&Store) -> Result<()>) -> Result<()> {
    Access::default().with(work).await
}

impl Access {
    pub async fn with(self, work: impl AsyncFnOnce(&Store) -> Result<()>) -> Result<()> {
        let (store, _scratch) = self.open().await?;
        let outcome = work(&store).await;
        outcome.and(store.close().await.map_err(Into::into))
    }

    /// A mistyped folder must not become an installation, so a reader gets an empty list that goes when it ends.
    async fn open(self) -> Result<(Store, Option<tempfile::TempDir>)> {
        let storage = Storage::from_env()?;
        let found = if self.only_reads { storage.open_to_read().await? } else { Some(storage.open().await?) };
        let Some(store) = found else {
            eprintln!(
                "ethos: warning: there is no database {}, so the list counts as empty. If that is wrong, set \
                 ETHOS_DATA_DIR or ETHOS_DATABASE_URL.",
                storage.place()
            );
            let scratch = tempfile::tempdir()?;
            return Ok((Storage::in_folder(scratch.path()).open().await?, Some(scratch)));
        };
        if self.needs_secrets {
            storage.check_key(&store).await?;
        }
        Ok((store, None))
    }
}
