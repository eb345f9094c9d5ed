//! One bot's part in clean-ups: it has the earlier copies that it saw looked at, and tries again where Telegram would not say.

use std::{collections::HashMap, time::Duration};

use ethos_domain::{Cleanup, CleanupState, RunLevel, Timestamp};
use ethos_rules::{Case, EarlierCopy, EventKey, Occasion};
use ethos_store::{RecentPost, Result};
use parking_lot::Mutex;

use crate::{chat::ChatError, context::Context, engine::Engine, list::Likeness};

const AT_A_TIME: u64 = 50;
const LONGEST_REST: Duration = Duration::from_secs(60);
const MOST_RESTING: usize = 2000;

/// The copies of which Telegram would not say how they stand.
#[derive(Default)]
struct Resting(Mutex<HashMap<i64, Rest>>);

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

pub struct Cleanups<'a> {
    context: &'a Context,
    engine: &'a Engine,
    resting: Resting,
}

impl<'a> Cleanups<'a> {
    pub fn new(context: &'a Context, engine: &'a Engine) -> Self {
        Self { context, engine, resting: Resting::default() }
    }

    /// Says whether there may be more to do.
    pub async fn tend(&self) -> Result<bool> {
        if self.context.directory().bot(self.context.bot).is_none_or(|bot| bot.run_level < RunLevel::Watch) {
            return Ok(false);
        }
        let mut running = self.context.store.open_cleanups().await?;
        running.retain(|cleanup| cleanup.state == CleanupState::Running);
        for cleanup in &running {
            self.look_at_copies(Some(cleanup)).await?;
        }
        self.look_at_copies(None).await?;
        Ok(!running.is_empty() || !self.resting.0.lock().is_empty())
    }

    /// Some of a clean-up's copies, or with `None` of the unchecked ones.
    async fn look_at_copies(&self, cleanup: Option<&Cleanup>) -> Result<()> {
        let (Context { bot, store, .. }, mut troubled) = (self.context, HashMap::new());
        let (picture, punish) = cleanup.map(|cleanup| (cleanup.picture, cleanup.punish)).unzip();
        for stored in store.copies_to_deal_with(*bot, picture, &self.resting.ids(), AT_A_TIME).await? {
            let RecentPost { group, message, sender, file_key, shown_as, posted_at, .. } = stored.post;
            let is_video =
                store.recent_sketch(&file_key).await?.is_some_and(|sketch| Likeness::is_of_a_video(&sketch));
            let copy = EarlierCopy {
                is_video,
                id: stored.id,
                message,
                file_key,
                shown_as,
                picture: stored.picture,
                finding: stored.finding,
            };
            let case =
                Case::new(group, sender, posted_at, EventKey::EarlierCopy(copy.id)).with_picture(picture);
            let inquire = || self.engine.inquire(Occasion::EarlierCopy { copy: &copy, punish }, &case);
            let unsure = match troubled.get(&group) {
                Some(error) => Some(ChatError::clone(error)),
                None => inquire().run().await?.unsure,
            };
            let Some(error) = unsure else { continue };
            if self.resting.begin(copy.id, &error, cleanup.is_some()) {
                let why = format!(
                    "Their earlier copy is not cleaned up yet, and is tried again for an hour. {error}"
                );
                inquire().decide(|at| at.unjudged(&why)).await?;
            }
            troubled.extend(error.may_pass().then_some((group, error)));
        }
        Ok(())
    }
}
