//! The bot has been added to a group. It looks at the group before the rules say whether it stays.

use std::{sync::Arc, time::Duration};

use ethos_domain::GroupId;
use ethos_rules::{Case, EventKey, Occasion};
use ethos_store::Result;

use crate::{chat::Join, clock, context::Context, engine::Engine, groups::Groups, throttle::Throttle};

/// Telegram's second notice of an addition may name the admin whom the first leaves anonymous.
const SECOND_NOTICE: Duration = Duration::from_millis(1500);

pub struct Additions {
    context: Context,
    engine: Arc<Engine>,
    groups: Arc<Groups>,
    /// Spent for a group where Telegram has just named whoever added the bot.
    named: Throttle<GroupId>,
}

impl Additions {
    pub fn new(context: Context, engine: Arc<Engine>, groups: Arc<Groups>) -> Self {
        Self { context, engine, groups, named: Throttle::new(1, Duration::from_secs(4)) }
    }

    pub async fn take(&self, join: &Join) -> Result<()> {
        let (Context { bot, cache, .. }, is_named) =
            (&self.context, join.added_by.is_some_and(|adder| adder.is_person()));
        if is_named {
            let _ = self.named.attempt(join.group, clock::instant());
        }
        // An operator may have assigned or allowed the group a moment ago.
        cache.refresh().await?;
        self.groups.inspect(join.group).await?;
        if !is_named {
            tokio::time::sleep(SECOND_NOTICE).await;
            let was_refused =
                cache.directory.group(join.group).is_some_and(|state| state.departure.is_some());
            if self.named.is_spent(&join.group, clock::instant()) && !was_refused {
                return Ok(());
            }
        }
        cache.refresh().await?;
        let group = cache.directory.current_id(join.group);
        let Some(state) =
            cache.directory.group(group).filter(|_| cache.directory.rights(*bot, group).is_present())
        else {
            return Ok(());
        };
        let (is_exempt, has_left_before) = (cache.directory.is_exempt(group), state.departure.is_some());
        let event = EventKey::Addition { group: join.group, bot: *bot, notice: join.notice.clone() };
        let case = Case::new(group, join.who.clone(), join.at, event);
        let occasion = Occasion::Added { join, members: state.members, is_exempt, has_left_before };
        self.engine.inquire(occasion, &case).run().await.map(drop)
    }
}
