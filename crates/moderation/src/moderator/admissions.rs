//! The bot has been added to a group: it stays, or says why not and leaves.

use std::time::{Duration, Instant};

use ethos_domain::{BotId, GroupId, SenderId, Task};
use ethos_store::{Claim, NewActivity, NewJob, Result};

use super::{MINUTE, Moderator};
use crate::{
    chat::{ChatError, ChatResult, Join, patiently},
    protections::admission::{self, Adder},
    texts::one_line,
};

/// Telegram's second notice of an addition may name the admin whom the first leaves anonymous.
const SECOND_NOTICE: Duration = Duration::from_millis(1500);

/// Claimed when a basic group in which the bot is becomes this supergroup. Telegram may announce that as an addition.
pub fn carried_over(bot: BotId, supergroup: GroupId) -> String {
    format!("carried over:{supergroup}/{bot}")
}

impl Moderator {
    pub(super) async fn on_added(&self, join: &Join) -> Result<()> {
        let (group, adder) = (join.group, join.added_by.filter(|adder| adder.is_person()));
        if adder.is_some() {
            let _ = self.named_additions.attempt(group, Instant::now());
        }
        // An operator may have assigned or allowed the group a moment ago.
        self.cache.refresh().await?;
        self.inspect(group).await?;
        if adder.is_none() {
            tokio::time::sleep(SECOND_NOTICE).await;
            let was_refused = self.cache.group(group).is_some_and(|state| state.departure.is_some());
            if self.named_additions.is_spent(&group, Instant::now()) && !was_refused {
                return Ok(());
            }
        }
        self.cache.refresh().await?;
        let group = self.cache.group(group).and_then(|state| state.migrated_to).unwrap_or(group);
        let Some(state) = self.cache.group(group).filter(|_| self.cache.rights(self.bot, group).is_present())
        else {
            return Ok(());
        };
        let settings = self.cache.settings(group);
        let moved_at = self.store.claimed_at(&carried_over(self.bot, join.group)).await?;
        let is_carried_over = moved_at.is_some_and(|moved_at| join.at <= moved_at + MINUTE);
        let refusals = if is_carried_over || self.is_exempt(group) {
            Vec::new()
        } else {
            let adder = match adder.filter(|_| settings.owner_must_add) {
                Some(adder) => self.judge_adder(group, adder).await,
                None => Adder::Unknown,
            };
            admission::decide(&settings, adder, state.members)
        };

        let (key, mut tx) =
            (format!("added:{}/{}/{}", join.group, self.bot, join.notice), self.store.begin().await?);
        if !tx.claim(&Claim { key: key.clone(), twin: None, bot: self.bot }).await? {
            return Ok(());
        }
        let reason = (!refusals.is_empty()).then(|| admission::reason(&refusals, state.members));
        if reason.is_some() || state.departure.is_some() {
            tx.set_departure(group, reason.as_deref()).await?;
        }
        if let Some(reason) = reason {
            let entry =
                NewActivity::change(&self.name(), format!("Was added to the group, and leaves it. {reason}"));
            let activity = Some(tx.log(NewActivity { group: Some(group), ..entry }).await?);
            let language = self.language(group);
            let text = language.fill(
                "leaving",
                &[("group", &state.group.name()), ("cause", &admission::explain(language, &refusals))],
            );
            tx.enqueue(NewJob {
                key,
                bot: self.bot,
                group,
                activity,
                task: Task::Depart { adder, text: one_line(&text) },
            })
            .await?;
        }
        tx.commit().await
    }

    /// From the rules on which groups a bot stays in.
    pub(crate) fn is_exempt(&self, group: GroupId) -> bool {
        let is_it = |channel: GroupId| {
            self.cache.group(channel).and_then(|state| state.migrated_to).unwrap_or(channel) == group
        };
        self.cache.group(group).is_some_and(|state| state.is_assigned() || state.is_allowed)
            || self.cache.groups().iter().any(|(_, settings)| settings.log_channel.is_some_and(is_it))
    }

    /// A bot that is no admin may not ask about one member, but may list the admins.
    async fn judge_adder(&self, group: GroupId, adder: SenderId) -> Adder {
        let is_owner: ChatResult<_> = match patiently(|| self.chat.tenure(group, adder)).await {
            Err(ChatError::Refused(_)) => {
                patiently(|| self.chat.owner(group)).await.map(|owner| owner.map(|owner| owner.id == adder))
            }
            answer => answer.map(|tenure| Some(tenure.is_owner)),
        };
        match is_owner {
            Ok(Some(true)) => Adder::Owner,
            Ok(Some(false)) => Adder::Other,
            Err(error) if error.may_pass() => Adder::Unchecked,
            _ => Adder::Unknown,
        }
    }
}
