//! Fetches a message's picture, within limits that keep one group from crowding out the others.

use std::sync::Arc;

use ethos_domain::{
    GroupId,
    picture_file::{self, Format, MAX_BYTES, Unreadable},
};
use tokio::sync::{OwnedSemaphorePermit, Semaphore, SemaphorePermit};

use crate::{
    chat::{Attachment, ChatError, ChatView, File, Message, patiently},
    turns::Turns,
};

/// Kilobytes of downloads held in memory at one time, by all bots together. Files may wait long to be decoded,
/// so photos have room of their own, and so have videos.
static FILES: Semaphore = Semaphore::const_new(48 * 1024);
static PHOTOS: Semaphore = Semaphore::const_new(24 * 1024);
static VIDEOS: Semaphore = Semaphore::const_new(60 * 1024);
/// One group's share of the room for files.
const KILOBYTES_A_GROUP: usize = (MAX_BYTES / 1024) as usize;
/// A document is first asked for its opening bytes if it is larger than this, or is sent as a video.
const WORTH_A_PROBE: u64 = 256 * 1024;
const PROBE: u64 = 4096;

#[derive(Debug, thiserror::Error)]
pub enum NoPicture {
    #[error(transparent)]
    Unreadable(#[from] Unreadable),
    #[error("The picture could not be downloaded. {0}")]
    Download(#[from] ChatError),
}

/// Counts against the memory limit until it is dropped.
pub struct Download {
    pub bytes: Arc<Vec<u8>>,
    _memory: Option<SemaphorePermit<'static>>,
    _share: Option<OwnedSemaphorePermit>,
}

impl Download {
    pub fn into_bytes(self) -> Vec<u8> {
        Arc::unwrap_or_clone(self.bytes)
    }
}

pub struct Downloads {
    chat: ChatView,
    under_way: Turns<GroupId>,
    /// In kilobytes, for each group's files.
    files_in_memory: Turns<GroupId>,
}

impl Downloads {
    pub fn new(chat: ChatView) -> Self {
        Self { chat, under_way: Turns::new(4), files_in_memory: Turns::new(KILOBYTES_A_GROUP) }
    }

    /// The file's bytes, if they are a picture's, whatever type the file claims.
    pub(super) async fn download(&self, message: &Message, file: &File) -> Result<Download, NoPicture> {
        picture_file::check_size(file.bytes)?;
        let is_sent_as_video =
            message.pictures.iter().any(|sent| sent.is_sent_as_video && sent.largest == *file);
        if file.is_as_uploaded() && (file.bytes > WORTH_A_PROBE || is_sent_as_video) {
            let _turn = self.under_way.take(message.group.id).await;
            let probe = |file| async move { Ok(patiently(|| self.chat.download(&file, PROBE)).await?) };
            check_is_a_picture(&self.renewing(message, file, probe).await?)?;
        }
        let (_share, room) = match file.is_as_uploaded() {
            true => (self.files_in_memory.take_many(message.group.id, kilobytes(file)).await, &FILES),
            false => (None, &PHOTOS),
        };
        let _turn = self.under_way.take(message.group.id).await;
        let download =
            self.renewing(message, file, |file| async move { self.whole(&file, room).await }).await?;
        check_is_a_picture(&download.bytes)?;
        Ok(Download { _share, ..download })
    }

    /// For a file that has turned out to be one. It takes none of the pictures' turns or room.
    pub(super) async fn download_video(&self, message: &Message, file: &File) -> Result<Download, NoPicture> {
        self.renewing(message, file, |file| async move { self.whole(&file, &VIDEOS).await }).await
    }

    /// A file's reference expires, and its message then has a new one.
    async fn renewing<T, F: Future<Output = Result<T, NoPicture>>>(
        &self,
        message: &Message,
        file: &File,
        fetch: impl Fn(File) -> F,
    ) -> Result<T, NoPicture> {
        match fetch(file.clone()).await {
            Err(NoPicture::Download(ChatError::FileExpired)) => {
                let id = [message.id];
                let again = patiently(|| self.chat.messages(message.group.id, &id)).await?;
                let files: Vec<_> =
                    again.iter().flat_map(|message| &message.pictures).flat_map(Attachment::sizes).collect();
                let renewed = files.into_iter().find(|new| (new.id, &new.size) == (file.id, &file.size));
                fetch(renewed.ok_or(ChatError::FileExpired)?.clone()).await
            }
            fetched => fetched,
        }
    }

    async fn whole(&self, file: &File, room: &'static Semaphore) -> Result<Download, NoPicture> {
        // Taken for each attempt, so that a bot which has to wait holds none of it.
        let attempt = || async {
            let _memory = room.acquire_many(kilobytes(file)).await.ok();
            Ok(Download {
                bytes: Arc::new(self.chat.download(file, MAX_BYTES + 1).await?),
                _memory,
                _share: None,
            })
        };
        let download = patiently(attempt).await?;
        picture_file::check_size(download.bytes.len() as u64)?;
        Ok(download)
    }
}

/// An animated GIF or WebP passes, since nothing in its opening bytes need say that it moves.
fn check_is_a_picture(opening: &[u8]) -> Result<(), Unreadable> {
    if Format::sniff_any(opening)?.is_for_videos() { Err(Unreadable::IsAVideo) } else { Ok(()) }
}

fn kilobytes(file: &File) -> u32 {
    file.bytes.min(MAX_BYTES).div_ceil(1024) as u32
}
