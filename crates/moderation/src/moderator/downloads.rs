//! Fetches a message's picture, within limits that keep one group from crowding out the others.

use std::sync::Arc;

use ethos_domain::picture_file::{self, Format, MAX_BYTES, Unreadable};

use tokio::sync::{Semaphore, SemaphorePermit};

use super::Moderator;
use crate::chat::{Attachment, ChatError, File, Message, patiently};

/// Kilobytes of downloads held in memory at one time, by all bots together.
static MEMORY: Semaphore = Semaphore::const_new(48 * 1024);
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
}

impl Download {
    pub fn into_bytes(self) -> Vec<u8> {
        Arc::unwrap_or_clone(self.bytes)
    }
}

impl Moderator {
    /// The file's bytes, if they are a picture's, whatever type the file claims.
    pub(super) async fn download(&self, message: &Message, file: &File) -> Result<Download, NoPicture> {
        picture_file::check_size(file.bytes)?;
        let _turn = self.downloads.take(message.group.id).await;
        match self.fetch(file).await {
            Err(NoPicture::Download(ChatError::FileExpired)) => {
                let id = [message.id];
                let again = patiently(|| self.chat.messages(message.group.id, &id)).await?;
                let files: Vec<_> =
                    again.iter().flat_map(|message| &message.pictures).flat_map(Attachment::sizes).collect();
                let renewed = files.into_iter().find(|new| (new.id, &new.size) == (file.id, &file.size));
                self.fetch(renewed.ok_or(ChatError::FileExpired)?).await
            }
            fetched => fetched,
        }
    }

    async fn fetch(&self, file: &File) -> Result<Download, NoPicture> {
        if file.size.is_empty() && file.bytes > WORTH_A_PROBE {
            Format::sniff(&patiently(|| self.chat.download(file, PROBE)).await?)?;
        }
        // Taken for each attempt, so that a bot which has to wait holds none of it.
        let attempt = || async {
            let memory = MEMORY.acquire_many(file.bytes.min(MAX_BYTES).div_ceil(1024) as u32).await.ok();
            Ok(Download { bytes: Arc::new(self.chat.download(file, MAX_BYTES + 1).await?), _memory: memory })
        };
        let download = patiently(attempt).await?;
        picture_file::check_size(download.bytes.len() as u64)?;
        Format::sniff(&download.bytes)?;
        Ok(download)
    }
}
