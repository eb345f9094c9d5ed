//! Whoever has gone on the blacklist is looked for in the groups where the bot has seen them.

use std::time::{Duration, Instant};

use ethos_domain::{GroupId, Party, SenderId, Timestamp};
use ethos_rules::{Case, EventKey, Occasion};
use ethos_store::Result;
use futures::{StreamExt, stream};
use tokio::sync::Notify;

use crate::{
    census::Census,
    clock::{self, Chore, Stage, every},
    context::Context,
    engine::Engine,
};

const CALLS_AT_A_TIME: usize = 8;
const BATCH_EVERY: Duration = Duration::from_millis(500);
/// For those of whom Telegram would not say how they stand.
const RETRY_EVERY: Duration = Duration::from_secs(15);

/// Writes the census too, which may show that someone is due.
pub async fn follow(context: &Context, engine: &Engine, census: &Census) {
    let newly_due = Notify::new();
    let write = every(BATCH_EVERY, "note who has been seen", || async {
        if census.write(context).await? {
            newly_due.notify_one();
        }
        Ok(())
    });
    let enforce = async {
        let (mut changed, mut written, mut chore) =
            (context.cache.watch(), context.store.watch_wide_writes(), Chore::new(Stage::Deciding));
        loop {
            let began = Instant::now();
            let done = enforce_where_due(context, engine).await;
            let retry = (!matches!(done, Ok(0))).then_some(RETRY_EVERY);
            context.note_failure(done.map(drop));
            // The cache also changes with every picture, so a large backlog must not be read without pause.
            tokio::time::sleep(began.elapsed().min(BATCH_EVERY)).await;
            tokio::select! {
                () = chore.wait(clock::sleep_for(retry)) => {}
                _ = changed.changed() => {}
                _ = written.changed() => {}
                () = newly_due.notified() => {}
            }
        }
    };
    futures::join!(write, enforce);
}

/// Returns how many there were.
async fn enforce_where_due(context: &Context, engine: &Engine) -> Result<usize> {
    let mut due = context.store.due_enforcements(context.bot).await?;
    // The rule says the same, but a backlog that it would pass over must cost no queries.
    due.retain(|(group, who)| {
        let duty = context.duty(*group);
        duty.watches_people
            && duty.rights.ban
            && context.cache.settings(*group).blacklist
            && !context.directory().has_exempted(*group, *who)
    });
    let count = due.len();
    let done = stream::iter(due)
        .map(|(group, who)| enforce(context, engine, group, who))
        .buffer_unordered(CALLS_AT_A_TIME);
    done.collect::<Vec<_>>().await.into_iter().collect::<Result<()>>().map(|()| count)
}

async fn enforce(context: &Context, engine: &Engine, group: GroupId, id: SenderId) -> Result<()> {
    let (who, now) = (
        context.store.person(id).await?.map_or(Party { id, name: String::new() }, |person| person.who),
        Timestamp::now(),
    );
    let case = Case::new(group, who, now, EventKey::Listing(group, id, now));
    engine.inquire(Occasion::Blacklisted, &case).run().await.map(drop)
}
