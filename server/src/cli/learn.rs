//! `ethos learn`.

use std::{
    io::{self, Read},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};
use ethos_moderation::manage::lessons::{self, Messages};
use ethos_store::Store;

use super::{ACTOR, Failures, files};

#[derive(clap::Args)]
pub struct Args {
    /// Spam: one message a line, or the result.json of a Telegram Desktop export. `-` is standard input
    #[arg(long, value_name = "FILE", num_args = 1..)]
    spam: Vec<PathBuf>,
    /// Innocent messages, likewise. Your groups' own talk is best
    #[arg(long, value_name = "FILE", num_args = 1..)]
    innocent: Vec<PathBuf>,
}

impl Args {
    /// With no file, it only says how far along the classifier is.
    pub async fn run(self, store: &Store) -> Result<()> {
        let (mut failures, mut read) = (Failures::default(), Vec::new());
        for (paths, is_spam) in [(self.innocent, false), (self.spam, true)] {
            let (piped, named): (Vec<_>, Vec<_>) = paths.into_iter().partition(|path| path == "-");
            for path in files::find(&named, &mut failures).into_iter().chain(piped) {
                match messages(&path, is_spam).await {
                    Ok(messages) => read.push(messages),
                    Err(cause) => failures.note(path.display(), cause),
                }
            }
        }
        if !read.is_empty() {
            eprintln!("{}", lessons::teach(store, ACTOR, read).await?);
        }
        lessons::train(store).await?;
        eprintln!("{}", lessons::progress(store).await?);
        failures.into_result()
    }
}

async fn messages(path: &Path, is_spam: bool) -> Result<Messages> {
    let mut bytes = Vec::new();
    if path == "-" {
        io::stdin().read_to_end(&mut bytes).context("Standard input could not be read")?;
    } else {
        bytes = std::fs::read(path)?;
    }
    Ok(Messages::read(bytes, is_spam).await?)
}
