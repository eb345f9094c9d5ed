//! Finds the earlier copies and reworkings of pending and newly approved pictures, and says when a clean-up may
//! start. The bots then delete what each of them saw.

use std::{collections::HashMap, sync::Arc, time::Duration};

use ethos_domain::{
    Cleanup,
    CleanupState::{Done, Held, Running, Waiting},
    Finding, Md5, PictureId, Timestamp, Verdict,
};
use ethos_matcher::{Index, Match, Pictures, Post, Sketch};
use ethos_store::{RecentFile, Result, Store, Unswept};

use super::{Likeness, List, decoding::Effort, with_pictures};
use crate::blocking;

const PICTURES_A_SWEEP: u64 = 2000;
const FILES_A_QUERY: u64 = 200;
/// How long a clean-up waits for a bot that is away.
const PATIENCE: Duration = Duration::from_secs(3600);

/// Says whether a clean-up is open.
pub async fn advance(store: &Store, list: &List) -> Result<bool> {
    // Read first, so that each of them has been swept by the time it is judged.
    let open = store.open_cleanups().await?;
    let last_file = store.last_recent_file().await?;
    loop {
        let pictures = store.unswept_pictures(last_file, PICTURES_A_SWEEP).await?;
        if pictures.is_empty() {
            break;
        }
        list.catch_up().await?;
        sweep(store, list, &pictures, last_file).await?;
    }
    let has_open = !open.is_empty();
    for Cleanup { picture, state, starts_at, punish, .. } in
        open.into_iter().filter(|open| open.starts_at <= Timestamp::now())
    {
        let next = match state {
            Waiting => {
                let posts =
                    store.cleanup_reach(&[picture]).await?.get(&picture).map(|reach| reach.affected(punish));
                posts.map(|posts| if posts > Cleanup::MOST_UNCONFIRMED { Held } else { Running })
            }
            Running if Timestamp::now().since(starts_at) > PATIENCE => Some(Done),
            Running | Held => store.unsettled_copies(picture, None, 1).await?.is_empty().then_some(Done),
            _ => None,
        };
        let Some(next) = next else { continue };
        let mut tx = store.begin().await?;
        // An approval that was taken back and given again starts its wait anew.
        if tx.cleanup(picture).await?.is_some_and(|current| current.starts_at == starts_at) {
            tx.advance_cleanup(picture, &[state], next).await?;
        }
        tx.commit().await?;
    }
    Ok(has_open)
}

/// Compares these pictures with every recent file that one of them has not met.
async fn sweep(store: &Store, list: &List, pictures: &[Unswept], last_file: i64) -> Result<()> {
    let records: Vec<_> =
        pictures.iter().filter_map(|picture| Some((picture.id, list.record(picture.id)?))).collect();
    let index = Arc::new(blocking(|| Index::new(records)).await);
    let by_md5: HashMap<Md5, PictureId> =
        pictures.iter().filter_map(|picture| Some((picture.md5?, picture.id))).collect();

    let mut after = pictures.iter().map(|picture| picture.swept_to).min().unwrap_or(last_file);
    while after < last_file {
        let files = store.recent_files(after, FILES_A_QUERY).await?;
        after = files.last().map_or(last_file, |file| file.id);
        let mut copies: Vec<_> = files
            .iter()
            .filter_map(|file| Some((*by_md5.get(&file.md5)?, file.id, Finding::SameBytes)))
            .collect();
        for (file, md5) in suspects(&index, files).await {
            let found = pictures_in(store, list, &index, file, md5).await?;
            copies.extend(found.into_iter().map(|(picture, finding)| (picture, file, finding)));
        }
        if copies.is_empty() {
            continue;
        }
        let mut tx = store.begin().await?;
        for (picture, file, finding) in copies {
            tx.note_earlier_copy(picture, file, finding).await?;
        }
        tx.commit().await?;
    }
    let mut tx = store.begin().await?;
    tx.mark_swept(&pictures.iter().map(|picture| picture.id).collect::<Vec<_>>(), last_file).await?;
    tx.commit().await
}

/// The files whose pixels are worth fetching. One sketched by a later version always is.
async fn suspects(index: &Arc<Index>, files: Vec<RecentFile>) -> Vec<(i64, Md5)> {
    let index = Arc::clone(index);
    let is_suspect = move |file: &&RecentFile| {
        let may_match = |sketch| Sketch::from_bytes(sketch).is_none_or(|sketch| index.may_match(&sketch));
        Likeness::frames(&file.sketch).into_iter().any(may_match)
    };
    blocking(move || files.iter().filter(is_suspect).map(|file| (file.id, file.md5)).collect()).await
}

/// The pictures of which a file is a copy, or a reworking that no operator has turned down.
async fn pictures_in(
    store: &Store,
    list: &List,
    index: &Arc<Index>,
    file: i64,
    md5: Md5,
) -> Result<Vec<(PictureId, Finding)>> {
    let (index, pixels) = (Arc::clone(index), store.recent_pixels(file).await?.unwrap_or_default());
    let (instructions, not_live) = list.instructions();
    with_pictures(store, Effort::default(), move |pictures| {
        if Likeness::is_of_a_video(&pixels) {
            return guesses(&index, &Likeness::frames(&pixels), pictures);
        }
        let Ok(post) = Post::read(&pixels) else { return Vec::new() };
        let mut found: Vec<_> = index
            .close_matches(&post, pictures)
            .map(|found| (found.picture, found.evidence.finding))
            .collect();
        let takes_reworkings = found.iter().any(|(_, finding)| finding.is_reworking())
            && !instructions.spares(md5, &not_live, &post, pictures);
        found.retain(|(_, finding)| {
            finding.verdict() == Verdict::Copy || (takes_reworkings && finding.is_reworking())
        });
        found
    })
    .await
}

/// What a few frames suggest of a video. It is downloaded and judged in full before anything is done about it.
fn guesses(index: &Index, frames: &[&[u8]], pictures: &mut dyn Pictures) -> Vec<(PictureId, Finding)> {
    // For each record, the frames that may be part of a copy.
    let mut shown = HashMap::<PictureId, usize>::new();
    for frame in frames.iter().filter_map(|frame| Post::read(frame).ok()) {
        for Match { picture, evidence } in index.close_matches(&frame, pictures) {
            let may_be_a_copy = evidence.moment.is_some() || evidence.finding.verdict() == Verdict::Copy;
            if may_be_a_copy || evidence.finding.is_reworking() {
                *shown.entry(picture).or_default() += usize::from(may_be_a_copy);
            }
        }
    }
    let guess = |count| if 2 * count >= frames.len() { Finding::SameContent } else { Finding::Embedded };
    shown.into_iter().map(|(picture, count)| (picture, guess(count))).collect()
}
