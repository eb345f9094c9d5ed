//! Run level 2: checks the picture in each message against the list.

use std::{sync::Arc, time::Duration};

use ethos_domain::{Action, ActivityKind, MessageId, RunLevel, Timestamp};
use ethos_store::Result;

use super::{Moderator, downloads::NoPicture};
use crate::{
    Listed, blocking,
    chat::{File, Message, Origin, patiently},
    protections::{Decision, Sender, listed_picture},
};

/// A bot cannot delete anything older. Telegram also reports a reaction to an old post as an edit.
const TOO_OLD: Duration = Duration::from_secs(48 * 3600);
const LONGEST_ALBUM: i32 = 10;

impl Moderator {
    pub(super) async fn watch(&self, message: &Message, in_removed_album: bool) -> Result<()> {
        let changed_at = message.edited_at.unwrap_or(message.sent_at);
        let is_recent = Timestamp::now().since(changed_at) < TOO_OLD;
        if !is_recent || !self.cache.is_chosen(self.bot, message.group.id, RunLevel::Watch) {
            return Ok(());
        }
        // A picture is downloaded before anything is deleted: afterwards it may be out of reach.
        let checked = match &message.file {
            Some(file) => self.check_picture(message, file).await,
            None => Ok(()),
        };
        if in_removed_album {
            self.remove_late_part(message).await?;
        }
        checked.and(self.on_post_by_banned(message).await)
    }

    async fn check_picture(&self, message: &Message, file: &File) -> Result<()> {
        let download = match self.download(message, file).await {
            Ok(download) => download,
            Err(NoPicture::Unreadable(_)) => return Ok(()),
            Err(error) => {
                let mut tx = self.store.begin().await?;
                self.log(&mut tx, ActivityKind::Unjudged, &self.case(message, None), error.to_string())
                    .await?;
                return tx.commit().await;
            }
        };
        let cache = Arc::clone(&self.cache);
        let judge = move || {
            let download = download;
            cache.judge(&download.bytes)
        };
        match blocking(judge).await {
            Some(listed) => self.on_sighting(message, &listed).await,
            None => Ok(()),
        }
    }

    async fn on_sighting(&self, message: &Message, listed: &Listed) -> Result<()> {
        let sender = match (listed.action, message.origin) {
            (_, Origin::LinkedChannel) => Sender::LinkedChannel,
            (Action::Nothing, _) => Sender::Other,
            _ => self.identify(message.group.id, message.sender.id).await,
        };
        let mut decision = listed_picture::decide(listed, message.id, message.sender.id, &sender);
        let mut case = self.case(message, Some(listed.id));
        if let Some(album) = message.album.filter(|_| decision.touches_anything()) {
            self.recall_album(message).await;
            decision
                .delete
                .extend(self.albums.remove(message).into_iter().filter(|part| *part != message.id));
            case.key = format!("{}/{}/album/{album}", case.group, case.subject.id);
        }

        let mut tx = self.store.begin().await?;
        if tx.claim(&self.claim(&format!("picture {}", listed.id), message)).await? {
            tx.count_sighting(listed.id, case.group, case.subject.id).await?;
            self.record(&mut tx, &case, decision).await?;
        }
        tx.commit().await
    }

    /// An edit can come long after its album, whose other parts may have been forgotten.
    async fn recall_album(&self, message: &Message) {
        if message.edited_at.is_none() {
            return;
        }
        let near = (1 - LONGEST_ALBUM..LONGEST_ALBUM).filter_map(|offset| message.id.0.checked_add(offset));
        let near: Vec<_> = near.filter(|id| *id > 0).map(MessageId).collect();
        for part in patiently(|| self.chat.messages(message.group.id, &near)).await.unwrap_or_default() {
            if part.album == message.album && part.group.id == message.group.id {
                self.albums.note(&part);
            }
        }
    }

    async fn remove_late_part(&self, message: &Message) -> Result<()> {
        let reason = "Posted in one album with a listed picture.".into();
        let mut tx = self.store.begin().await?;
        if tx.claim(&self.claim("album", message)).await? {
            let decision = Decision { delete: vec![message.id], sanction: None, reason };
            self.record(&mut tx, &self.case(message, None), decision).await?;
        }
        tx.commit().await
    }
}
