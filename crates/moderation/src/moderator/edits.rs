//! Hands the checks what is new in a post: all of it, or what an edit has brought.

use ethos_domain::{Cleanup, RunLevel, Timestamp};
use ethos_store::Result;

use super::{Moderator, turns::Place};
use crate::{
    chat::Message,
    protections::edits::{self, Earlier},
};

impl Moderator {
    pub(super) async fn check(
        &self,
        message: &Message,
        in_removed_album: bool,
        place: Option<Place>,
    ) -> Result<()> {
        if !message.is_edit {
            self.census.meet(message.group.id, message.sender.id);
        }
        let is_recent = Timestamp::now().since(message.changed_at()) < Cleanup::REACH;
        if !is_recent || !self.cache.is_chosen(self.bot, message.group.id, RunLevel::Watch) {
            return Ok(());
        }
        if message.is_edit || message.is_cut_short {
            return Box::pin(self.check_changes(message, in_removed_album, place)).await;
        }
        self.check_news(message, in_removed_album, place).await
    }

    async fn check_changes(
        &self,
        message: &Message,
        in_removed_album: bool,
        place: Option<Place>,
    ) -> Result<()> {
        let whole = match message.is_cut_short {
            true => self.fetch_message(message.group.id, message.id).await.ok().flatten(),
            false => None,
        };
        let whole = whole.map(|whole| Message { is_edit: message.is_edit, ..whole });
        let message = whole.as_ref().unwrap_or(message);
        if !message.is_edit {
            self.check_news(message, in_removed_album, place).await?;
        } else if let Some(news) = self.news_in(message).await? {
            self.check_news(&news, in_removed_album, place).await?;
        }
        // Only now, or an edit that is sent again after a fault would look like no change.
        self.cache.versions.note(self.bot, message);
        Ok(())
    }

    /// Side by side, so that a slow service never delays the removal of a picture.
    async fn check_news(&self, news: &Message, in_removed_album: bool, place: Option<Place>) -> Result<()> {
        let (watched, screened) =
            futures::join!(self.watch(news, in_removed_album), self.screen(news, place));
        watched.and(screened)
    }

    pub(super) async fn news_in(&self, edit: &Message) -> Result<Option<Message>> {
        let earlier = match self.cache.versions.of(self.bot, edit) {
            Some(version) => Earlier::Seen(version),
            None if edit.pictures.is_empty() => Earlier::Kept(Vec::new()),
            None => Earlier::Kept(self.store.recent_files_of(self.bot, edit.group.id, edit.id).await?),
        };
        Ok(edits::news(edit, &earlier))
    }
}
