//! `ethos read`.

use std::path::PathBuf;

use anyhow::Result;
use ethos_domain::{Reading, plural};
use ethos_moderation::{Cache, manage::reading};
use ethos_store::Store;
use serde_json::json;

use super::{
    files, files_at_a_time,
    hashing::{for_each_file, mention},
};

#[derive(clap::Args)]
pub struct Args {
    /// One object a line
    #[arg(long)]
    json: bool,
    /// Files, or folders of them. With none, it only catches up on the list
    paths: Vec<PathBuf>,
}

impl Args {
    pub async fn run(self, store: &Store) -> Result<()> {
        let cache = Cache::load(store.clone(), 0).await?;
        if let Err(missing) = reading::tesseract().await {
            eprintln!("ethos: {missing}");
        }
        if let unread @ 1.. = reading::count_unread(store, &cache).await? {
            eprintln!("Reading {} of the list first.", plural(unread, "picture"));
            reading::catch_up(store, &cache, files_at_a_time()).await?;
        }
        let line = async |path: PathBuf| {
            let (file, _) = files::read(&path)?;
            let reading::Read { reading: Reading { text, codes }, reasons, failure } =
                reading::read(store, &cache, file.into()).await?;
            failure.iter().for_each(|cause| mention(&path, cause));
            let (path, is_suspect) = (path.to_string_lossy(), !reasons.is_empty());
            if self.json {
                return Ok(json!({ "path": path, "text": text, "codes": codes, "suspect": is_suspect, "reasons": reasons }).to_string());
            }
            let codes = codes.into_iter().map(|code| format!("QR code: {code}"));
            let details: String = reasons
                .into_iter()
                .chain(codes)
                .chain(text.lines().map(|line| format!("| {line}")))
                .map(|line| format!("\n    {line}"))
                .collect();
            Ok(format!("{}  {path}{details}", if is_suspect { "suspect" } else { "passes " }))
        };
        for_each_file(&self.paths, line).await
    }
}
