//! `ethos hash` and `ethos match`.

use std::{
    io::{self, Read},
    path::{Path, PathBuf},
    sync::Arc,
};

use anyhow::Result;
use ethos_domain::{Md5, Verdict, picture_file::Format};
use ethos_matcher::{Decoded, Fingerprint};
use ethos_moderation::{Cache, Judged, manage};
use ethos_store::Store;
use futures::{StreamExt, stream};
use serde_json::json;

use super::{Failures, files, files_at_a_time, print};

pub async fn hash(paths: &[PathBuf], as_json: bool) -> Result<()> {
    let line = move |path: &Path| {
        let (bytes, rest) = files::read(path)?;
        let md5 = ethos_matcher::md5_of_reader(bytes.chain(rest))?;
        if !as_json {
            return Ok(md5sum_line(md5, path));
        }
        let is_video = Format::sniff_any(&bytes).is_ok_and(Format::is_for_videos);
        let picture =
            (!is_video).then(|| Decoded::read(&bytes).inspect_err(|cause| mention(path, cause)).ok());
        let pdq = picture.flatten().map(|picture| picture.pdq());
        let (hash, quality) = (pdq.map(|pdq| pdq.hash), pdq.map(|pdq| pdq.quality));
        Ok(json!({ "path": path.to_string_lossy(), "md5": md5, "pdq": hash, "quality": quality }).to_string())
    };
    for_each_file(paths, async |path| tokio::task::spawn_blocking(move || line(&path)).await?).await
}

pub async fn judge(store: &Store, paths: &[PathBuf], as_json: bool) -> Result<()> {
    // Once it has freed a block this large, glibc keeps smaller ones, and need not fault in fresh pages for each file.
    drop(std::hint::black_box(Vec::<u8>::with_capacity(16 << 20)));
    let cache = Cache::load(store.clone(), 0).await?;
    if let stale @ 1.. = store.stale_fingerprints(Fingerprint::VERSION).await?.len() {
        eprintln!(
            "ethos: {stale} pictures may not be found when turned or inverted until `ethos serve` has rebuilt their fingerprints."
        );
    }
    let line = async |path: PathBuf| {
        let (bytes, rest) = files::read(&path)?;
        let bytes = Arc::new(bytes);
        let judged = async {
            ethos_matcher::check_is_whole(&bytes)?;
            cache.judge(Arc::clone(&bytes)).await
        };
        let (md5, verdict, listed) = match judged.await {
            Ok(Judged { md5, listed, .. }) => {
                (md5, listed.as_ref().map_or(Verdict::None, |listed| listed.verdict()).as_str(), listed)
            }
            Err(manage::Error::Invalid(cause)) => {
                mention(&path, cause);
                (ethos_matcher::md5_of_reader(io::Cursor::new(&*bytes).chain(rest))?, "unreadable", None)
            }
            Err(error) => return Err(error.into()),
        };
        let is_deleted = listed.as_ref().is_some_and(|listed| cache.would_delete(None, listed));
        if !as_json {
            let fate = if is_deleted { "deleted" } else { "left" };
            let of = listed.map(|listed| {
                format!("  (picture {}: {}), would be {fate}", listed.id, listed.evidence.finding)
            });
            return Ok(format!("{verdict:10}  {}{}", path.display(), of.unwrap_or_default()));
        }
        let (id, evidence) =
            (listed.as_ref().map(|listed| listed.id), listed.as_ref().map(|listed| &listed.evidence));
        let listed = listed.as_ref().and_then(|listed| listed.md5);
        let path = path.to_string_lossy();
        Ok(json!({ "path": path, "md5": md5, "verdict": verdict, "listed": listed, "delete": is_deleted, "id": id, "evidence": evidence }).to_string())
    };
    for_each_file(paths, line).await
}

/// Works on several files at once, and prints their lines in order.
pub async fn for_each_file(paths: &[PathBuf], line: impl AsyncFn(PathBuf) -> Result<String>) -> Result<()> {
    let mut failures = Failures::default();
    let paths = files::find(paths, &mut failures);
    let mut lines =
        stream::iter(&paths).map(async |path| (path, line(path.clone()).await)).buffered(files_at_a_time());
    while let Some((path, line)) = lines.next().await {
        match line {
            Ok(line) => print(line)?,
            Err(error) => failures.note(path.display(), error),
        }
    }
    failures.into_result()
}

/// A file that is no picture is an answer here, not a failure, but its cause is still named.
pub fn mention(path: &Path, cause: impl std::fmt::Display) {
    eprintln!("ethos: {}: {cause}", path.display());
}

/// md5sum escapes a name that would break the line, and marks the line with a backslash.
fn md5sum_line(md5: Md5, path: &Path) -> String {
    let name = path.to_string_lossy();
    let escaped = name.replace('\\', "\\\\").replace('\n', "\\n").replace('\r', "\\r");
    format!("{}{md5}  {escaped}", if escaped == name { "" } else { "\\" })
}
