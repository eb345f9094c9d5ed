//! Takes a message's picture to the review queue, for an admin's command or after a vote.

use ethos_domain::{Details, GroupId, MessageId, Party, Report, Timestamp};
use ethos_matcher::Match;
use ethos_store::{Result, Transaction};

use super::{Moderator, downloads::NoPicture};
use crate::{
    chat::{Message, patiently},
    manage::Upload,
    reports::{self, Filed},
    texts::NotSaved,
};

pub struct Reported {
    pub post: Message,
    file_key: String,
    upload: Upload,
    closest: Option<Match>,
}

pub type Fetched = std::result::Result<Reported, NotSaved>;

impl Moderator {
    /// `None` if it has been deleted.
    pub(super) async fn fetch_message(
        &self,
        group: GroupId,
        id: MessageId,
    ) -> crate::chat::ChatResult<Option<Message>> {
        let ids = [id];
        Ok(patiently(|| self.chat.messages(group, &ids))
            .await?
            .into_iter()
            .find(|post| post.group.id == group))
    }

    pub(super) async fn reported_picture(&self, group: GroupId, id: MessageId) -> Fetched {
        let post = self.fetch_message(group, id).await.map_err(|_| NotSaved::Download)?;
        self.picture_in(post.ok_or(NotSaved::MessageGone)?).await
    }

    pub(super) async fn picture_in(&self, post: Message) -> Fetched {
        // A video is no picture, but its thumbnail is.
        let mut first_failure = None;
        for picture in &post.pictures {
            let read =
                async { Ok(Upload::read(self.download(&post, &picture.largest).await?.into_bytes()).await?) };
            match read.await {
                Ok(upload) => return Ok(Reported { file_key: picture.key(), post, upload, closest: None }),
                Err(NoPicture::Unreadable(cause)) => {
                    first_failure = first_failure.or(Some(NotSaved::Unreadable(cause)))
                }
                Err(NoPicture::Download(error)) => {
                    tracing::warn!(bot = %self.bot, group = %post.group.id, "Could not download a reported picture. {error}");
                    first_failure = first_failure.or(Some(NotSaved::Download));
                }
            }
        }
        Err(first_failure.unwrap_or(NotSaved::NoPicture))
    }

    /// The caller holds the turn to file from before this until its transaction has ended.
    pub(super) async fn situate(&self, mut fetched: Fetched) -> Result<Fetched> {
        if let Ok(reported) = &mut fetched {
            reported.closest = self.cache.situate(&mut reported.upload).await?;
        }
        Ok(fetched)
    }

    pub(super) async fn file(
        &self,
        tx: &mut Transaction<'_>,
        Reported { post, file_key, upload, closest }: Reported,
        reporter: Party,
        command: Option<String>,
        details: Details,
    ) -> Result<Filed> {
        let (md5, trusted) = (Some(upload.md5), self.cache.settings(post.group.id).trusted);
        let (group, poster, caption) = (post.group, post.sender, post.text);
        let report =
            Report { group, reporter, poster, caption, command, details, created_at: Timestamp::now() };
        let filed = reports::file(tx, upload, closest, &report, trusted).await?;
        if let Some(same) = filed.picture().filter(|picture| picture.md5 == md5) {
            tx.note_same_file(same.id, &file_key).await?;
        }
        Ok(filed)
    }
}
