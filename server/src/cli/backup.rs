//! `ethos backup` and `ethos restore`.

use std::{fs::File, path::Path};

use anyhow::{Context, Result, ensure};
use ethos_domain::plural;
use ethos_moderation::manage;
use ethos_store::{Store, is_a_backup};

use super::{ACTOR, with_store};
use crate::config::Storage;

pub async fn back_up(path: &Path) -> Result<()> {
    let storage = Storage::from_env()?;
    // A job that runs as the wrong user must not seem to work.
    ensure!(
        !storage.is_new(),
        "There is no database in {}. Set ETHOS_DATA_DIR or ETHOS_DATABASE_URL.",
        storage.data_dir.display()
    );
    let write = async |store: &Store| {
        let rows = write_whole(store, path)
            .await
            .with_context(|| format!("Could not back up to {}", path.display()))?;
        eprintln!(
            "Backed up {} to {}. It does not hold the secret key: keep that apart.",
            plural(rows, "row"),
            path.display()
        );
        Ok(())
    };
    with_store(write).await
}

/// The file has mode 0600, and gets its name only once it is complete.
async fn write_whole(store: &Store, path: &Path) -> Result<u64> {
    if let Ok(found) = path.metadata() {
        let may_replace = found.is_file() && (found.len() == 0 || is_a_backup(File::open(path)?));
        ensure!(may_replace, "something that is not a backup has that name, and was left as it is");
        ensure!(
            found.len() == 0 || !store.is_empty().await?,
            "the database is empty, so the backup of that name was left as it is"
        );
    }
    let folder = path.parent().filter(|folder| *folder != "").unwrap_or(Path::new("."));
    let mut file = tempfile::NamedTempFile::new_in(folder)?;
    let rows = store.back_up(file.as_file_mut()).await?;
    file.as_file().sync_all()?;
    Ok(file.persist(path).map(|_| rows)?)
}

pub async fn restore(path: &Path) -> Result<()> {
    let file = File::open(path).with_context(|| format!("Could not open {}", path.display()))?;
    let load = async |store: &Store| {
        let rows = store
            .restore(file)
            .await
            .with_context(|| format!("Nothing was restored from {}", path.display()))?;
        eprintln!(
            "Restored {}. Undos and pardons since the backup are lost: unless it is fresh, run `ethos group set default log_only=true` \
             before starting the server, and make them again.",
            plural(rows, "row")
        );
        match store.check_secret_key().await {
            Err(ethos_store::Error::WrongSecretKey) => manage::bots::forget_secrets(store, ACTOR).await?,
            checked => return Ok(checked?),
        }
        eprintln!(
            "The backup was made under another secret key, so the tokens, Telegram logins, API hash, and clients' and \
             subscriptions' secrets were left out. The console asks for them again. If you have that key, restore into another empty database with it \
             as ETHOS_SECRET_KEY."
        );
        Ok(())
    };
    with_store(load).await
}
