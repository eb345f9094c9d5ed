//! Forgetting a picture that must not be stored. Its record stays, with its hashes.

use std::sync::Arc;

use ethos_domain::{Invalid, Md5, PictureId, Verdict};
use ethos_matcher::{Index, Match, Record, Sketch, parts};
use ethos_store::Store;

use super::{Result, pictures};
use crate::{
    Cache, blocking,
    list::{Likeness, medium, with_pictures},
};

const FILES_A_QUERY: u64 = 200;
const MOST_RELATIVES: u64 = 500;

/// Records that are copies of it are forgotten with it. Returns its variants, which are still stored.
/// It can be repeated, which finishes one that was cut short.
pub async fn forget(store: &Store, cache: &Cache, actor: &str, id: PictureId) -> Result<Vec<PictureId>> {
    forget_with(store, cache, actor, id, Copies::All).await
}

/// Which of the records that are copies of a picture are forgotten with it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Copies {
    All,
    FromFeeds,
}

pub(crate) async fn forget_with(
    store: &Store,
    cache: &Cache,
    actor: &str,
    id: PictureId,
    with: Copies,
) -> Result<Vec<PictureId>> {
    cache.refresh().await?;
    let picture = pictures::find(&store.begin().await?, id).await?;
    let records = cache.list.record(id).into_iter().chain(picture.pdq.map(Record::HashOnly));
    let sought = Sought { md5: picture.md5, index: Arc::new(Index::new(records.map(|record| (id, record)))) };

    // Its altered copies can be recognised only while its own pixels are still there.
    let searched_to = sought.blank_recent_files(store, 0).await?;
    let exhibits_to = sought.blank_exhibits(store, id, 0).await?;
    let turn = (cache.turn_to_file(true).await?, cache.turn_to_file(false).await?);
    let (mut copies, mut variants) = (vec![picture.clone()], Vec::new());
    for relative in store.relatives(&picture, MOST_RELATIVES).await?.into_iter().filter(|relative| {
        relative.file.is_some() && (with == Copies::All || relative.custody.follows_feeds())
    }) {
        match sought.verdict(store, store.original(relative.id).await?).await? {
            Verdict::Copy => copies.push(relative),
            _ => variants.push(relative.id),
        }
    }
    let mut tx = store.begin().await?;
    for copy in copies.iter().filter(|copy| !copy.is_forgotten) {
        tx.forget_picture(copy.id).await?;
        pictures::log(&mut tx, actor, copy.id, "Forgot the picture: only its hashes are kept.".into())
            .await?;
    }
    tx.commit().await?;
    cache.refresh().await?;
    drop(turn);
    sought.blank_recent_files(store, searched_to).await?;
    sought.blank_exhibits(store, id, exhibits_to).await?;

    if store.scrub().await? {
        return Ok(variants);
    }
    Err(Invalid::new(
        "The picture is forgotten, but another program is reading the database, so traces may remain in \
         its write-ahead log. Close that program, and forget the picture again.",
    )
    .into())
}

struct Sought {
    md5: Option<Md5>,
    index: Arc<Index>,
}

impl Sought {
    /// Erases every recent picture after `after` that shows this one, and returns the last looked at.
    async fn blank_recent_files(&self, store: &Store, mut after: i64) -> Result<i64> {
        loop {
            let files = store.recent_files(after, FILES_A_QUERY).await?;
            let Some(last) = files.last() else { return Ok(after) };
            after = last.id;
            let (mut pictures, mut videos) = (Vec::new(), Vec::new());
            for file in files {
                let showing = if Likeness::is_of_a_video(&file.sketch) { &mut videos } else { &mut pictures };
                if Some(file.md5) == self.md5 || self.is_shown_in(store, file.id, file.sketch).await? {
                    showing.push(file.id);
                }
            }
            let mut tx = store.begin().await?;
            tx.blank_recent_files(pictures).await?;
            // A clean-up must still know that what it found in a video was a guess.
            tx.blank_recent_files_but_for(videos, parts::join([])).await?;
            tx.commit().await?;
        }
    }

    /// Likewise for the thumbnails of removed posts. `id` is its own record.
    async fn blank_exhibits(&self, store: &Store, id: PictureId, mut after: i64) -> Result<i64> {
        loop {
            let exhibits = store.exhibits_with_thumbnails(after, FILES_A_QUERY).await?;
            let Some((last, _)) = exhibits.last() else { return Ok(after) };
            after = *last;
            let mut showing = Vec::new();
            for (entry, like) in exhibits {
                if like == Some(id)
                    || self.verdict(store, store.exhibit_thumbnail(entry).await?).await? != Verdict::None
                {
                    showing.push(entry);
                }
            }
            let mut tx = store.begin().await?;
            tx.blank_exhibits(showing).await?;
            tx.commit().await?;
        }
    }

    /// A variant counts too: a screenshot of the picture holds the picture.
    async fn is_shown_in(&self, store: &Store, file: i64, sketch: Vec<u8>) -> Result<bool> {
        let index = Arc::clone(&self.index);
        let is_suspect = move || {
            let is_like = |sketch: Sketch| index.by_hash_alone(&sketch).is_some() || index.may_match(&sketch);
            Likeness::frames(&sketch).into_iter().any(|frame| Sketch::from_bytes(frame).is_none_or(is_like))
        };
        if !blocking(is_suspect).await {
            return Ok(false);
        }
        for frame in Likeness::frames(&store.recent_pixels(file).await?.unwrap_or_default()) {
            if self.verdict(store, Some(frame.into())).await? != Verdict::None {
                return Ok(true);
            }
        }
        Ok(false)
    }

    async fn verdict(&self, store: &Store, bytes: Option<Vec<u8>>) -> Result<Verdict> {
        let (index, bytes) = (Arc::clone(&self.index), Arc::new(bytes.unwrap_or_default()));
        let medium = medium::of(&bytes);
        let found = with_pictures(store, medium.effort_to_list(&bytes), move |pictures| {
            let post = medium.read_post(&bytes).ok()?;
            let is_a_copy = |found: &Match| found.verdict() == Verdict::Copy;
            post.first_match(&index, &|_| true, &is_a_copy, pictures)
                .or_else(|| post.closest(&index, pictures))
        });
        Ok(found.await?.map_or(Verdict::None, |found| found.verdict()))
    }
}
