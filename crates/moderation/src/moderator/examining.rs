//! Finds out what a posted file is, at the least cost in downloads, and once however often it is posted.

use std::sync::Arc;

use ethos_domain::{ActivityKind, Party, Report, Status, Timestamp, Verdict, picture_file::Unreadable};
use ethos_matcher::{Listing, Match};
use ethos_store::{NewRecentFile, Recent};
use tokio::sync::OwnedSemaphorePermit;

use super::{
    Moderator,
    downloads::{Download, NoPicture},
};
use crate::{
    Judged, Listed,
    cache::{Keepsake, Seen},
    chat::{Attachment, ChatError, File, Message},
    manage::Upload,
    reports,
};

#[derive(Debug, thiserror::Error)]
pub enum Unjudged {
    #[error(transparent)]
    Download(ChatError),
    #[error(transparent)]
    Store(#[from] ethos_store::Error),
}

impl Moderator {
    pub(super) async fn examine(&self, message: &Message, picture: &Attachment) -> Result<Seen, Unjudged> {
        let verdict = self.cache.verdict_of(picture.key());
        verdict.get_or_try_init(|| Box::pin(self.examine_anew(message, picture))).await.cloned()
    }

    async fn examine_anew(&self, message: &Message, picture: &Attachment) -> Result<Seen, Unjudged> {
        let is_enough =
            |size: &&File| size.pixels >= Listing::PIXELS.into() && !self.cache.needs_exact_bytes();
        let size = picture.sizes().find(is_enough).unwrap_or(&picture.largest);
        let mut fetched = self.fetch_and_judge(message, size).await?;
        // A variant is not settled: the largest size may be the very file, and is the one to queue.
        if *size != picture.largest && fetched.as_ref().is_ok_and(|(_, judged)| is_variant(&judged.listed)) {
            drop(fetched);
            fetched = self.fetch_and_judge(message, &picture.largest).await?;
        }
        let (download, Judged { md5, mut listed, keepsake }) = match fetched {
            Ok(judged) => judged,
            Err(cause) => return Ok(Seen::Unreadable(cause)),
        };

        if let Some(Keepsake { sketch, grey }) = keepsake {
            self.keep(Recent::File(NewRecentFile { key: picture.key(), md5, sketch, grey })).await?;
        }
        if let Some(original) = listed.as_ref().filter(|_| is_variant(&listed))
            && Box::pin(self.queue_variant(message, &picture.largest, download, original))
                .await?
                .is_some_and(|status| status != Status::Pending)
        {
            // An operator has looked at this very variant, and turned it down.
            listed = None;
        }
        Ok(Seen::Picture(listed))
    }

    async fn fetch_and_judge(
        &self,
        message: &Message,
        file: &File,
    ) -> Result<Result<(Download, Judged), Unreadable>, Unjudged> {
        let download = match self.download(message, file).await {
            Ok(download) => download,
            Err(NoPicture::Unreadable(cause)) => return Ok(Err(cause)),
            Err(NoPicture::Download(error)) => return Err(Unjudged::Download(error)),
        };
        let _turn = self.turn_to_decode(message, file).await;
        let judged =
            self.cache.judge_keeping(Arc::clone(&download.bytes), self.cache.recent_limit > 0).await?;
        crate::vitals::PICTURES_JUDGED.add_one();
        Ok(judged.map(|judged| (download, judged)))
    }

    /// A group's files are decoded one at a time, so that another group's file waits for one of them at most.
    async fn turn_to_decode(&self, message: &Message, file: &File) -> Option<OwnedSemaphorePermit> {
        if file.is_as_uploaded() { self.file_decodings.take(message.group.id).await } else { None }
    }

    /// Returns the status of the record that the variant already had, if it had one that is not live.
    async fn queue_variant(
        &self,
        message: &Message,
        file: &File,
        download: Download,
        original: &Listed,
    ) -> ethos_store::Result<Option<Status>> {
        let _decoding = self.turn_to_decode(message, file).await;
        let Ok(mut upload) = Upload::read(download.into_bytes()).await else { return Ok(None) };
        let _turn = self.cache.turn_to_file().await?;
        let closest = self.cache.situate(&mut upload).await?;

        let mut tx = self.store.begin().await?;
        if let Some(known) = reports::same_record(&tx, &upload, closest.as_ref()).await? {
            return Ok(Some(known.status).filter(|status| *status != Status::Live));
        }
        let Some(record) = tx.picture(original.id).await? else { return Ok(None) };
        let report = Report {
            group: message.group.clone(),
            reporter: Party { id: self.bot.into(), name: self.name() },
            poster: message.sender.clone(),
            caption: message.text.clone(),
            command: None,
            details: record.details,
            created_at: Timestamp::now(),
        };
        let (of, trusted) = (
            Match { picture: original.id, evidence: original.evidence.clone() },
            self.cache.settings(message.group.id).trusted,
        );
        if let Some(queued) = reports::queue_variant(&mut tx, upload, of, &report, trusted).await? {
            let reason = format!("Posted a variant of picture {}, which is queued for review.", original.id);
            self.log(&mut tx, ActivityKind::Report, &self.case(message, Some(queued.id)), reason).await?;
        }
        tx.commit().await.map(|()| None)
    }
}

fn is_variant(listed: &Option<Listed>) -> bool {
    listed.as_ref().is_some_and(|listed| listed.verdict() == Verdict::Variant)
}
