//! Each operator's import, from the upload through its preview to its end. It runs in the background,
//! so that closing the page stops nothing.

use std::{collections::HashMap, fs::File, io, path::PathBuf, sync::Arc, time::Duration};

use ethos_domain::{Operator, OperatorId, exchange::Tally};
use ethos_moderation::exchange::{Fate, Import, Source};
use ethos_store::Store;
use parking_lot::Mutex;

use crate::{
    Problem,
    import_progress::{Phase, Progress},
};

/// An upload takes memory or disk, so one that nobody confirms is dropped.
const KEPT_FOR: Duration = Duration::from_secs(30 * 60);
const ROWS_SHOWN: usize = 8;
const NOTES_SHOWN: usize = 1000;

#[derive(Default)]
pub struct Imports {
    jobs: Mutex<HashMap<OperatorId, Arc<Job>>>,
    folder: Option<PathBuf>,
    /// How many bytes of each operator's upload have come.
    received: Mutex<HashMap<OperatorId, u64>>,
}

struct Job {
    progress: Mutex<Progress>,
    source: Mutex<Option<Arc<Source>>>,
}

impl Imports {
    /// The system's own folder for temporary files is often in memory, and too small for a bundle.
    pub fn kept_in(folder: PathBuf) -> Self {
        Self { folder: Some(folder), ..Self::default() }
    }

    /// It has no name, so nothing is left of it however the server ends.
    pub(crate) fn new_file(&self) -> io::Result<File> {
        self.folder.as_ref().map_or_else(tempfile::tempfile, tempfile::tempfile_in)
    }

    pub(crate) fn note_received(&self, operator: &Operator, bytes: u64) {
        self.received.lock().insert(operator.id, bytes);
    }

    pub(crate) fn received(&self, operator: &Operator) -> u64 {
        self.received.lock().get(&operator.id).copied().unwrap_or(0)
    }

    pub(crate) fn progress(&self, operator: &Operator) -> Option<Progress> {
        self.jobs.lock().get(&operator.id).map(|job| job.progress.lock().clone())
    }

    /// Replaces any earlier upload, and starts the preview.
    pub(crate) fn begin(
        &self,
        store: &Store,
        operator: &Operator,
        name: String,
        source: Source,
    ) -> Result<(), Problem> {
        self.discard(operator)?;
        let progress = Progress {
            started: ethos_domain::Timestamp::now(),
            name,
            phase: Phase::Previewing,
            remarks: Vec::new(),
            tally: Tally::default(),
            sample: Vec::new(),
            notes: Vec::new(),
        };
        let source = Arc::new(source);
        let job =
            Arc::new(Job { progress: Mutex::new(progress), source: Mutex::new(Some(Arc::clone(&source))) });
        self.jobs.lock().insert(operator.id, Arc::clone(&job));
        let (store, actor, weak) = (store.clone(), operator.name.clone(), Arc::downgrade(&job));
        tokio::spawn(async move {
            // Previewed as live, the tally says how many rows could be, whichever is then chosen.
            job.run(store, actor, source, true).await;
            tokio::time::sleep(KEPT_FOR).await;
            if let Some(job) = weak.upgrade().filter(|job| job.source.lock().take().is_some()) {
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
        let job = self.jobs.lock().get(&operator.id).cloned().ok_or_else(gone)?;
        let mut progress = job.progress.lock();
        if progress.phase != Phase::Previewed || progress.started.0 != started {
            return Err(gone());
        }
        let source = job.source.lock().take().ok_or_else(gone)?;
        // A damaged picture may show only now, when it is decoded.
        (progress.phase, progress.tally, progress.notes) = (Phase::Importing, Tally::default(), Vec::new());
        tokio::spawn(Arc::clone(&job).run(store.clone(), operator.name.clone(), source, live));
        Ok(())
    }

    pub(crate) fn discard(&self, operator: &Operator) -> Result<(), Problem> {
        let mut jobs = self.jobs.lock();
        if jobs.get(&operator.id).is_some_and(|job| job.progress.lock().is_running()) {
            return Err(Problem::Invalid("Your last file is still being read. Wait for it to end.".into()));
        }
        jobs.remove(&operator.id);
        Ok(())
    }
}

impl Job {
    async fn run(self: Arc<Self>, store: Store, actor: String, source: Arc<Source>, live: bool) {
        let Progress { name, phase, .. } = self.progress.lock().clone();
        let is_preview = phase == Phase::Previewing;
        let import = Import { actor: &actor, name: &name, live, is_preview };
        let observe = |tally: &Tally, rows: &[(u64, Fate)]| self.observe(&source, tally, rows);
        let outcome = source.import(&import, &store, observe).await;
        self.progress.lock().phase = match outcome {
            Ok(_) if is_preview => Phase::Previewed,
            Ok(_) => Phase::Done,
            Err(error) => Phase::Failed(format!(
                "{} Whatever was added stays, and importing the file again adds the rest.",
                Problem::from(error)
            )),
        };
    }

    fn observe(&self, source: &Source, tally: &Tally, rows: &[(u64, Fate)]) {
        let mut progress = self.progress.lock();
        (progress.tally, progress.remarks) = (tally.clone(), source.remarks(tally));
        let place = |number| match source {
            Source::Hashes(_) => format!("Line {number}"),
            Source::Pictures(_) => source.place(number),
        };
        for (number, fate) in rows {
            let notes = progress.notes.len();
            match fate {
                Fate::Added(entry, _) if progress.sample.len() < ROWS_SHOWN => {
                    progress.sample.push(entry.clone())
                }
                Fate::Bad(cause) if notes < NOTES_SHOWN => {
                    progress.notes.push(format!("{}: {cause}", place(*number)))
                }
                // Skipped rows must not crowd the bad ones out.
                Fate::Skipped(why) if notes < ROWS_SHOWN => {
                    progress.notes.push(format!("{} is skipped. {why}", place(*number)))
                }
                _ => {}
            }
        }
    }
}
