//! `ethos import` and `ethos export`.

use std::{
    fs::File,
    io::{self, IsTerminal, Read, Write},
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use anyhow::{Context, Result, ensure};
use clap::Args;
use ethos_domain::{
    Status,
    exchange::{Entry, ExportFormat, Tally},
    plural, shortened, thousands,
};
use ethos_moderation::exchange::{Collection, Export, Fate, Import, List, Source};
use ethos_store::Store;

use super::{ACTOR, Failures, files};

const PROGRESS_EVERY: Duration = Duration::from_secs(1);
/// A list of ThreatExchange's may hold thousands of URLs.
const SKIPPED_ROWS_NAMED: u64 = 20;
const SAMPLE_ROWS: u64 = 5;

#[derive(Args)]
pub struct ImportArgs {
    /// Make the new records live, except rows whose own status says otherwise
    #[arg(long)]
    live: bool,
    /// Only say what would happen, and show the first new records
    #[arg(long)]
    pub dry_run: bool,
    /// A bundle, a zip or a folder of pictures, CSV, JSON, md5sum's output or a list of hashes; `-` is standard input
    file: PathBuf,
}

#[derive(Args)]
pub struct ExportArgs {
    /// bundle, which is a zip with the pictures themselves; or csv, jsonl or pdq, which have only their hashes
    #[arg(long, default_value_t)]
    format: ExportFormat,
    /// pending, live, disabled or rejected; may be repeated [default: live]
    #[arg(long, value_delimiter = ',')]
    status: Vec<Status>,
}

impl ImportArgs {
    pub async fn run(self, store: &Store) -> Result<()> {
        let (name, mut failures) = (self.file.display().to_string(), Failures::default());
        let source = open(&self.file, &mut failures).await.with_context(|| name.clone())?;
        let (mut progress, mut skipped, mut shown) = (Progress::new(), 0, 0);
        let observe = |tally: &Tally, rows: &[(u64, Fate)]| {
            for (number, fate) in rows {
                match fate {
                    Fate::Bad(cause) => eprintln!("ethos: {name}: {}: {cause}", source.place(*number)),
                    Fate::Skipped(why) if skipped < SKIPPED_ROWS_NAMED => {
                        skipped += 1;
                        eprintln!("ethos: {name}: {} is skipped. {why}", source.place(*number));
                    }
                    Fate::Added(entry, status) if self.dry_run && shown < SAMPLE_ROWS => {
                        shown += 1;
                        eprintln!("{}: {}", source.place(*number), sample(entry, *status));
                    }
                    _ => {}
                }
            }
            progress.show(|| format!("{}% read, {} new so far", tally.percent, thousands(tally.added())));
        };
        let file_name = self.file.file_name().unwrap_or_default().to_string_lossy();
        let import = Import { actor: ACTOR, name: &file_name, live: self.live, is_preview: self.dry_run };
        let tally = source.import(&import, store, observe).await?;
        eprintln!("{} {}.", if self.dry_run { "Would import" } else { "Imported" }, tally.summary());
        source.remarks(&tally).iter().for_each(|remark| eprintln!("{remark}"));
        ensure!(tally.bad == 0, "{} could not be imported; see above.", plural(tally.bad, "row"));
        failures.into_result()
    }
}

fn sample(Entry { md5, pdq, details, .. }: &Entry, status: Status) -> String {
    let hash = md5.map(String::from).or(pdq.map(String::from)).unwrap_or_default();
    let description = shortened(&details.description, 80).replace(char::is_control, " ");
    format!("{hash}  {status}  {}  {}  {description}", details.action, details.labels)
}

async fn open(path: &Path, failures: &mut Failures) -> Result<Source> {
    if path.is_dir() {
        let named =
            |file: PathBuf| (file.strip_prefix(path).unwrap_or(&file).to_string_lossy().into_owned(), file);
        let files = files::find(&[path.into()], failures).into_iter().map(named).collect();
        return Ok(Source::Pictures(Collection::of_folder(files).await?));
    }
    if path == Path::new("-") {
        return from_a_pipe(io::stdin()).await;
    }
    let file = File::open(path)?;
    if file.metadata()?.is_file() { Ok(Source::open(file).await?) } else { from_a_pipe(file).await }
}

/// A zip is read from its end, so it is put in a temporary file first.
async fn from_a_pipe(mut pipe: impl Read) -> Result<Source> {
    let mut bytes = Vec::new();
    pipe.by_ref().take(4).read_to_end(&mut bytes)?;
    let mut rest = pipe.take(Source::limit(&bytes).0);
    if !Collection::is_a_zip(&bytes) {
        rest.read_to_end(&mut bytes)?;
        return Ok(Source::Hashes(List::read(bytes).await?));
    }
    let mut file = tempfile::tempfile()?;
    io::copy(&mut bytes.chain(rest), &mut file).context("Could not keep it in a temporary file")?;
    Ok(Source::open(file).await?)
}

impl ExportArgs {
    pub async fn run(self, store: &Store) -> Result<()> {
        ensure!(
            self.format != ExportFormat::Bundle || !io::stdout().is_terminal(),
            "A bundle is a zip. Send it to a file: ethos export --format bundle > list.zip"
        );
        let mut export = Export::of(store.clone(), self.format, &self.status);
        let (total, mut progress) = (plural(export.count().await?, "record"), Progress::new());
        print(&mut export, |done| progress.show(|| format!("{} of {total} written", thousands(done))))
            .await?;
        eprintln!("Exported {}.", plural(export.done - export.left_out, "record"));
        export.remarks().iter().for_each(|remark| eprintln!("{remark}"));
        Ok(())
    }
}

/// `observe` is told how many records are done.
pub async fn print(export: &mut Export, mut observe: impl FnMut(u64)) -> Result<()> {
    while let Some(part) = export.next_part().await? {
        io::stdout().write_all(&part)?;
        observe(export.done);
    }
    Ok(io::stdout().flush()?)
}

/// When it was last shown.
struct Progress(Instant);

impl Progress {
    fn new() -> Self {
        Self(Instant::now())
    }

    fn show(&mut self, line: impl FnOnce() -> String) {
        if self.0.elapsed() > PROGRESS_EVERY {
            self.0 = Instant::now();
            eprintln!("{}", line());
        }
    }
}
