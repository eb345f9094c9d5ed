//! Finds out what a posted file is, at the least cost in downloads, and once however often it is posted.

use std::sync::{Arc, LazyLock};

use ethos_domain::{
    ActivityKind, GroupId, Party, PictureId, Report, ShownAs, Timestamp, Verdict, picture_file::Unreadable,
};
use ethos_matcher::{Listing, Match};
use ethos_rules::{Case, facts::Comparison};
use ethos_store::{NewRecentFile, Recent, RecentPost};
use tokio::sync::OwnedSemaphorePermit;

use super::{
    backlog::{Backlog, is_overloaded},
    downloads::{Download, Downloads, NoPicture},
};
use crate::{
    chat::{Attachment, ChatError, File, Message, Origin},
    context::Context,
    fair_queue::FairQueue,
    list::{Judged, Likeness, Listed, Seen, TakenFor, Upload, decoding::cores, reports},
    turns::Turns,
    vitals,
};

/// For all bots together. One more than are decoded at a time, so that a download keeps no core idle.
static VIDEOS: LazyLock<FairQueue> = LazyLock::new(|| FairQueue::new(cores().div_ceil(2) + 1, 400, 100));

#[derive(Debug, thiserror::Error)]
enum Unjudged {
    #[error(transparent)]
    Download(ChatError),
    #[error(transparent)]
    Store(#[from] ethos_store::Error),
}

type Fetched = Result<(Download, Judged), Unreadable>;

/// What a file is taken for.
#[derive(Clone, Copy)]
pub enum Look {
    Picture,
    /// Only for a file that has turned out to be one.
    Video {
        is_urgent: bool,
    },
}

pub struct Examiner {
    context: Context,
    downloads: Arc<Downloads>,
    file_decodings: Turns<GroupId>,
    backlog: Backlog,
}

impl Examiner {
    pub fn new(context: Context, downloads: Arc<Downloads>) -> Self {
        Self { context, downloads, file_decodings: Turns::new(1), backlog: Backlog::default() }
    }

    pub async fn examine(
        &self,
        message: &Message,
        picture: &Attachment,
        look: Look,
    ) -> ethos_store::Result<Comparison> {
        Ok(match self.look_at(message, picture, look).await? {
            Ok(Seen::Picture { listed, .. }) => {
                listed.as_ref().map_or(Comparison::Unlisted, Listed::comparison)
            }
            Ok(Seen::Unreadable(cause)) => Comparison::Unreadable(cause),
            Err(cause) => Comparison::NotDownloaded(cause),
        })
    }

    /// As whatever it turns out to be.
    pub async fn examine_either(
        &self,
        message: &Message,
        file: &Attachment,
    ) -> ethos_store::Result<Comparison> {
        match self.examine(message, file, Look::Picture).await? {
            Comparison::Unreadable(Unreadable::IsAVideo)
                if self.context.cache.settings(message.group.id).videos =>
            {
                self.examine(message, file, Look::Video { is_urgent: false }).await
            }
            found => Ok(found),
        }
    }

    /// The picture from a `/spam` in the post's group of which this is a copy.
    pub async fn held_copy(
        &self,
        message: &Message,
        picture: &Attachment,
        look: Look,
    ) -> ethos_store::Result<Option<PictureId>> {
        let holds = self.context.directory().holds(message.group.id);
        if let Some(same_file) = holds.iter().find(|hold| hold.file_key == picture.key()) {
            return Ok(Some(same_file.picture));
        }
        let Ok(Seen::Picture { held, .. }) = self.look_at(message, picture, look).await? else {
            return Ok(None);
        };
        Ok(held.into_iter().find(|copied| holds.iter().any(|hold| hold.picture == *copied)))
    }

    async fn look_at(
        &self,
        message: &Message,
        picture: &Attachment,
        look: Look,
    ) -> ethos_store::Result<Result<Seen, ChatError>> {
        let list = &self.context.cache.list;
        let seen = match look {
            Look::Picture => {
                let taken_for = self.taken_for(message, picture);
                let is_first_frame = taken_for == TakenFor::Picture && picture.largest.is_as_uploaded();
                list.verdict_of(if is_first_frame {
                    format!("still {}", picture.key())
                } else {
                    picture.key()
                })
                .get_or_try_init(|| Box::pin(self.examine_anew(message, picture, taken_for)))
                .await
                .cloned()
            }
            Look::Video { is_urgent } => {
                let verdict = list.verdict_of(format!("video {}", picture.key()));
                verdict
                    .get_or_try_init(|| Box::pin(self.examine_video(message, picture, is_urgent)))
                    .await
                    .cloned()
            }
        };
        match seen {
            Ok(seen) => Ok(Ok(seen)),
            Err(Unjudged::Download(cause)) => Ok(Err(cause)),
            Err(Unjudged::Store(error)) => Err(error),
        }
    }

    /// Notes the post, in case its picture is approved within 48 hours.
    pub async fn keep(&self, message: &Message, picture: &Attachment) -> ethos_store::Result<()> {
        let list = &self.context.cache.list;
        if list.recent_limit == 0 {
            Ok(())
        } else {
            list.keep(Recent::Post(self.recent_post(message, picture))).await
        }
    }

    pub async fn was_kept(&self, message: &Message, picture: &Attachment) -> ethos_store::Result<bool> {
        self.context.store.has_recent_post(&self.recent_post(message, picture)).await
    }

    fn recent_post(&self, message: &Message, picture: &Attachment) -> RecentPost {
        RecentPost {
            file_key: picture.key(),
            bot: self.context.bot,
            group: message.group.id,
            message: message.id,
            // Once the post is gone, nothing else would tell a clean-up to spare a summoner.
            sender: match message.origin {
                Origin::GuestBot(id) => Party { id, name: String::new() },
                _ => message.sender.clone(),
            },
            shown_as: picture.shown_as,
            posted_at: message.sent_at,
        }
    }

    /// Where videos are not checked, an animation counts as its first frame.
    fn taken_for(&self, message: &Message, picture: &Attachment) -> TakenFor {
        if picture.largest.is_as_uploaded() && self.context.cache.settings(message.group.id).videos {
            TakenFor::Anything
        } else if picture.shown_as == ShownAs::Thumbnail {
            TakenFor::Thumbnail
        } else {
            TakenFor::Picture
        }
    }

    async fn examine_anew(
        &self,
        message: &Message,
        picture: &Attachment,
        taken_for: TakenFor,
    ) -> Result<Seen, Unjudged> {
        // An MD5 settles it with no decoding, and only the largest size can have a listed one.
        let list = &self.context.cache.list;
        let is_of_a_listed_size = list.lists_a_file_of(picture.largest.bytes);
        let may_be_exact = list.needs_exact_bytes() || is_of_a_listed_size;
        let place = match is_of_a_listed_size || picture.largest.is_as_uploaded() {
            true => None,
            false => Some(self.backlog.turn(message.group.id).await),
        };
        let is_enough = |size: &&File| size.pixels >= Listing::PIXELS.into() && !may_be_exact;
        let size = picture.sizes().find(is_enough).unwrap_or(&picture.largest);
        let mut fetched = self.fetch_and_judge(message, size, taken_for).await?;
        if *size != picture.largest
            && let Ok((_, Judged { listed: Some(listed), .. })) = &fetched
            && !self.is_settled(listed, size).await?
        {
            drop(fetched);
            fetched = self.fetch_and_judge(message, &picture.largest, taken_for).await?;
        }
        drop(place);
        self.conclude(message, picture, fetched).await
    }

    async fn examine_video(
        &self,
        message: &Message,
        video: &Attachment,
        is_urgent: bool,
    ) -> Result<Seen, Unjudged> {
        let for_now = |cause: String| Unjudged::Download(ChatError::Unavailable(cause));
        let turn = VIDEOS.turn(message.group.id, is_urgent).await;
        let _turn = turn.ok_or_else(|| for_now("Too many videos are waiting".into()))?;
        let download = self.downloads.download_video(message, &video.largest).await;
        match self.judge(download, TakenFor::Anything).await? {
            Err(Unreadable::NotStarted(cause)) => {
                Err(for_now(format!("ffmpeg could not be started: {cause}")))
            }
            fetched => self.conclude(message, video, fetched).await,
        }
    }

    /// Keeps what may be approved later, and queues a variant.
    async fn conclude(
        &self,
        message: &Message,
        picture: &Attachment,
        fetched: Fetched,
    ) -> Result<Seen, Unjudged> {
        let (download, Judged { md5, listed, held, likeness }) = match fetched {
            Ok(judged) => judged,
            Err(cause) => return Ok(Seen::Unreadable(cause)),
        };

        if let Some(Likeness { sketch, grey }) = likeness {
            self.context.cache.spread.note_file(picture.key(), md5, &sketch);
            let (list, file) = (
                &self.context.cache.list,
                Recent::File(NewRecentFile { key: picture.key(), md5, sketch, grey }),
            );
            // A reworking's removal waits for this.
            if listed.is_some() { list.keep_at_once(file).await? } else { list.keep(file).await? }
        }
        // Each copy of a listed video has a frame of it as its thumbnail.
        let is_its_cover =
            |original: &Listed| picture.shown_as == ShownAs::Thumbnail && original.evidence.moment.is_some();
        if let Some(original) = listed
            .as_ref()
            .filter(|original| is_variant(&listed) && !original.is_spared && !is_its_cover(original))
        {
            Box::pin(self.queue_variant(message, &picture.largest, download, original)).await?;
        }
        Ok(Seen::Picture { listed, held })
    }

    /// Whether a match by a smaller size stands. For a variant, the largest may be the very file, and is the one to
    /// queue. For a copy, it may show small print that differs, if the original is large enough to have any.
    async fn is_settled(&self, listed: &Listed, size: &File) -> ethos_store::Result<bool> {
        let (Verdict::Copy, Some(placement)) = (listed.verdict(), listed.evidence.placement) else {
            return Ok(listed.verdict() == Verdict::Exact);
        };
        let original = self.context.store.picture(listed.id).await?.and_then(|record| record.file);
        let compared = size.pixels as f32 * placement.determinant().abs();
        Ok(original.is_some_and(|file| compared >= 0.9 * file.width as f32 * file.height as f32))
    }

    async fn fetch_and_judge(
        &self,
        message: &Message,
        file: &File,
        taken_for: TakenFor,
    ) -> Result<Fetched, Unjudged> {
        let download = self.downloads.download(message, file).await;
        let _turn = match &download {
            // An animation waits among the videos, and gives its room back meanwhile.
            Ok(download)
                if taken_for == TakenFor::Anything && ethos_video::format_of(&download.bytes).is_some() =>
            {
                return Ok(Err(Unreadable::IsAVideo));
            }
            Ok(_) => self.turn_to_decode(message, file).await,
            Err(_) => None,
        };
        self.judge(download, taken_for).await
    }

    async fn judge(
        &self,
        download: Result<Download, NoPicture>,
        taken_for: TakenFor,
    ) -> Result<Fetched, Unjudged> {
        let download = match download {
            Ok(download) => download,
            Err(NoPicture::Unreadable(cause)) => return Ok(Err(cause)),
            Err(NoPicture::Download(error)) => return Err(Unjudged::Download(error)),
        };
        let list = &self.context.cache.list;
        let is_shed = list.recent_limit > 0 && is_overloaded();
        let judged =
            list.judge(Arc::clone(&download.bytes), taken_for, list.recent_limit > 0 && !is_shed).await?;
        vitals::PICTURES_JUDGED.add_one();
        if is_shed {
            vitals::PICTURES_UNKEPT.add_one();
        }
        Ok(judged.map(|judged| (download, judged)))
    }

    /// A group's picture files are decoded one at a time, so that another group's file waits for one of them at most.
    async fn turn_to_decode(&self, message: &Message, file: &File) -> Option<OwnedSemaphorePermit> {
        if file.is_as_uploaded() { self.file_decodings.take(message.group.id).await } else { None }
    }

    /// Unless it has a record already.
    async fn queue_variant(
        &self,
        message: &Message,
        file: &File,
        download: Download,
        original: &Listed,
    ) -> ethos_store::Result<()> {
        if self.context.store.count_pending_variants(original.id).await? >= reports::PENDING_VARIANTS {
            return Ok(());
        }
        let is_video = ethos_video::format_of(&download.bytes).is_some();
        let _decoding = if is_video { None } else { self.turn_to_decode(message, file).await };
        let Ok(mut upload) = Upload::read(download.into_bytes()).await else { return Ok(()) };
        let _turn = self.context.cache.turn_to_file(upload.is_video).await?;
        let closest = self.context.cache.list.prepare_to_file(&mut upload).await?;

        let mut tx = self.context.store.begin().await?;
        if reports::same_record(&tx, &upload, closest.as_ref()).await?.is_some() {
            return Ok(());
        }
        let Some(record) = tx.picture(original.id).await? else { return Ok(()) };
        let report = Report {
            group: message.group.clone(),
            reporter: self.context.party(),
            poster: message.sender.clone(),
            caption: message.text.clone(),
            command: None,
            details: record.details,
            created_at: Timestamp::now(),
        };
        let (of, trusted) = (
            Match { picture: original.id, evidence: original.evidence.clone() },
            self.context.cache.settings(message.group.id).trusted,
        );
        if let Some(queued) = reports::queue_variant(&mut tx, upload, of, &report, trusted).await? {
            let reason = format!("Posted a variant of picture {}, which is queued for review.", original.id);
            let case = Case::of_post(self.context.bot, message).with_picture(Some(queued.id));
            self.context.ledger(&mut tx, case.group).log(ActivityKind::Report, &case, reason).await?;
        }
        tx.commit().await
    }
}

fn is_variant(listed: &Option<Listed>) -> bool {
    listed.as_ref().is_some_and(|listed| listed.verdict() == Verdict::Variant)
}
