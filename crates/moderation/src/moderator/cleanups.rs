//! One bot's part in clean-ups: it asks Telegram about the earlier copies that it saw, so that Review
//! counts only those that would go, and removes them once their clean-up is running.

use std::{collections::HashMap, time::Duration};

use ethos_domain::{Action, Cleanup, CleanupState, PictureId, RunLevel, Status, Timestamp};
use ethos_store::{EarlierCopy, PostState, RecentPost, Result};
use parking_lot::Mutex;

use super::{Moderator, ledger::Case};
use crate::{
    chat::{ChatError, ChatResult, Message, Origin},
    protections::{
        Sender,
        listed_picture::{self, Occasion, Sighting},
    },
};

const AT_A_TIME: u64 = 50;
const LONGEST_REST: Duration = Duration::from_secs(60);
const MOST_RESTING: usize = 2000;

/// The copies of which Telegram would not say how they stand.
#[derive(Default)]
pub struct Resting(Mutex<HashMap<i64, Rest>>);

struct Rest {
    since: Timestamp,
    until: Timestamp,
    holds_up_a_cleanup: bool,
}

impl Resting {
    fn ids(&self) -> Vec<i64> {
        let (mut resting, now) = (self.0.lock(), Timestamp::now());
        resting.retain(|_, rest| now.since(rest.until) < 10 * LONGEST_REST);
        resting.iter().filter(|(_, rest)| rest.until > now).map(|(id, _)| *id).take(MOST_RESTING).collect()
    }

    /// Each rest is as long as all before it. True the first time that the copy holds up a clean-up.
    fn begin(&self, copy: i64, error: &ChatError, holds_up_a_cleanup: bool) -> bool {
        let (mut resting, now) = (self.0.lock(), Timestamp::now());
        let rest = resting.entry(copy).or_insert(Rest { since: now, until: now, holds_up_a_cleanup: false });
        rest.until = now
            + if let ChatError::Wait(wait) = error { *wait } else { now.since(rest.since).min(LONGEST_REST) };
        holds_up_a_cleanup && !std::mem::replace(&mut rest.holds_up_a_cleanup, true)
    }
}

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
            for (copy, checked) in self.check_copies(Some(cleanup.picture)).await? {
                self.remove_earlier(cleanup, &copy, checked).await?;
            }
        }
        for (copy, checked) in self.check_copies(None).await? {
            let mut tx = self.store.begin().await?;
            tx.set_post_state(copy.id, checked.state).await?;
            tx.commit().await?;
        }
        Ok(())
    }

    /// Some of a clean-up's copies, or with `None` of the unchecked ones. Those that cannot be checked now come again.
    async fn check_copies(&self, picture: Option<PictureId>) -> Result<Vec<(EarlierCopy, Checked)>> {
        let (mut checked, mut troubled) = (Vec::new(), HashMap::new());
        for copy in
            self.store.copies_to_deal_with(self.bot, picture, &self.resting_copies.ids(), AT_A_TIME).await?
        {
            let group = copy.post.group;
            let answer = match troubled.get(&group) {
                Some(error) => Err(ChatError::clone(error)),
                None => self.check_copy(&copy.post).await?,
            };
            match answer {
                Ok(answer) => checked.push((copy, answer)),
                Err(error) if !self.cache.rights(self.bot, group).is_present() => {
                    checked.push((
                        copy,
                        Checked {
                            state: PostState::Removable,
                            message: None,
                            sender: Sender::Unknown(error),
                        },
                    ));
                }
                Err(error) => {
                    if self.resting_copies.begin(copy.id, &error, picture.is_some()) {
                        let case = Case::new(group, copy.post.sender, copy.post.posted_at, String::new());
                        let why = format!(
                            "Their earlier copy is not cleaned up yet, and is tried again for an hour. {error}"
                        );
                        self.doubt(&Case { picture, ..case }, why).await?;
                    }
                    troubled.extend(error.may_pass().then_some((group, error)));
                }
            }
        }
        Ok(checked)
    }

    async fn check_copy(&self, post: &RecentPost) -> Result<ChatResult<Checked>> {
        let message = match self.chat.messages(post.group, &[post.message]).await {
            Ok(found) => found.into_iter().find(|message| message.group.id == post.group),
            Err(error) => return Ok(Err(error)),
        };
        let sender = match &message {
            Some(message) if matches!(message.origin, Origin::LinkedChannel | Origin::GuestBot(_)) => {
                self.identify_poster(message).await?
            }
            _ => self.identify_once(post.group, post.sender.id).await.unwrap_or_else(Sender::Unknown),
        };
        let still_shows_it =
            |message: &Message| message.pictures.iter().any(|picture| picture.key() == post.file_key);
        let state = match (&message, &sender) {
            (_, Sender::Unknown(error)) => return Ok(Err(error.clone())),
            (_, Sender::Admin | Sender::LinkedChannel) => PostState::Settled,
            (None, _) => PostState::Gone,
            (Some(message), _) if still_shows_it(message) => PostState::Removable,
            (Some(_edited), _) => PostState::Settled,
        };
        Ok(Ok(Checked { state, message, sender }))
    }

    async fn remove_earlier(
        &self,
        cleanup: &Cleanup,
        EarlierCopy { id, post, picture, finding }: &EarlierCopy,
        Checked { state, message, sender }: Checked,
    ) -> Result<()> {
        if let Some(message) = message.as_ref().filter(|_| state == PostState::Removable) {
            self.recall_album(message, true).await;
        }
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
        if state == PostState::Gone {
            decision.delete.clear();
        }
        if state == PostState::Removable || (state == PostState::Gone && decision.touches_anything()) {
            match &message {
                Some(message) => self.record_with_album(&mut tx, &case, decision, message).await?,
                None => self.record(&mut tx, &case, decision).await?,
            };
        }
        tx.set_post_state(*id, PostState::Settled).await?;
        tx.commit().await
    }
}
