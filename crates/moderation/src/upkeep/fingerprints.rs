//! Rebuilds fingerprints of another version from their originals. Until its turn comes, such a
//! picture matches by MD5 only.

use ethos_matcher::{Cost, Decoded, Fingerprint};
use ethos_store::{Result, Store};

use crate::{decoding::Need, manage::upload::fingerprint};

/// Each batch makes the caches build their index anew.
const AT_A_TIME: usize = 50;

pub async fn rebuild(store: &Store) -> Result<()> {
    let stale = store.stale_fingerprints(Fingerprint::VERSION).await?;
    if !stale.is_empty() {
        tracing::info!("Rebuilding {} fingerprints.", stale.len());
    }
    for batch in stale.chunks(AT_A_TIME) {
        let mut rebuilt = Vec::new();
        for &id in batch {
            let original = store.original(id).await?.unwrap_or_default();
            let need = Need::to_list(Cost::of(&original));
            rebuilt.push((id, need.run(move || fingerprint(Decoded::read(&original).ok().as_ref())).await));
        }
        let mut tx = store.begin().await?;
        for (id, fingerprint) in rebuilt {
            tx.set_fingerprint(id, fingerprint).await?;
        }
        tx.commit().await?;
    }
    Ok(())
}
