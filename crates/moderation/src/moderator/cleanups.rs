//! One bot's part in clean-ups: it asks Telegram about the earlier copies that it saw, so that Review
//! counts only those that would go, and removes them once their clean-up is running.

use ethos_domain::{Action, Cleanup, CleanupState, RunLevel, Status};
use ethos_store::{EarlierCopy, PostState, RecentPost, Result};

use super::{Moderator, ledger::Case};
use crate::{
    chat::{Message, patiently},
    protections::{
        Sender,
        listed_picture::{self, Occasion, Sighting},
    },
};

const AT_A_TIME: u64 = 50;

/// How an earlier copy stands now.
struct Checked {
    state: PostState,
    /// `None` if it has been deleted.
    message: Option<Message>,
    sender: Sender,
}

impl Moderator {
    pub(super) async fn clean_up(&self) -> Result<()> {
        if self.cache.bot(self.bot).is_none_or(|bot| bot.run_level < RunLevel::Watch) {
            return Ok(());
        }
        let open = self.store.open_cleanups().await?;
        for cleanup in open.iter().filter(|cleanup| cleanup.state == CleanupState::Running) {
            for copy in self.store.unsettled_copies(cleanup.picture, Some(self.bot), AT_A_TIME).await? {
                self.remove_earlier(cleanup, &copy).await?;
            }
        }
        for copy in self.store.unchecked_copies(self.bot, AT_A_TIME).await? {
            let state = self.check(&copy.post).await.state;
            let mut tx = self.store.begin().await?;
            tx.set_post_state(copy.id, state).await?;
            tx.commit().await?;
        }
        Ok(())
    }

    async fn check(&self, post: &RecentPost) -> Checked {
        let id = [post.message];
        let message = match patiently(|| self.chat.messages(post.group, &id)).await {
            Ok(found) => found.into_iter().find(|message| message.group.id == post.group),
            Err(error) => {
                return Checked {
                    state: PostState::Removable,
                    message: None,
                    sender: Sender::Unknown(error.to_string()),
                };
            }
        };
        let sender = match &message {
            Some(message) => self.identify_poster(message).await,
            None => self.identify(post.group, post.sender.id).await,
        };
        let still_shows_it =
            |message: &Message| message.pictures.iter().any(|picture| picture.key() == post.file_key);
        let state = match (&message, &sender) {
            (_, Sender::Admin | Sender::LinkedChannel) => PostState::Settled,
            (None, _) => PostState::Gone,
            (Some(message), _) if still_shows_it(message) => PostState::Removable,
            (Some(_edited), _) => PostState::Settled,
        };
        Checked { state, message, sender }
    }

    async fn remove_earlier(
        &self,
        cleanup: &Cleanup,
        EarlierCopy { id, post, picture, finding }: &EarlierCopy,
    ) -> Result<()> {
        let Checked { state, message, sender } = self.check(post).await;
        let rest_of_album = match &message {
            Some(message) if state == PostState::Removable && sender == Sender::Other => {
                self.rest_of_album(message, true).await
            }
            _ => Vec::new(),
        };
        let gone = || Case::new(post.group, post.sender.clone(), post.posted_at, format!("earlier/{id}"));
        let case = message.as_ref().map_or_else(
            || Case { picture: Some(*picture), ..gone() },
            |message| self.case(message, Some(*picture)),
        );

        let mut tx = self.store.begin().await?;
        let record = tx.picture(*picture).await?;
        let Some(record) =
            record.filter(|record| record.status == Status::Live && record.details.action != Action::Nothing)
        else {
            return Ok(());
        };
        let sighting = Sighting {
            picture: *picture,
            action: record.details.action,
            finding: *finding,
            shown_as: post.shown_as,
            message: post.message,
            sender_id: post.sender.id,
        };
        let mut decision =
            listed_picture::decide(&sighting, &sender, Occasion::Earlier { punish: cleanup.punish });
        decision.delete.extend(rest_of_album);
        if state == PostState::Gone {
            decision.delete.clear();
        }
        if state == PostState::Removable || (state == PostState::Gone && decision.touches_anything()) {
            self.record(&mut tx, &case, decision).await?;
        }
        tx.set_post_state(*id, PostState::Settled).await?;
        tx.commit().await
    }
}
