//! Makes the small picture by which a removal can be judged, before the post goes.

use std::{sync::Arc, time::Duration};

use ethos_domain::Timestamp;
use ethos_rules::facts::Thumbnail;
use ethos_store::Result;
use lru::LruCache;
use parking_lot::Mutex;
use tokio::sync::OnceCell;

use super::downloads::Downloads;
use crate::{
    chat::{Attachment, File, Message},
    context::Context,
    list::Upload,
};

/// The longest that a deletion waits for it.
const PATIENCE: Duration = Duration::from_millis(1500);
const ENOUGH_PIXELS: u64 = 30_000;
const REMEMBERED: usize = 50;
/// Long enough for a raid's repeats, and short enough that a new label or a forgetting is heeded.
const REMEMBERED_FOR_SECONDS: i64 = 10;

type Made = LruCache<(String, i64), Arc<OnceCell<Option<Thumbnail>>>>;

pub struct Thumbnails {
    context: Context,
    downloads: Arc<Downloads>,
    made: Mutex<Made>,
}

impl Thumbnails {
    pub fn new(context: Context, downloads: Arc<Downloads>) -> Self {
        Self { context, downloads, made: Mutex::new(crate::bounded_cache(REMEMBERED)) }
    }

    /// `None` too for a picture that has been forgotten.
    pub async fn of(&self, post: &Message) -> Result<Option<Thumbnail>> {
        let Some(first) = post.pictures.first() else { return Ok(None) };
        let key = (first.key(), Timestamp::now().seconds() / REMEMBERED_FOR_SECONDS);
        let made = Arc::clone(self.made.lock().get_or_insert(key, Arc::default));
        let making = tokio::time::timeout(PATIENCE, made.get_or_try_init(|| self.make(post)));
        Ok(making.await.ok().transpose()?.cloned().flatten())
    }

    /// A file's own bytes come before its thumbnail, which its sender chose.
    async fn make(&self, post: &Message) -> Result<Option<Thumbnail>> {
        for picture in post
            .pictures
            .iter()
            .filter(|picture| picture.is_sent_as_picture || !picture.largest.is_as_uploaded())
        {
            let Ok(download) = self.downloads.download(post, small_size(picture)).await else { continue };
            let Ok(mut upload) = Upload::read(download.into_bytes()).await else { continue };
            let like = self.context.cache.list.prepare_to_file(&mut upload).await?.map(|found| found.picture);
            let same = self.context.store.picture_by_md5(upload.md5).await?;
            let like = same.map(|record| record.id).or(like);
            return Ok(upload.file.map(|file| Thumbnail { jpeg: file.thumbnail.into(), like }));
        }
        Ok(None)
    }
}

fn small_size(picture: &Attachment) -> &File {
    picture.sizes().find(|size| size.pixels >= ENOUGH_PIXELS).unwrap_or(&picture.largest)
}
