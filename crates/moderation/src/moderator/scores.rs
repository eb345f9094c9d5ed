//! The trust score: a newcomer's message under the threshold is an automatic flag. It punishes nobody.

use ethos_domain::{
    ActivityKind,
    people::{Flag, FlagState, Source},
    settings::GroupSettings,
};
use ethos_score::{Score, Text};
use ethos_store::{Result, Transaction};

use super::{Moderator, newcomers::Rank};
use crate::{blacklist, chat::Message};

impl Moderator {
    /// Says whether it is under the threshold, whoever sent it.
    pub(super) async fn score(&self, message: &Message, settings: &GroupSettings) -> Result<bool> {
        let (_, is_flagged) = self.score_with(message, &message.quote);
        if !is_flagged || !matches!(self.rank(message.group.id, message.sender.id).await?, Rank::New(_)) {
            return Ok(is_flagged);
        }
        let (score, is_flagged) = self.score_with(message, self.own_quote(message).await);
        if !is_flagged {
            return Ok(false);
        }
        // The vote comes first, since an attempt that stops between the two must be able to do the rest.
        let claim = self.claim(&format!("score {}", ethos_matcher::md5(message.words().as_bytes())), message);
        if settings.holds_votes() && self.store.claimed_at(&claim.key).await?.is_none() {
            self.put_to_the_vote(message, format!("Their message has a trust score of {}.", score.value))
                .await?;
        }
        let mut tx = self.store.begin().await?;
        // An update may come twice.
        if !tx.claim(&claim).await? {
            return Ok(true);
        }
        let reasons: Vec<_> = score.reasons.iter().map(ToString::to_string).collect();
        let reason = format!("Their message has a trust score of {}: {}.", score.value, reasons.join("; "));
        let case = self.case(message, None);
        if settings.log_only {
            self.log(&mut tx, ActivityKind::LogOnly, &case, format!("{reason} Would flag them.")).await?;
        } else if self.raise_automatic(&mut tx, message, &score).await? {
            self.log(&mut tx, ActivityKind::Flag, &case, reason).await?;
            blacklist::recompute(&mut tx, &self.name(), message.sender.id).await?;
        } else if self.doubts.attempt(case.group, std::time::Instant::now()).is_ok() {
            self.log(
                &mut tx,
                ActivityKind::Flag,
                &case,
                format!("{reason} It adds no flag: a person gets one a minute, and a message one in all."),
            )
            .await?;
        }
        tx.commit().await.map(|()| true)
    }

    fn score_with(&self, message: &Message, quote: &str) -> (Score, bool) {
        let (body, Message { links, buttons, preview, contact, .. }) = (&message.words(), message);
        self.cache.score(
            Some(message.group.id),
            &Text { body, links: &[&links[..], buttons].concat(), quote, preview, contact },
        )
    }

    /// Its quote, unless that may be of another member: whoever points at spam in this group, or asks about it,
    /// has not posted it. The spam may well have been deleted or edited by now.
    pub(super) async fn own_quote<'a>(&self, message: &'a Message) -> &'a str {
        let Some(target) = message.reply_to.filter(|_| !message.quote.is_empty()) else {
            return &message.quote;
        };
        let is_their_own = |quoted: Message| {
            let is_made_up = quoted.edited_at.is_none()
                && quoted.media_text.is_empty()
                && !quoted.text.contains(&message.quote);
            quoted.sender.id == message.sender.id || is_made_up
        };
        let quoted = self.fetch_message(message.group.id, target).await.ok().flatten();
        if quoted.is_some_and(is_their_own) { &message.quote } else { "" }
    }

    /// False if it comes too soon after another, or is on a channel or on a message that has one.
    async fn raise_automatic(
        &self,
        tx: &mut Transaction<'_>,
        message: &Message,
        score: &Score,
    ) -> Result<bool> {
        let (who, at, is_trusted) =
            (&message.sender, message.changed_at(), tx.settings(message.group.id).await?.trusted);
        // Posts in a group of their own must not shield their posts elsewhere.
        let is_too_near = |flag: &Flag| {
            flag.is_automatic()
                && (flag.is_trusted || !is_trusted)
                && at.since(flag.at).max(flag.at.since(at)) < Flag::PAUSE
        };
        if !who.id.is_person()
            || tx
                .flags(who.id)
                .await?
                .iter()
                .any(|flag| is_too_near(flag) || flag.is_on_message(message.group.id, message.id))
        {
            return Ok(false);
        }
        // Only the signals' names: this reason is sent on to groups' owners, and the evidence is the advert.
        let signals: Vec<_> = score.reasons.iter().map(|reason| reason.signal.name()).collect();
        let reason = format!("A message with a trust score of {}: {}", score.value, signals.join(", "));
        let source = Source::Score { group: message.group.clone(), message: message.id };
        tx.note_whereabouts(&[(message.group.id, who.clone())]).await?;
        tx.insert_flag(who.id, &Flag { id: 0, source, reason, at, state: FlagState::Open, is_trusted })
            .await
            .map(|()| true)
    }
}
