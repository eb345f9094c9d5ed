//! `ethos import` and `ethos export`.

use std::{
    fs::File,
    io::{self, Read, Write},
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use anyhow::{Context, Result, ensure};
use clap::Args;
use ethos_domain::{
    Status,
    exchange::{self, ExportFormat, Tally},
    plural, thousands,
};
use ethos_moderation::exchange::{Export, Fate, Import, List};
use ethos_store::Store;

use super::ACTOR;

const PROGRESS_EVERY: Duration = Duration::from_secs(1);
/// A list of ThreatExchange's may hold thousands of URLs.
const SKIPPED_ROWS_NAMED: u64 = 20;

#[derive(Args)]
pub struct ImportArgs {
    /// Make the new records live, except rows whose own status says otherwise
    #[arg(long)]
    live: bool,
    /// Only say what would happen
    #[arg(long)]
    dry_run: bool,
    /// CSV, JSON Lines, md5sum's output or a list of hashes; `-` is standard input
    file: PathBuf,
}

#[derive(Args)]
pub struct ExportArgs {
    /// csv, jsonl or pdq
    #[arg(long, default_value_t)]
    format: ExportFormat,
    /// pending, live, disabled or rejected; may be repeated [default: live]
    #[arg(long, value_delimiter = ',')]
    status: Vec<Status>,
}

impl ImportArgs {
    pub async fn run(self, store: &Store) -> Result<()> {
        let name = self.file.display().to_string();
        let list = read(&self.file).await.with_context(|| name.clone())?;
        if let Some(caveat) = list.caveat() {
            eprintln!("ethos: {name}: {caveat}");
        }
        let (mut last_shown, mut skipped) = (Instant::now(), 0);
        let observe = |tally: &Tally, rows: &[(u64, Fate)]| {
            for (line, fate) in rows {
                match fate {
                    Fate::Bad(cause) => eprintln!("ethos: {name}: line {line}: {cause}"),
                    Fate::Skipped(why) if skipped < SKIPPED_ROWS_NAMED => {
                        skipped += 1;
                        eprintln!("ethos: {name}: line {line} is skipped. {why}");
                    }
                    _ => {}
                }
            }
            if last_shown.elapsed() > PROGRESS_EVERY {
                last_shown = Instant::now();
                eprintln!("{}% read, {} new so far", tally.percent, thousands(tally.added()));
            }
        };
        let file_name = self.file.file_name().unwrap_or_default().to_string_lossy();
        let import = Import { actor: ACTOR, name: &file_name, live: self.live, is_preview: self.dry_run };
        let tally = import.run(store, &list, observe).await?;
        eprintln!("{} {}.", if self.dry_run { "Would import" } else { "Imported" }, tally.summary());
        ensure!(tally.bad == 0, "{} could not be imported; see above.", plural(tally.bad, "row"));
        Ok(())
    }
}

async fn read(path: &Path) -> Result<List> {
    let source: Box<dyn Read> = if path == Path::new("-") {
        Box::new(io::stdin())
    } else {
        let file = File::open(path)?;
        exchange::check_size(file.metadata()?.len())?;
        Box::new(file)
    };
    let mut bytes = Vec::new();
    source.take(exchange::MAX_BYTES + 1).read_to_end(&mut bytes)?;
    Ok(List::read(bytes).await?)
}

impl ExportArgs {
    pub async fn run(self, store: &Store) -> Result<()> {
        print(Export::of(store.clone(), self.format, &self.status)).await
    }
}

pub async fn print(mut export: Export) -> Result<()> {
    while let Some(part) = export.next_part().await? {
        io::stdout().write_all(&part)?;
    }
    if export.left_out > 0 {
        eprintln!("Left out {} without a PDQ hash of a still picture.", plural(export.left_out, "record"));
    }
    Ok(io::stdout().flush()?)
}
