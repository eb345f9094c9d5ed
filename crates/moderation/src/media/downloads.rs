//! Fetches a message's picture, within limits that keep one group from crowding out the others.

use std::sync::Arc;

use ethos_domain::{
    GroupId,
    picture_file::{self, MAX_BYTES, Unreadable},
};
use tokio::sync::{OwnedSemaphorePermit, Semaphore, SemaphorePermit};

use crate::{
    chat::{Attachment, ChatError, ChatView, File, Message, patiently},
    list::medium,
    turns::Turns,
};

/// Kilobytes of downloads held in memory at one time, by all bots together. Files may wait long to be decoded,
/// so photos have room of their own.
static FILES: Semaphore = Semaphore::const_new(48 * 1024);
static PHOTOS: Semaphore = Semaphore::const_new(24 * 1024);
/// One group's share of the room for files.
const KILOBYTES_A_GROUP: usize = (MAX_BYTES / 1024) as usize;
/// A document larger than this is first asked for its opening bytes: most are videos.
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
        let _share = match file.is_as_uploaded() {
            true => self.files_in_memory.take_many(message.group.id, kilobytes(file)).await,
            false => None,
        };
        let _turn = self.under_way.take(message.group.id).await;
        let download = match self.fetch(file).await {
            Err(NoPicture::Download(ChatError::FileExpired)) => {
                let id = [message.id];
                let again = patiently(|| self.chat.messages(message.group.id, &id)).await?;
                let files: Vec<_> =
                    again.iter().flat_map(|message| &message.pictures).flat_map(Attachment::sizes).collect();
                let renewed = files.into_iter().find(|new| (new.id, &new.size) == (file.id, &file.size));
                self.fetch(renewed.ok_or(ChatError::FileExpired)?).await
            }
            fetched => fetched,
        };
        Ok(Download { _share, ..download? })
    }

    async fn fetch(&self, file: &File) -> Result<Download, NoPicture> {
        if file.is_as_uploaded() && file.bytes > WORTH_A_PROBE {
            let opening = patiently(|| self.chat.download(file, PROBE)).await?;
            medium::of(&opening).recognise(&opening)?;
        }
        // Taken for each attempt, so that a bot which has to wait holds none of it.
        let attempt = || async {
            let _memory =
                if file.is_as_uploaded() { &FILES } else { &PHOTOS }.acquire_many(kilobytes(file)).await.ok();
            Ok(Download {
                bytes: Arc::new(self.chat.download(file, MAX_BYTES + 1).await?),
                _memory,
                _share: None,
            })
        };
        let download = patiently(attempt).await?;
        picture_file::check_size(download.bytes.len() as u64)?;
        medium::of(&download.bytes).recognise(&download.bytes)?;
        Ok(download)
    }
}

fn kilobytes(file: &File) -> u32 {
    file.bytes.min(MAX_BYTES).div_ceil(1024) as u32
}
