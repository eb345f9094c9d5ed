//! The work that a server does in the background, apart from any one bot.

mod command_menus;
mod guards;
mod trust;

use std::{sync::Arc, time::Duration};

use ethos_domain::{Cleanup, Timestamp};
use ethos_store::{Result, Scope, Store};

use self::guards::follow_guards;
pub(crate) use self::guards::guarded_since;
use crate::{
    Cache,
    clock::{OnWrites, always, announce_rests, every},
    feeds,
    learning::training,
    ledger::{lessons, spam_reports},
    list::{fingerprints, proposals, sweeps},
    operator_news,
};

/// How many of the groups that every bot has left are remembered.
const ABANDONED_GROUPS: usize = 200;
const IDLE_PRUNING: Duration = Duration::from_secs(180);
const TOTALS_EVERY: Duration = Duration::from_millis(200);

/// Works for as long as it is polled. `history` is how long the log is kept, if not for good.
pub async fn keep_up(store: Store, cache: Arc<Cache>, history: Option<Duration>) {
    let seconds = Duration::from_secs;
    let on_writes = |pause| OnWrites::new(store.watch_writes(), seconds(pause));
    let on_wide_writes = |pause| OnWrites::new(store.watch_wide_writes(), seconds(pause));
    let pruning = |pause| on_writes(pause).and_at_least_every(IDLE_PRUNING);
    let total_sightings = OnWrites::new(store.watch_writes(), TOTALS_EVERY);
    futures::join!(
        store.listen(),
        always("come to rest", || announce_rests(&cache)),
        always("look for changes", || store.keep_pulse()),
        always("take changes in", || cache.follow()),
        always("note which groups are guarded", || follow_guards(&store, &cache)),
        always("recount the flags", || trust::follow(&store, &cache)),
        always("keep the menus of commands", || command_menus::follow(&store, &cache)),
        always("tell the operators of reports", || operator_news::follow(&store, &cache)),
        always("follow the subscriptions", || feeds::follow_all(&store, &cache)),
        every(seconds(3), "note who posted what", || cache.write_down()),
        total_sightings.run("total the sightings", || to_its_end(store.total_sightings())),
        on_wide_writes(60).run("rebuild fingerprints", || to_its_end(fingerprints::rebuild(&store))),
        on_writes(1).run("search the recent posts", || sweeps::advance(&store, &cache.list)),
        on_wide_writes(1).run("read the listed pictures", || cache.reader.read_the_list(&store)),
        on_writes(1).run("train the classifier", || training::train_if_due(&store)),
        pruning(30).run("drop old exhibits and ids", || to_its_end(prune_short_lived(
            &store,
            cache.life_of_exhibits()
        ))),
        pruning(30).run("delete undecided proposals", || to_its_end(proposals::delete_undecided(&store))),
        pruning(5).run("drop old posts", || to_its_end(prune(&store, cache.list.recent_limit))),
        every(seconds(5), "forget abandoned groups", || cache.forget_abandoned_groups(ABANDONED_GROUPS)),
        every(seconds(3600), "drop old activity", || prune_history(&store, history)),
    );
}

/// For a chore that leaves nothing to come back to.
async fn to_its_end(work: impl Future<Output = Result<()>>) -> Result<bool> {
    work.await.map(|()| false)
}

async fn prune(store: &Store, most_bytes: u64) -> Result<()> {
    let mut tx = store.begin_in(Scope::Recent).await?;
    tx.prune_recent(Timestamp::now() - Cleanup::REACH, most_bytes).await?;
    tx.commit().await?;
    let mut tx = store.begin().await?;
    tx.prune_traces(Timestamp::now() - Cleanup::REACH).await?;
    tx.end_timed_bans().await?;
    tx.prune_waiting_commands().await?;
    spam_reports::end_old_holds(&mut tx).await?;
    tx.commit().await
}

async fn prune_short_lived(store: &Store, life_of_exhibits: Duration) -> Result<()> {
    loop {
        let (mut tx, now) = (store.begin().await?, Timestamp::now());
        let has_more = tx.prune_exhibits(now - life_of_exhibits).await?
            | tx.prune_sent_messages(now - Cleanup::REACH).await?;
        tx.commit().await?;
        if !has_more {
            return Ok(());
        }
    }
}

async fn prune_history(store: &Store, kept: Option<Duration>) -> Result<()> {
    loop {
        let (mut tx, before) = (store.begin().await?, kept.map(|kept| Timestamp::now() - kept));
        tx.prune_talkers(Timestamp::now() - lessons::TALK_COUNTED_FOR).await?;
        tx.prune_feed_removals().await?;
        let mut has_more = tx.prune_people(before).await?;
        if let Some(before) = before {
            has_more |= tx.prune_history(before).await?;
        }
        tx.commit().await?;
        if !has_more {
            return Ok(());
        }
        tokio::time::sleep(Duration::from_millis(100)).await;
    }
}
