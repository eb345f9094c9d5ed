//! Whose restriction someone is under, which every job on a member asks before it touches them.

use ethos_domain::{BotId, GroupId, SenderId, gate::Challenge};
use ethos_rules::restrictions::{Holder, holder};

use super::progress::{Ending, Failure, Progress};
use crate::{
    chat::{Chat, ChatError, Standing},
    context::Context,
};

#[derive(Clone, Copy)]
pub struct Standings<'a> {
    pub context: &'a Context,
    pub chat: &'a dyn Chat,
}

impl Standings<'_> {
    /// A channel is no member, and Telegram may refuse to say how it stands.
    pub async fn standing_or(
        &self,
        group: GroupId,
        who: SenderId,
        assumed: Standing,
    ) -> Result<Standing, ChatError> {
        match self.chat.standing(group, who).await {
            Err(ChatError::Refused(_)) if !who.is_person() => Ok(assumed),
            answer => answer,
        }
    }

    pub fn is_our_bot(&self, id: SenderId) -> bool {
        self.context.cache.directory.is_our_bot(id)
    }

    pub async fn is_our_mute(
        &self,
        group: GroupId,
        who: SenderId,
        standing: Standing,
    ) -> Result<bool, Failure> {
        Ok(self.holder(standing, self.context.store.latest_challenge(group, who).await?.as_ref())
            == Holder::Challenge)
    }

    pub fn holder(&self, standing: Standing, challenge: Option<&Challenge>) -> Holder {
        holder(standing, matches!(standing, Standing::Restricted(_, by) if self.is_our_bot(by)), challenge)
    }

    /// One of our bots placed it, but no decision accounts for it as it stands.
    pub async fn is_unexplained_ban(
        &self,
        group: GroupId,
        who: SenderId,
        standing: Standing,
    ) -> Result<bool, Failure> {
        let is_ours =
            matches!(standing, Standing::Restricted(found, by) if found.is_ban() && self.is_our_bot(by));
        Ok(is_ours && !self.context.store.has_ban(group, who).await?)
    }

    /// It is a failure if what was found may be our own restriction, which Telegram has altered.
    pub fn found_instead(&self, placed: &str, found: Standing, may_be_ours: bool) -> Progress {
        let shown = match found {
            Standing::Admin => "that they are an admin".into(),
            Standing::Member => "that they are a member with no restriction".into(),
            Standing::Absent => "that they are neither in the group nor restricted".into(),
            Standing::Restricted(restriction, by) => {
                let kind = if restriction.is_ban() { "ban" } else { "mute" };
                let end = restriction.until.map_or("with no end".into(), |until| format!("until {until}"));
                let by = self
                    .context
                    .cache
                    .directory
                    .bot(BotId(by.0))
                    .map_or_else(|| format!("admin {by}"), |bot| format!("the bot {}", bot.name));
                format!("a {kind} {end}, placed by {by}, which stays")
            }
        };
        let note = format!("Telegram did not show the {placed} that Ethos placed, but {shown}.");
        Progress::Ended(if may_be_ours {
            Ending::Failed(format!("{note} If that is wrong, lift it in Telegram."))
        } else {
            Ending::Skipped(note)
        })
    }
}
