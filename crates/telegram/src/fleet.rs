//! Keeps the running bots in step with the database: starts, stops and restarts them.

use std::{collections::HashMap, sync::Arc};

use ethos_domain::{ApiCredentials, BotId};
use ethos_moderation::{Cache, services::Services};
use ethos_store::Store;
use tokio::task::JoinHandle;
use tokio_util::sync::CancellationToken;

use crate::{Network, runner::Runner};

#[derive(Clone)]
pub struct Fleet {
    pub store: Store,
    pub cache: Arc<Cache>,
    pub services: Arc<Services>,
    pub network: Network,
    /// From the environment. Without them, the pair entered in the console is used.
    pub credentials: Option<ApiCredentials>,
}

struct Run {
    /// The bot's epoch when this run began, or `None` once it has been told to stop.
    epoch: Option<i64>,
    stop: CancellationToken,
    task: JoinHandle<()>,
}

impl Fleet {
    /// Returns once `shutdown` has fired and every bot has stopped.
    pub async fn run(self, shutdown: CancellationToken) {
        let mut changed = self.cache.watch();
        let mut runs = HashMap::new();
        loop {
            self.reconcile(&mut runs, &shutdown);
            if shutdown.run_until_cancelled(changed.changed()).await.is_none() {
                break;
            }
        }
        futures::future::join_all(runs.into_values().map(|run| run.task)).await;
    }

    fn reconcile(&self, runs: &mut HashMap<BotId, Run>, shutdown: &CancellationToken) {
        for bot in self.cache.bots() {
            let wanted = bot.runs_here().then_some(bot.epoch);
            if runs.get(&bot.id).and_then(|run| run.epoch) == wanted {
                continue;
            }
            let earlier = runs.remove(&bot.id).inspect(|run| run.stop.cancel());
            let stop = shutdown.child_token();
            let runner = wanted.map(|_| Runner { fleet: self.clone(), bot: bot.id, stop: stop.clone() });
            let task = tokio::spawn(async move {
                // Two connections with one key destroy a login, so the old one ends first.
                if let Some(earlier) = earlier {
                    let _ = earlier.task.await;
                }
                if let Some(runner) = runner {
                    runner.run().await;
                }
            });
            runs.insert(bot.id, Run { epoch: wanted, stop, task });
        }
    }
}
