//! What can be wrong, and whether it is now.

use std::{fmt, time::Duration};

use ethos_domain::{
    AdminRight, Bot, BotId, Connection, FeedId, GroupId, Timestamp,
    feed::{Feed, FeedState},
};
use ethos_store::{Result, Store};

use crate::{
    Cache,
    texts::{Language, one_line},
};

/// A failure that nothing has followed is forgotten after this long.
const FAILURES_COUNT_FOR: Duration = Duration::from_secs(3600);

/// Its text is stored, so the spelling must not change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Trouble {
    Down(BotId),
    /// It is noted when the right goes, since a right that the bot never had is no news.
    RightLost(BotId, GroupId, AdminRight),
    JobsFailing(BotId),
    FeedHeld(FeedId),
    FeedFailing(FeedId),
}

impl Trouble {
    /// Those that show by themselves. What fails in a stranger's group is not the operators' trouble.
    pub async fn found(store: &Store, cache: &Cache) -> Result<Vec<Self>> {
        let bots: Vec<_> = cache.bots().into_iter().filter(Bot::runs_here).collect();
        let mut failing = store.failing_places(Timestamp::now() - FAILURES_COUNT_FOR).await?;
        failing.retain(|(_, group)| cache.settings(*group).trusted || cache.directory.is_exempt(*group));
        let trouble = |bot: &Bot| {
            let is_failing = failing.iter().any(|(failing, _)| *failing == bot.id);
            [
                (bot.connection != Connection::Online).then_some(Self::Down(bot.id)),
                is_failing.then_some(Self::JobsFailing(bot.id)),
            ]
        };
        let of_feed = |feed: Feed| {
            [
                (feed.state == FeedState::Held).then_some(Self::FeedHeld(feed.id)),
                feed.failing_since.map(|_| Self::FeedFailing(feed.id)),
            ]
        };
        Ok(bots
            .iter()
            .flat_map(trouble)
            .chain(cache.feeds().into_iter().flat_map(of_feed))
            .flatten()
            .collect())
    }

    pub fn holds(self, cache: &Cache, found: &[Self]) -> bool {
        let Self::RightLost(bot, group, right) = self else { return found.contains(&self) };
        cache
            .directory
            .membership(bot, group)
            .is_some_and(|member| member.is_current() && !member.rights.has(right))
    }

    /// How long it must last before anyone is told.
    pub fn grace(self) -> Duration {
        match self {
            Self::Down(_) => Duration::from_secs(120),
            Self::FeedFailing(_) => Duration::from_secs(3600),
            _ => Duration::ZERO,
        }
    }

    pub fn describe(self, cache: &Cache, language: Language) -> String {
        let bot = |id| cache.directory.bot(id).map_or_else(|| id.to_string(), |bot| bot.name);
        let feed = |id| {
            cache.feeds().into_iter().find(|feed| feed.id == id).map(|feed| feed.name).unwrap_or_default()
        };
        one_line(&match self {
            Self::Down(id) => language.fill("alert-bot-down", &[("bot", &bot(id))]),
            Self::JobsFailing(id) => language.fill("alert-jobs-failing", &[("bot", &bot(id))]),
            Self::FeedHeld(id) => language.fill("alert-feed-held", &[("feed", &feed(id))]),
            Self::FeedFailing(id) => language.fill("alert-feed-failing", &[("feed", &feed(id))]),
            Self::RightLost(id, group, right) => {
                let group = cache
                    .directory
                    .group(group)
                    .map_or_else(|| group.to_string(), |state| state.group.name());
                language.fill(
                    "alert-right-lost",
                    &[("bot", &bot(id)), ("group", &group), ("right", &language.right(right))],
                )
            }
        })
    }

    pub fn read(text: &str) -> Option<Self> {
        let bot = |id: &str| id.parse().ok().map(BotId);
        match text.split(' ').collect::<Vec<_>>()[..] {
            ["down", id] => bot(id).map(Self::Down),
            ["failing", id] => bot(id).map(Self::JobsFailing),
            ["feed-held", id] => id.parse().ok().map(FeedId).map(Self::FeedHeld),
            ["feed-failing", id] => id.parse().ok().map(FeedId).map(Self::FeedFailing),
            ["right", id, group, right] => {
                Some(Self::RightLost(bot(id)?, group.parse().ok()?, right.parse().ok()?))
            }
            _ => None,
        }
    }
}

impl fmt::Display for Trouble {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Down(bot) => write!(f, "down {bot}"),
            Self::JobsFailing(bot) => write!(f, "failing {bot}"),
            Self::FeedHeld(feed) => write!(f, "feed-held {feed}"),
            Self::FeedFailing(feed) => write!(f, "feed-failing {feed}"),
            Self::RightLost(bot, group, right) => write!(f, "right {bot} {group} {right}"),
        }
    }
}
