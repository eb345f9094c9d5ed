//! Keeps the running bots in step with the database: starts, stops and restarts them.

use std::{collections::HashMap, sync::Arc};

use ethos_domain::BotId;
use ethos_moderation::clock::{Busy, Chore, Stage};
use tokio::task::JoinHandle;
use tokio_util::sync::CancellationToken;

use crate::{Fleet, leases::Leases, runner::Runner};

struct Run {
    /// The bot's epoch when this run began, or `None` once it has been told to stop.
    epoch: Option<i64>,
    stop: CancellationToken,
    task: JoinHandle<()>,
}

impl Fleet {
    /// Returns once `shutdown` has fired and every bot has stopped.
    pub async fn run(self, shutdown: CancellationToken) {
        let (mut changed, mut chore) = (self.cache.watch(), Chore::new(Stage::Reading));
        let mut runs = HashMap::new();
        // On SQLite a lock on the file keeps other servers out.
        let (leases, stopped) =
            (self.store.is_shared().then(|| Leases::new(self.store.clone())), CancellationToken::new());
        let keeper = leases.clone().map(|leases| tokio::spawn(leases.keep(stopped.clone())));
        loop {
            self.reconcile(&mut runs, leases.as_ref(), &shutdown);
            if shutdown.run_until_cancelled(chore.wait(changed.changed())).await.is_none() {
                break;
            }
        }
        futures::future::join_all(runs.into_values().map(|run| run.task)).await;
        stopped.cancel();
        futures::future::join_all(keeper).await;
    }

    fn reconcile(
        &self,
        runs: &mut HashMap<BotId, Run>,
        leases: Option<&Arc<Leases>>,
        shutdown: &CancellationToken,
    ) {
        let bots = self.cache.bots();
        if let Some(leases) = leases {
            leases.set_active(bots.iter().filter(|bot| bot.runs_here()).map(|bot| bot.id).collect());
        }
        for bot in bots {
            let wanted = bot.runs_here().then_some(bot.epoch);
            if runs.get(&bot.id).and_then(|run| run.epoch) == wanted {
                continue;
            }
            let earlier = runs.remove(&bot.id).inspect(|run| run.stop.cancel());
            let stop = shutdown.child_token();
            let runner = wanted.map(|_| Runner { fleet: self.clone(), bot: bot.id, stop: stop.clone() });
            let (leases, busy) = (leases.cloned(), Busy::begin());
            let task = tokio::spawn(async move {
                // Two connections with one key destroy a login, so the old one ends first.
                if let Some(earlier) = earlier {
                    let _ = earlier.task.await;
                }
                drop(busy);
                match (runner, leases) {
                    (Some(runner), Some(leases)) => runner.run_when_leased(&leases).await,
                    (Some(runner), None) => runner.run(std::future::pending()).await,
                    (None, _) => {}
                }
            });
            runs.insert(bot.id, Run { epoch: wanted, stop, task });
        }
    }
}
