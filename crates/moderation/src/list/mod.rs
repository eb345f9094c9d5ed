//! The list of pictures: its index in memory, judging against it, filing into it, and its clean-ups.

pub mod decoding;
pub mod fingerprints;
mod forgotten;
mod judging;
pub mod medium;
mod pixels;
pub(crate) mod proposals;
mod records;
pub mod reports;
pub mod sweeps;
mod upload;
mod variants;

use std::{num::NonZeroUsize, sync::Arc};

use ethos_domain::{GroupId, Md5, Pdq, PictureId, Timestamp, picture_file::Unreadable};
use ethos_matcher::{Index, Match, Record};
use ethos_store::{ListCursor, Recent, Result, Scope, Store};
use lru::LruCache;
use parking_lot::RwLock;
use tokio::sync::{Mutex, MutexGuard, OnceCell};

use self::{decoding::Effort, records::Records, variants::Instructions};
pub(crate) use self::{
    forgotten::Forgotten,
    judging::Seen,
    medium::{Likeness, TakenFor},
    pixels::with_pictures,
    upload::Hashed,
};
pub use self::{
    judging::{Judged, Listed},
    upload::Upload,
};
use crate::{batches::Batches, turns::begin_in_turn};

/// Fingerprints are read fewer at a time than bare hashes, since the memory that a page took is not given back.
const HASHES_A_QUERY: u64 = 2000;
const PICTURES_A_QUERY: u64 = 250;
const VERDICTS_REMEMBERED: NonZeroUsize = NonZeroUsize::new(10_000).unwrap();

/// By the file's key, the list's generation and the hour.
type Verdicts = LruCache<(String, u64, i64), Arc<OnceCell<Seen>>>;
/// Likewise, with a group: whether a proposal of it is wanted.
type Proposed = LruCache<((String, u64, i64), GroupId), Arc<OnceCell<bool>>>;

const GATHERING: std::time::Duration = std::time::Duration::from_millis(50);

pub struct List {
    store: Store,
    records: RwLock<Records>,
    /// With the revision of the last deletion.
    cursor: Mutex<(ListCursor, i64)>,
    verdicts: parking_lot::Mutex<Verdicts>,
    proposed: parking_lot::Mutex<Proposed>,
    filing: Mutex<()>,
    filing_videos: Mutex<()>,
    recent_writes: Batches<Recent>,
    /// The most bytes of recent pictures to keep for clean-ups.
    pub recent_limit: u64,
}

impl List {
    pub fn new(store: Store, recent_limit: u64) -> Self {
        Self {
            store,
            records: RwLock::default(),
            cursor: Mutex::default(),
            verdicts: LruCache::new(VERDICTS_REMEMBERED).into(),
            proposed: crate::bounded_cache(VERDICTS_REMEMBERED.get()).into(),
            filing: Mutex::default(),
            filing_videos: Mutex::default(),
            recent_writes: Batches::default(),
            recent_limit,
        }
    }

    /// Takes in what has changed in the database.
    pub async fn catch_up(&self) -> Result<()> {
        let ((cursor, deleted_up_to), mut page) = (&mut *self.cursor.lock().await, PICTURES_A_QUERY);
        for (picture, revision) in self.store.pictures_gone_since(*deleted_up_to).await? {
            self.records.write().drop_pending(picture);
            *deleted_up_to = revision.max(*deleted_up_to);
        }
        loop {
            let changes = self.store.list_changes(*cursor, page).await?;
            let Some(last) = changes.last() else { break };
            *cursor = last.cursor;
            page = if last.fingerprint.is_some() { PICTURES_A_QUERY } else { HASHES_A_QUERY };
            self.records.write().apply(changes);
        }
        Records::reindex(&self.records).await;
        Ok(())
    }

    pub fn has_pixels(&self, id: PictureId) -> bool {
        self.records.read().entries.get(&id).is_some_and(|entry| entry.record.has_content())
    }

    pub fn follows_a_feed(&self, id: PictureId) -> bool {
        self.records.read().from_feeds.contains(&id)
    }

    /// Names the pending pictures whose copies some group deletes, so that a post is compared with those too.
    pub fn hold(&self, pictures: Vec<PictureId>) {
        let mut records = self.records.write();
        let held = pictures.into_iter().filter_map(|id| Some((id, records.entries.get(&id)?.md5))).collect();
        records.generation += u64::from(records.instructions.hold(held));
    }

    /// Against the live pictures. If it `is_kept`, an unlisted one comes back with its likeness.
    pub async fn judge(
        &self,
        bytes: Arc<Vec<u8>>,
        taken_for: TakenFor,
        is_kept: bool,
    ) -> Result<std::result::Result<Judged, Unreadable>> {
        judging::judge(&self.store, &self.records, bytes, taken_for, is_kept).await
    }

    pub fn by_md5(&self, md5: Md5) -> Option<Listed> {
        Listed::by_md5(&self.records.read(), md5)
    }

    pub fn by_pdq(&self, pdq: Pdq) -> Option<Listed> {
        let index = Arc::clone(&self.records.read().live.index);
        let found = index.by_given_hash(pdq)?;
        Listed::by_match(&self.records.read(), found)
    }

    /// Where a file's verdict is kept. Of many posts of one file, one fills it while the rest wait.
    /// It lasts until the list changes, and for an hour at most, so that the file stays among the recent.
    pub(crate) fn verdict_of(&self, file: String) -> Arc<OnceCell<Seen>> {
        let key = self.for_now(file);
        Arc::clone(self.verdicts.lock().get_or_insert(key, Arc::default))
    }

    /// Likewise for what came of proposing it in a group.
    pub(crate) fn proposal_of(&self, file: String, group: GroupId) -> Arc<OnceCell<bool>> {
        let key = (self.for_now(file), group);
        Arc::clone(self.proposed.lock().get_or_insert(key, Arc::default))
    }

    fn for_now(&self, file: String) -> (String, u64, i64) {
        (file, self.records.read().generation, Timestamp::now().seconds() / 3600)
    }

    pub fn needs_exact_bytes(&self) -> bool {
        self.records.read().needs_exact_bytes
    }

    /// A file of the same length is most likely that very file.
    pub fn lists_a_file_of(&self, length: u64) -> bool {
        self.records.read().live_lengths.contains(&length)
    }

    pub fn record(&self, id: PictureId) -> Option<Record> {
        self.records.read().entries.get(&id).map(|entry| entry.record.clone())
    }

    /// What spares a variant, and the index of the pictures that are not live.
    fn instructions(&self) -> (Instructions, Arc<Index>) {
        let records = self.records.read();
        (records.instructions.clone(), Arc::clone(&records.others.index))
    }

    /// Held while looking for a copy and filing a picture, so that two copies make one record. A video takes long, so
    /// videos have a turn of their own.
    pub async fn turn_to_file(&self, is_video: bool) -> MutexGuard<'_, ()> {
        if is_video { &self.filing_videos } else { &self.filing }.lock().await
    }

    /// What every upload passes before it is filed. It loses its bytes if it is a forgotten picture,
    /// and the closest record by content is returned, whatever its status.
    pub async fn prepare_to_file(&self, upload: &mut Upload) -> Result<Option<Match>> {
        let (post, effort) =
            (Arc::clone(&upload.post), Effort { is_video: upload.is_video, ..Effort::default() });
        let indexes = {
            let records = self.records.read();
            records.forgotten.strip(upload);
            [&records.live, &records.others].map(|part| Arc::clone(&part.index))
        };
        with_pictures(&self.store, effort, move |pictures| {
            indexes.iter().filter_map(|index| post.closest(index, pictures)).min_by_key(Match::verdict)
        })
        .await
    }

    /// As [`Self::prepare_to_file`], for a whole list's pictures. Comparing each with all its look-alikes would take twenty
    /// times as long as reading it, so pixels are compared only with what an operator here has turned down.
    pub async fn prepare_to_mirror(&self, upload: &mut Upload) -> Result<Option<Match>> {
        let (post, effort) =
            (Arc::clone(&upload.post), Effort { is_video: upload.is_video, ..Effort::default() });
        let ([live, others], turned_down) = {
            let records = self.records.read();
            records.forgotten.strip(upload);
            let turned_down: std::collections::HashSet<_> = (records.entries.iter())
                .filter(|(_, entry)| {
                    matches!(entry.status, ethos_domain::Status::Rejected | ethos_domain::Status::Disabled)
                })
                .map(|(id, _)| *id)
                .filter(|id| !records.from_feeds.contains(id))
                .collect();
            ([&records.live, &records.others].map(|part| Arc::clone(&part.index)), turned_down)
        };
        with_pictures(&self.store, effort, move |pictures| {
            let by_pixels = match turned_down.is_empty() {
                true => Vec::new(),
                false => post.close_matches(&others, &|id| turned_down.contains(&id), pictures),
            };
            by_pixels.into_iter().min_by_key(Match::verdict).or_else(|| {
                let hash = post.frames().first()?.sketch.hash();
                live.by_given_hash(hash).or_else(|| others.by_given_hash(hash))
            })
        })
        .await
    }

    /// Keeps an innocent picture or its post, in case it is approved within 48 hours. There are many such
    /// writes and a short wait does them no harm, so all bots' are written together.
    pub async fn keep(&self, recent: Recent) -> Result<()> {
        let gathering = tokio::time::sleep(GATHERING);
        Box::pin(self.recent_writes.add(recent, gathering, |batch| self.write_recent(batch))).await
    }

    /// For what a removal waits for.
    pub async fn keep_at_once(&self, recent: Recent) -> Result<()> {
        self.write_recent(Arc::new([recent])).await
    }

    async fn write_recent(&self, batch: Arc<[Recent]>) -> Result<()> {
        let mut tx = begin_in_turn(&self.store, Scope::Recent).await?;
        tx.keep_recent(&batch).await?;
        tx.commit().await
    }
}
