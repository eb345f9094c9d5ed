//! The work that a server does in the background, apart from any one bot.

mod command_menus;
mod guards;
mod trust;

use std::{sync::Arc, time::Duration};

use ethos_domain::{Cleanup, Timestamp};
use ethos_store::{Result, Store};

use self::guards::follow_guards;
pub(crate) use self::guards::guarded_since;
use crate::{
    Cache,
    clock::{always, announce_rests, every},
    feeds,
    learning::training,
    ledger::{lessons, spam_reports},
    list::{fingerprints, proposals, sweeps},
    operator_news,
};

/// How many of the groups that every bot has left are remembered.
const ABANDONED_GROUPS: usize = 200;

/// Works for as long as it is polled. `history` is how long the log is kept, if not for good.
pub async fn keep_up(store: Store, cache: Arc<Cache>, history: Option<Duration>) {
    let seconds = Duration::from_secs;
    futures::join!(
        store.listen(),
        always("come to rest", || announce_rests(&cache)),
        always("look for changes", || cache.follow()),
        always("note which groups are guarded", || follow_guards(&store, &cache)),
        always("recount the flags", || trust::follow(&store, &cache)),
        always("keep the menus of commands", || command_menus::follow(&store, &cache)),
        always("tell the operators of reports", || operator_news::follow(&store, &cache)),
        always("follow the subscriptions", || feeds::follow_all(&store, &cache)),
        every(seconds(3), "note who posted what", || cache.write_down()),
        every(seconds(30), "drop old exhibits and ids", || prune_short_lived(
            &store,
            cache.life_of_exhibits()
        )),
        every(seconds(60), "rebuild fingerprints", || fingerprints::rebuild(&store)),
        every(seconds(1), "search the recent posts", || sweeps::advance(&store, &cache.list)),
        every(seconds(1), "read the listed pictures", || cache.reader.read_the_list(&store)),
        every(seconds(1), "train the classifier", || training::train_if_due(&store)),
        every(seconds(30), "delete undecided proposals", || proposals::delete_undecided(&store)),
        every(seconds(5), "drop old posts", || prune(&store, cache.list.recent_limit)),
        every(seconds(5), "forget abandoned groups", || cache.forget_abandoned_groups(ABANDONED_GROUPS)),
        every(seconds(3600), "drop old activity", || prune_history(&store, history)),
    );
}

async fn prune(store: &Store, most_bytes: u64) -> Result<()> {
    let mut tx = store.begin().await?;
    tx.prune_recent(Timestamp::now() - Cleanup::REACH, most_bytes).await?;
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
