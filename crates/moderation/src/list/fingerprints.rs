//! Rebuilds fingerprints of another version from their originals. Until its turn comes, a picture
//! matches by its earlier fingerprint, or by MD5 only if that is from a later release.

use std::sync::atomic::{AtomicBool, Ordering};

use ethos_domain::picture_file::Media;
use ethos_matcher::Fingerprint;
use ethos_store::{NewFingerprint, Rebuilding, Result, Store};

use super::{TakenFor, Upload, medium};

/// Each batch makes the caches build their index anew.
const AT_A_TIME: usize = 200;

/// How many of the stored pictures have this release's fingerprint.
pub async fn progress(store: &Store) -> Result<Rebuilding> {
    store.rebuilding(Fingerprint::VERSION).await
}

pub async fn rebuild(store: &Store) -> Result<()> {
    // A video that ffmpeg cannot read either would be tried for ever, so these get one try at each start.
    static HAS_TRIED_VIDEOS: AtomicBool = AtomicBool::new(false);
    let mut stale = store.stale_fingerprints(Fingerprint::VERSION).await?;
    let mut unread = Vec::new();
    if medium::video::ffmpeg().is_some() && !HAS_TRIED_VIDEOS.swap(true, Ordering::Relaxed) {
        unread = store.unread_videos().await?;
        stale.extend(&unread);
    }
    if !stale.is_empty() {
        tracing::info!("Rebuilding {} fingerprints.", stale.len());
    }
    for batch in stale.chunks(AT_A_TIME) {
        let mut rebuilt = Vec::new();
        for record in store.pictures_by_id(batch).await? {
            let taken_for = TakenFor::listed(record.media == Media::Video);
            let original = store.original(record.id).await?.unwrap_or_default();
            let upload = Upload::read_as(taken_for, original, store.thumbnail(record.id).await?).await;
            let file = upload.ok().and_then(|upload| upload.file);
            rebuilt.push((record, file.map(|file| (file.facts, file.thumbnail, file.fingerprint))));
        }
        let mut tx = store.begin().await?;
        for (record, file) in rebuilt {
            match file {
                Some((facts, thumbnail, fingerprint)) => {
                    if record.media == Media::Video {
                        tx.set_video_facts(record.id, facts, thumbnail).await?;
                    }
                    tx.set_fingerprint(record.id, fingerprint).await?;
                }
                None if unread.contains(&record.id) => {}
                // One that cannot be read gets no content, as one that is too plain does.
                None => {
                    tx.set_fingerprint(
                        record.id,
                        NewFingerprint { version: Fingerprint::VERSION, content: None },
                    )
                    .await?;
                }
            }
        }
        tx.commit().await?;
        let Rebuilding { rebuilt, total } = progress(store).await?;
        tracing::info!("Rebuilt {rebuilt} of {total} fingerprints.");
    }
    Ok(())
}
