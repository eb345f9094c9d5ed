//! Run level 2: checks the picture in each message against the list.

use std::time::Duration;

use ethos_domain::{
    Action, ActivityKind, Cause, Cleanup, MessageId, RunLevel, Status, Timestamp, Verdict, settings::Variants,
};
use ethos_store::{Claim, Recent, RecentPost, Result};

use super::{Moderator, downloads::NoPicture, examining::Unjudged};
use crate::{
    Listed,
    cache::Seen,
    chat::{Attachment, ChatError, Message, Origin, patiently},
    protections::{
        Decision, Sender,
        listed_picture::{self, Occasion, Sighting},
    },
};

const LONGEST_ALBUM: i32 = 10;
/// Telegram's clock and ours may differ by this much.
const CLOCK_SLACK: Duration = Duration::from_secs(5);

/// Why a post could not be judged, so that nobody was touched.
pub(super) struct Doubt {
    reason: String,
    pub cause: ChatError,
}

enum Fate {
    Goes,
    Stays,
    Unsure(Doubt),
}

impl Moderator {
    pub(super) async fn watch(&self, message: &Message, in_removed_album: bool) -> Result<()> {
        // Telegram also reports a reaction to an old post as an edit.
        let is_recent = Timestamp::now().since(message.changed_at()) < Cleanup::REACH;
        if !is_recent || !self.cache.is_chosen(self.bot, message.group.id, RunLevel::Watch) {
            return Ok(());
        }
        // A picture is downloaded before anything is deleted: afterwards it may be out of reach.
        if let Some(doubt) = self.check_pictures(message).await? {
            Box::pin(self.check_later(message, ActivityKind::Unjudged, doubt.reason)).await?;
        }
        if in_removed_album {
            Box::pin(self.remove_late_part(message)).await?;
        }
        self.on_post_by_banned(message).await
    }

    pub(super) async fn check_pictures(&self, message: &Message) -> Result<Option<Doubt>> {
        let (mut last_picture, mut doubt) = (None, None);
        for picture in &message.pictures {
            // A file that is a picture itself makes its thumbnail needless.
            let file = Some((picture.largest.is_photo, picture.largest.id));
            if last_picture == file {
                continue;
            }
            match self.examine(message, picture).await {
                Ok(Seen::NoPicture) => {}
                Ok(Seen::Picture(listed)) => {
                    last_picture = file;
                    match Box::pin(self.on_picture(message, picture, listed)).await? {
                        Fate::Goes => return Ok(None),
                        Fate::Stays => {}
                        Fate::Unsure(why) => doubt = Some(why),
                    }
                }
                Err(Unjudged::Store(error)) => return Err(error),
                Err(Unjudged::Download(cause)) => {
                    doubt = Some(Doubt { reason: NoPicture::Download(cause.clone()).to_string(), cause });
                }
            }
        }
        Ok(doubt)
    }

    async fn on_picture(
        &self,
        message: &Message,
        picture: &Attachment,
        listed: Option<Listed>,
    ) -> Result<Fate> {
        let variants = self.cache.settings(message.group.id).variants;
        let counts = |listed: &Listed| listed.verdict() != Verdict::Variant || variants != Variants::Review;
        let listed = match listed.filter(counts) {
            Some(listed) if !self.is_earlier_copy(message, picture, &listed).await? => listed,
            _ => return self.remember(message, picture).await.map(|()| Fate::Stays),
        };

        let sender = if listed.action == Action::Nothing {
            Sender::Other
        } else {
            self.identify_poster(message).await
        };
        let sighting = Sighting {
            picture: listed.id,
            action: listed.action,
            finding: listed.evidence.finding,
            shown_as: picture.shown_as,
            message: message.id,
            sender_id: message.sender.id,
        };
        let mut decision = listed_picture::decide(&sighting, &sender, Occasion::Posted(variants));
        let is_removed = decision.touches_anything();
        if is_removed {
            decision.delete.extend(self.rest_of_album(message, message.is_edit).await);
        }
        let (case, mut tx) = (self.case(message, Some(listed.id)), self.begin_in_turn().await?);
        // The cache may be a moment behind an operator who has just undone all that the picture did.
        if tx.picture(listed.id).await?.is_none_or(|record| record.status != Status::Live) {
            return Ok(Fate::Stays);
        }
        let is_new = tx.claim(&self.claim(&format!("picture {}", listed.id), message)).await?;
        if is_new {
            tx.count_sighting(listed.id, case.group, case.subject.id, Timestamp::now()).await?;
        }
        // The sighting counts once, though the decision may have to wait for Telegram to say who posted it.
        let undecided = Claim { twin: None, ..self.claim(&format!("undecided {}", listed.id), message) };
        let is_open = is_new || tx.drop_claim(&undecided).await?;
        let fate = match sender {
            Sender::Unknown(why) if is_open => {
                tx.claim(&undecided).await?;
                Fate::Unsure(Doubt { reason: decision.reason, cause: ChatError::Unavailable(why) })
            }
            _ => {
                if is_open {
                    self.record(&mut tx, &case, decision).await?;
                }
                if is_removed { Fate::Goes } else { Fate::Stays }
            }
        };
        tx.commit().await.map(|()| fate)
    }

    pub(super) async fn identify_poster(&self, message: &Message) -> Sender {
        match message.origin {
            Origin::LinkedChannel => Sender::LinkedChannel,
            _ => self.identify(message.group.id, message.sender.id).await,
        }
    }

    /// A reaction or a new caption must not turn a post from before the approval into a new one.
    /// What becomes of those is for the clean-up, with its wait and its confirmation.
    async fn is_earlier_copy(
        &self,
        message: &Message,
        picture: &Attachment,
        listed: &Listed,
    ) -> Result<bool> {
        if !message.is_edit {
            return Ok(false);
        }
        let approved_at = self.store.picture(listed.id).await?.and_then(|record| record.reviewed_at);

        Ok(approved_at.is_some_and(|approved_at| message.changed_at() + CLOCK_SLACK < approved_at)
            || self.store.has_recent_post(&self.recent_post(message, picture)).await?)
    }

    fn recent_post(&self, message: &Message, picture: &Attachment) -> RecentPost {
        RecentPost {
            file_key: picture.key(),
            bot: self.bot,
            group: message.group.id,
            message: message.id,
            sender: message.sender.clone(),
            shown_as: picture.shown_as,
            posted_at: message.sent_at,
        }
    }

    /// Notes the post, in case its picture is approved within 48 hours.
    async fn remember(&self, message: &Message, picture: &Attachment) -> Result<()> {
        if self.cache.recent_limit == 0 {
            return Ok(());
        }
        self.keep(Recent::Post(self.recent_post(message, picture))).await
    }

    /// The other parts of a removed message's album. Those of an old one may have been forgotten.
    pub(super) async fn rest_of_album(&self, message: &Message, is_old: bool) -> Vec<MessageId> {
        if is_old && message.album.is_some() {
            let near =
                (1 - LONGEST_ALBUM..LONGEST_ALBUM).filter_map(|offset| message.id.0.checked_add(offset));
            let near: Vec<_> = near.filter(|id| *id > 0).map(MessageId).collect();
            for part in patiently(|| self.chat.messages(message.group.id, &near)).await.unwrap_or_default() {
                if part.album == message.album && part.group.id == message.group.id {
                    self.albums.note(&part);
                }
            }
        }
        self.albums.remove(message).into_iter().filter(|part| *part != message.id).collect()
    }

    async fn remove_late_part(&self, message: &Message) -> Result<()> {
        let reason = "Posted in one album with a listed picture.".into();
        let mut tx = self.store.begin().await?;
        if tx.claim(&self.claim("album", message)).await? {
            self.record(
                &mut tx,
                &self.case(message, None),
                Decision::delete(message.id, Cause::Album, reason),
            )
            .await?;
        }
        tx.commit().await
    }
}
