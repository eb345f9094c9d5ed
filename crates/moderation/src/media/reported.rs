//! Takes a message's picture to the review queue, for an admin's command or after a vote.

use ethos_domain::{
    Details, GroupId, MessageId, Party, Picture, Report, ShownAs, Timestamp, picture_file::Unreadable,
};
use ethos_matcher::Match;
use ethos_store::{Result, Transaction};
use tokio::sync::MutexGuard;

use super::downloads::{Downloads, NoPicture};
use crate::{
    chat::{Attachment, Message, patiently},
    context::Context,
    list::{
        TakenFor, Upload,
        reports::{self, Filed},
    },
    texts::NotSaved,
};

/// A picture that is ready to be filed. It holds the list's turn to file, and so must outlive its transaction.
pub struct Reported<'a> {
    pub post: Message,
    pub file_key: String,
    upload: Option<Upload>,
    closest: Option<Match>,
    is_trusted: bool,
    _turn: MutexGuard<'a, ()>,
}

impl<'a> Reported<'a> {
    pub async fn fetch(
        context: &'a Context,
        downloads: &Downloads,
        group: GroupId,
        id: MessageId,
    ) -> Result<std::result::Result<Self, NotSaved>> {
        match find_post(context, group, id).await {
            Ok(post) => Self::of(context, downloads, post).await,
            Err(why) => Ok(Err(why)),
        }
    }

    pub async fn of(
        context: &'a Context,
        downloads: &Downloads,
        post: Message,
    ) -> Result<std::result::Result<Self, NotSaved>> {
        let (file_key, mut upload) =
            match first_picture(downloads, &post, context.cache.settings(post.group.id).videos).await {
                Ok(picture) => picture,
                Err(why) => return Ok(Err(why)),
            };
        let _turn = context.cache.turn_to_file(upload.is_video).await?;
        let closest = context.cache.list.prepare_to_file(&mut upload).await?;
        let is_trusted = context.cache.settings(post.group.id).trusted;
        Ok(Ok(Self { post, file_key, upload: Some(upload), closest, is_trusted, _turn }))
    }

    /// For a picture that this command has filed already, before a crash or through another bot.
    pub async fn as_filed(&self, tx: &Transaction<'_>, command: &Message) -> Result<Option<Filed>> {
        let Some(upload) = &self.upload else { return Ok(None) };
        let is_new = |record: &Picture| {
            record.created_at >= command.sent_at && record.created_by == command.sender.to_string()
        };
        let record = reports::same_record(tx, upload, self.closest.as_ref()).await?;
        Ok(record.map(|record| if is_new(&record) { Filed::Saved(record) } else { Filed::Known(record) }))
    }

    pub async fn file(
        &mut self,
        tx: &mut Transaction<'_>,
        reporter: Party,
        command: String,
        details: Details,
    ) -> Result<Filed> {
        let upload = self.upload.take().expect("it is filed once");
        let (md5, Message { group, sender: poster, text: caption, .. }) =
            (Some(upload.md5), self.post.clone());
        let report = Report {
            group,
            reporter,
            poster,
            caption,
            command: Some(command),
            details,
            created_at: Timestamp::now(),
        };
        let filed = reports::file(tx, upload, self.closest.take(), &report, self.is_trusted).await?;
        if let Some(same) = filed.picture().filter(|picture| picture.md5 == md5) {
            tx.note_same_file(same.id, &self.file_key).await?;
        }
        Ok(filed)
    }
}

pub async fn find_post(
    context: &Context,
    group: GroupId,
    id: MessageId,
) -> std::result::Result<Message, NotSaved> {
    patiently(|| context.chat.message(group, id))
        .await
        .map_err(|_| NotSaved::Download)?
        .ok_or(NotSaved::MessageGone)
}

/// With its file's key. A video that is not taken, or cannot be, is reported by its thumbnail.
async fn first_picture(
    downloads: &Downloads,
    post: &Message,
    takes_videos: bool,
) -> std::result::Result<(String, Upload), NotSaved> {
    let mut first_failure = None;
    for picture in &post.pictures {
        let read = async {
            match downloads.download(post, &picture.largest).await {
                Err(NoPicture::Unreadable(Unreadable::IsAVideo)) if takes_videos => {
                    video(downloads, post, picture).await
                }
                download => Ok(Upload::read(download?.into_bytes()).await?),
            }
        };
        let failure = match read.await {
            Ok(upload) => return Ok((picture.key(), upload)),
            Err(NoPicture::Unreadable(cause)) => NotSaved::Unreadable(cause),
            Err(NoPicture::Download(error)) => {
                tracing::warn!(group = %post.group.id, "Could not download a reported picture. {error}");
                NotSaved::Download
            }
        };
        first_failure.get_or_insert(failure);
    }
    Err(first_failure.unwrap_or(NotSaved::NoPicture))
}

async fn video(
    downloads: &Downloads,
    post: &Message,
    video: &Attachment,
) -> std::result::Result<Upload, NoPicture> {
    let thumbnail = match post.pictures.iter().find(|picture| picture.shown_as == ShownAs::Thumbnail) {
        Some(thumbnail) => {
            downloads.download(post, &thumbnail.largest).await.ok().map(|download| download.into_bytes())
        }
        None => None,
    };
    Ok(Upload::read_as(
        TakenFor::Anything,
        downloads.download_video(post, &video.largest).await?.into_bytes(),
        thumbnail,
    )
    .await?)
}
