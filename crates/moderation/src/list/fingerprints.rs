//! Rebuilds fingerprints of another version from their originals. Until its turn comes, such a
//! picture matches by MD5 only.

use ethos_matcher::Fingerprint;
use ethos_store::{Result, Store};

use super::{decoding::Effort, medium, upload::fingerprint};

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
            let medium = medium::of(&original);
            let effort = Effort::to_list(medium.cost(&original));
            rebuilt
                .push((id, effort.run(move || fingerprint(medium.picture(&original).ok().as_ref())).await));
        }
        let mut tx = store.begin().await?;
        for (id, fingerprint) in rebuilt {
            tx.set_fingerprint(id, fingerprint).await?;
        }
        tx.commit().await?;
    }
    Ok(())
}
