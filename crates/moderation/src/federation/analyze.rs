//! ANALYZE: what a bot would make of an event, by the bots' own rules. Nothing is recorded.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
    time::Duration,
};

use ethos_domain::{Action, GroupId, SenderId, Timestamp, federation::Address};
use ethos_rules::{
    Sanction,
    rehearsal::{Rehearsal, Rehearsed},
};
use ethos_score::Score;
use ethos_store::{Result, Store};

use super::{Attachment, Known, Query};
use crate::{Cache, Listed, blocking, manage};

/// So many messages within this time are a flood, and so many different joiners a raid.
const FLOOD: (u64, Duration) = (10, Duration::from_secs(10));
const RAID: (u64, Duration) = (10, Duration::from_secs(60));
/// A longer text is scored off the async threads.
const SHORT_TEXT: usize = 16 * 1024;

pub enum Examined {
    Picture(Option<Listed>),
    /// With the cause.
    Unreadable(String),
}

pub struct Analysis {
    pub is_spam: bool,
    /// Whether a bot would delete the message.
    pub deletes: bool,
    /// What it would do to the sender.
    pub action: Action,
    pub reasons: Vec<String>,
    pub score: Option<u32>,
    pub attachments: BTreeMap<String, Examined>,
    /// The names of those for which a bot would delete the message.
    pub deleted: BTreeSet<String>,
    pub is_flooding: bool,
    pub is_raided: bool,
}

/// `group` is the one whose settings hold, if not the defaults.
pub async fn analyze(
    store: &Store,
    cache: &Arc<Cache>,
    query: &Query,
    peers: &BTreeMap<Address, Known>,
    group: Option<GroupId>,
) -> Result<Analysis> {
    let known = |address: Option<&Address>| address.and_then(|address| peers.get(address));
    let mut analysis = Analysis {
        is_spam: false,
        deletes: false,
        action: Action::Nothing,
        reasons: Vec::new(),
        score: None,
        attachments: BTreeMap::new(),
        deleted: BTreeSet::new(),
        is_flooding: exceeds(known(query.sender()), FLOOD, async |id, since| {
            store.count_messages(id, since).await
        })
        .await?,
        is_raided: exceeds(known(query.channel.as_ref()), RAID, async |id, since| {
            store.count_joiners(id, since).await
        })
        .await?,
    };
    let settings = cache.directory.settings_or_defaults(group);
    let rehearsal =
        Rehearsal { settings: &settings, is_by_an_admin: query.is_by_an_admin(), now: Timestamp::now() };
    let mut is_held_back = false;
    for (name, attachment) in &query.attachments {
        let examined = examine(cache, attachment).await?;
        if let Examined::Picture(Some(listed)) = &examined {
            let rehearsed = rehearsal.of_picture(listed.comparison());
            is_held_back |= analysis.weigh(rehearsed.as_ref());
            if rehearsed.as_ref().is_some_and(Rehearsed::deletes) {
                analysis.deleted.insert(name.clone());
                if listed.action == Action::Delete {
                    analysis.action = analysis.action.min(Action::Delete);
                }
            }
            let fate =
                if listed.is_spared { "an operator has turned down" } else { "is for a person to review" };
            let for_review = || format!("Is a variant of picture {}, which {fate}.", listed.id);
            analysis.reasons.push(format!(
                "{name}: {}",
                rehearsed.map_or_else(for_review, |rehearsed| rehearsed.decision.reason)
            ));
        }
        analysis.attachments.insert(name.clone(), examined);
    }
    if known(query.suspect()).is_some_and(Known::is_blacklisted) {
        let rehearsed = rehearsal.of_blacklisted_sender();
        is_held_back |= analysis.weigh(rehearsed.as_ref());
        let spared =
            if rehearsed.is_some() { "" } else { ", but is an admin there, or the group has blacklist off" };
        analysis.reasons.push(format!("The sender is on the blacklist{spared}."));
    }
    if let Some(text) = query.text.clone() {
        let (cache, is_short) = (Arc::clone(cache), text.len() <= SHORT_TEXT);
        let score = move || cache.score(group, &(*text).into());
        analysis.weigh_score(if is_short { score() } else { blocking(score).await });
    }
    if is_held_back {
        analysis.reasons.push("The group has log_only on, so a bot would touch nobody.".into());
    }
    let alarms = [
        (
            analysis.is_flooding,
            format!("The sender is flooding: {} messages or more in {} s.", FLOOD.0, FLOOD.1.as_secs()),
        ),
        (
            analysis.is_raided,
            format!("The channel is being raided: {} joins or more in {} s.", RAID.0, RAID.1.as_secs()),
        ),
    ];
    analysis.reasons.extend(alarms.into_iter().filter_map(|(is_raised, reason)| is_raised.then_some(reason)));
    Ok(analysis)
}

pub async fn examine(cache: &Cache, attachment: &Attachment) -> Result<Examined> {
    let bytes = match attachment {
        Attachment::Bytes(bytes) => Arc::clone(bytes),
        Attachment::Hashes(md5, pdq) => {
            return Ok(Examined::Picture(
                md5.and_then(|md5| cache.by_md5(md5)).or_else(|| cache.list.by_pdq((*pdq)?)),
            ));
        }
    };
    match cache.judge(bytes).await {
        Ok(judged) => Ok(Examined::Picture(judged.listed)),
        Err(manage::Error::Store(error)) => Err(error),
        Err(cause) => Ok(Examined::Unreadable(cause.to_string())),
    }
}

/// Whoever was not seen in that time costs no query.
async fn exceeds(
    peer: Option<&Known>,
    (most, period): (u64, Duration),
    count: impl AsyncFnOnce(SenderId, Timestamp) -> Result<u64>,
) -> Result<bool> {
    let since = Timestamp::now() - period;
    match peer.and_then(|peer| peer.person.as_ref()).filter(|person| person.last_seen_at >= Some(since)) {
        Some(person) => Ok(count(person.who.id, since).await? >= most),
        None => Ok(false),
    }
}

impl Analysis {
    /// Says whether the decision would only be logged.
    fn weigh(&mut self, rehearsed: Option<&Rehearsed>) -> bool {
        let Some(Rehearsed { decision, is_held_back }) = rehearsed else { return false };
        self.is_spam = true;
        if !is_held_back {
            let action = decision.sanction.map_or(Action::Nothing, |sanction| {
                if sanction == Sanction::Kick { Action::Kick } else { Action::Ban }
            });
            (self.deletes, self.action) =
                (self.deletes || decision.touches_anything(), self.action.min(action));
        }
        *is_held_back
    }

    /// As in a group, a score punishes nobody.
    fn weigh_score(&mut self, (score, is_flagged): (Score, bool)) {
        (self.score, self.is_spam) = (Some(score.value), self.is_spam || is_flagged);
        self.reasons
            .extend(score.reasons.iter().filter(|_| is_flagged).map(|reason| format!("Text: {reason}")));
    }
}
