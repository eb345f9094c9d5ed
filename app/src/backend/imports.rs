//! Each operator's import, from the upload through its preview to its end. It runs in the background,
//! so that closing the page stops nothing.

use std::{collections::HashMap, sync::Arc, time::Duration};

use ethos_domain::{Operator, OperatorId, exchange::Tally};
use ethos_moderation::exchange::{Fate, Import, List};
use ethos_store::Store;
use parking_lot::Mutex;

use crate::{
    Problem,
    import_progress::{Phase, Progress},
};

/// An uploaded file is held in memory, so one that nobody confirms is dropped.
const KEPT_FOR: Duration = Duration::from_secs(30 * 60);
const ROWS_SHOWN: usize = 8;
const NOTES_SHOWN: usize = 1000;

#[derive(Default)]
pub struct Imports(Mutex<HashMap<OperatorId, Arc<Job>>>);

struct Job {
    progress: Mutex<Progress>,
    list: Mutex<Option<Arc<List>>>,
}

impl Imports {
    pub(crate) fn progress(&self, operator: &Operator) -> Option<Progress> {
        self.0.lock().get(&operator.id).map(|job| job.progress.lock().clone())
    }

    /// Replaces any earlier upload, and starts the preview.
    pub(crate) fn begin(
        &self,
        store: &Store,
        operator: &Operator,
        name: String,
        list: List,
    ) -> Result<(), Problem> {
        self.discard(operator)?;
        let progress = Progress {
            started: ethos_domain::Timestamp::now(),
            name,
            phase: Phase::Previewing,
            caveat: list.caveat().map(Into::into),
            tally: Tally::default(),
            sample: Vec::new(),
            notes: Vec::new(),
        };
        let list = Arc::new(list);
        let job = Arc::new(Job { progress: Mutex::new(progress), list: Mutex::new(Some(Arc::clone(&list))) });
        self.0.lock().insert(operator.id, Arc::clone(&job));
        let (store, actor, weak) = (store.clone(), operator.name.clone(), Arc::downgrade(&job));
        tokio::spawn(async move {
            // Previewed as live, the tally says how many rows could be, whichever is then chosen.
            job.run(store, actor, list, true).await;
            tokio::time::sleep(KEPT_FOR).await;
            if let Some(job) = weak.upgrade().filter(|job| job.list.lock().take().is_some()) {
                job.progress.lock().phase =
                    Phase::Failed("The preview has expired. Choose the file again.".into());
            }
        });
        Ok(())
    }

    /// `started` names the preview that the operator saw: another tab may have replaced it.
    pub(crate) fn confirm(
        &self,
        store: &Store,
        operator: &Operator,
        started: i64,
        live: bool,
    ) -> Result<(), Problem> {
        let gone = || Problem::Invalid("That preview is no longer waiting. Choose the file again.".into());
        let job = self.0.lock().get(&operator.id).cloned().ok_or_else(gone)?;
        let mut progress = job.progress.lock();
        if progress.phase != Phase::Previewed || progress.started.0 != started {
            return Err(gone());
        }
        let list = job.list.lock().take().ok_or_else(gone)?;
        (progress.phase, progress.tally) = (Phase::Importing, Tally::default());
        tokio::spawn(Arc::clone(&job).run(store.clone(), operator.name.clone(), list, live));
        Ok(())
    }

    pub(crate) fn discard(&self, operator: &Operator) -> Result<(), Problem> {
        let mut jobs = self.0.lock();
        if jobs.get(&operator.id).is_some_and(|job| job.progress.lock().is_running()) {
            return Err(Problem::Invalid("Your last file is still being read. Wait for it to end.".into()));
        }
        jobs.remove(&operator.id);
        Ok(())
    }
}

impl Job {
    async fn run(self: Arc<Self>, store: Store, actor: String, list: Arc<List>, live: bool) {
        let Progress { name, phase, .. } = self.progress.lock().clone();
        let is_preview = phase == Phase::Previewing;
        let import = Import { actor: &actor, name: &name, live, is_preview };
        let observe =
            |tally: &Tally, rows: &[(u64, Fate)]| self.observe(tally, if is_preview { rows } else { &[] });
        let outcome = import.run(&store, &list, observe).await;
        self.progress.lock().phase = match outcome {
            Ok(_) if is_preview => Phase::Previewed,
            Ok(_) => Phase::Done,
            Err(error) => Phase::Failed(format!(
                "{} Whatever was added stays, and importing the file again adds the rest.",
                Problem::from(error)
            )),
        };
    }

    fn observe(&self, tally: &Tally, rows: &[(u64, Fate)]) {
        let mut progress = self.progress.lock();
        progress.tally = tally.clone();
        for (line, fate) in rows {
            let notes = progress.notes.len();
            match fate {
                Fate::Added(entry, _) if progress.sample.len() < ROWS_SHOWN => {
                    progress.sample.push(entry.clone())
                }
                Fate::Bad(cause) if notes < NOTES_SHOWN => {
                    progress.notes.push(format!("Line {line}: {cause}"))
                }
                // Skipped rows must not crowd the bad ones out.
                Fate::Skipped(why) if notes < ROWS_SHOWN => {
                    progress.notes.push(format!("Line {line} is skipped. {why}"))
                }
                _ => {}
            }
        }
    }
}
