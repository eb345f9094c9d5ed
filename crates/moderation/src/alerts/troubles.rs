//! What can be wrong, and whether it is now.

use std::{fmt, time::Duration};

use ethos_domain::{AdminRight, Bot, BotId, Connection, GroupId, Timestamp};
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
        Ok(bots.iter().flat_map(trouble).flatten().collect())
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
        if matches!(self, Self::Down(_)) { Duration::from_secs(120) } else { Duration::ZERO }
    }

    pub fn describe(self, cache: &Cache, language: Language) -> String {
        let (Self::Down(bot) | Self::RightLost(bot, ..) | Self::JobsFailing(bot)) = self;
        let bot = cache.directory.bot(bot).map_or_else(|| bot.to_string(), |bot| bot.name);
        one_line(&match self {
            Self::Down(_) => language.fill("alert-bot-down", &[("bot", &bot)]),
            Self::JobsFailing(_) => language.fill("alert-jobs-failing", &[("bot", &bot)]),
            Self::RightLost(_, group, right) => {
                let group = cache
                    .directory
                    .group(group)
                    .map_or_else(|| group.to_string(), |state| state.group.name());
                language.fill(
                    "alert-right-lost",
                    &[("bot", &bot), ("group", &group), ("right", &language.right(right))],
                )
            }
        })
    }

    pub fn read(text: &str) -> Option<Self> {
        let bot = |id: &str| id.parse().ok().map(BotId);
        match text.split(' ').collect::<Vec<_>>()[..] {
            ["down", id] => bot(id).map(Self::Down),
            ["failing", id] => bot(id).map(Self::JobsFailing),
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
            Self::RightLost(bot, group, right) => write!(f, "right {bot} {group} {right}"),
        }
    }
}
