//! Rebuilds fingerprints of another version from their originals. Until its turn comes, a picture
//! matches by its earlier fingerprint, or by MD5 only if that is from a later release.

use ethos_matcher::Fingerprint;
use ethos_store::{Rebuilding, Result, Store};

use super::{decoding::Effort, medium, upload::fingerprint};

/// Each batch makes the caches build their index anew.
const AT_A_TIME: usize = 200;

/// How many of the stored pictures have this release's fingerprint.
pub async fn progress(store: &Store) -> Result<Rebuilding> {
    store.rebuilding(Fingerprint::VERSION).await
}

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
        let Rebuilding { rebuilt, total } = progress(store).await?;
        tracing::info!("Rebuilt {rebuilt} of {total} fingerprints.");
    }
    Ok(())
}
