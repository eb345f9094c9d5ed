//! Run level 2: checks the picture in each message against the list.

use std::time::Duration;

use ethos_domain::{
    Action, ActivityKind, Cause, Cleanup, MessageId, RunLevel, Status, Timestamp, Verdict, settings::Variants,
};
use ethos_store::{RecentPost, Result};

use super::{Moderator, examining::Unjudged};
use crate::{
    Listed,
    cache::Seen,
    chat::{Attachment, Message, Origin, patiently},
    protections::{
        Decision, Sender,
        listed_picture::{self, Occasion, Sighting},
    },
};

const LONGEST_ALBUM: i32 = 10;
/// Telegram's clock and ours may differ by this much.
const CLOCK_SLACK: Duration = Duration::from_secs(5);

impl Moderator {
    pub(super) async fn watch(&self, message: &Message, in_removed_album: bool) -> Result<()> {
        // Telegram also reports a reaction to an old post as an edit.
        let is_recent = Timestamp::now().since(message.changed_at()) < Cleanup::REACH;
        if !is_recent || !self.cache.is_chosen(self.bot, message.group.id, RunLevel::Watch) {
            return Ok(());
        }
        // A picture is downloaded before anything is deleted: afterwards it may be out of reach.
        let checked = self.check_pictures(message).await;
        if in_removed_album {
            self.remove_late_part(message).await?;
        }
        checked.and(self.on_post_by_banned(message).await)
    }

    async fn check_pictures(&self, message: &Message) -> Result<()> {
        let mut last_picture = None;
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
                    if self.on_picture(message, picture, listed).await? {
                        break;
                    }
                }
                Err(Unjudged::Store(error)) => return Err(error),
                Err(Unjudged::Download(error)) => {
                    let mut tx = self.store.begin().await?;
                    self.log(&mut tx, ActivityKind::Unjudged, &self.case(message, None), error.to_string())
                        .await?;
                    tx.commit().await?;
                }
            }
        }
        Ok(())
    }

    /// Says whether the post is to go.
    async fn on_picture(
        &self,
        message: &Message,
        picture: &Attachment,
        listed: Option<Listed>,
    ) -> Result<bool> {
        let variants = self.cache.settings(message.group.id).variants;
        let counts = |listed: &Listed| listed.verdict() != Verdict::Variant || variants != Variants::Review;
        let listed = match listed.filter(counts) {
            Some(listed) if !self.is_earlier_copy(message, picture, &listed).await? => listed,
            _ => return self.remember(message, picture).await.map(|()| false),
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
        let (case, mut tx) = (self.case(message, Some(listed.id)), self.store.begin().await?);
        // The cache may be a moment behind an operator who has just undone all that the picture did.
        if tx.picture(listed.id).await?.is_none_or(|record| record.status != Status::Live) {
            return Ok(false);
        }
        if tx.claim(&self.claim(&format!("picture {}", listed.id), message)).await? {
            tx.count_sighting(listed.id, case.group, case.subject.id, Timestamp::now()).await?;
            self.record(&mut tx, &case, decision).await?;
        }
        tx.commit().await.map(|()| is_removed)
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
        let mut tx = self.store.begin().await?;
        tx.keep_recent_post(&self.recent_post(message, picture)).await?;
        tx.commit().await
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
