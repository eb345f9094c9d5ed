//! `ethos hash` and `ethos match`.

use std::{
    io::{self, Read},
    path::{Path, PathBuf},
};

use anyhow::Result;
use ethos_domain::{Md5, Verdict};
use ethos_matcher::Decoded;
use ethos_moderation::Cache;
use ethos_store::Store;
use serde_json::json;

use super::{Failures, files, print};

pub fn hash(paths: &[PathBuf], as_json: bool) -> Result<()> {
    for_each_file(paths, |path, md5, bytes| {
        if !as_json {
            return md5sum_line(md5, path);
        }
        let pdq = decode(path, bytes).map(|picture| picture.pdq());
        let (hash, quality) = (pdq.map(|pdq| pdq.hash), pdq.map(|pdq| pdq.quality));
        json!({ "path": path.to_string_lossy(), "md5": md5, "pdq": hash, "quality": quality }).to_string()
    })
}

pub async fn judge(store: &Store, paths: &[PathBuf], as_json: bool) -> Result<()> {
    let cache = Cache::load(store.clone()).await?;
    for_each_file(paths, |path, md5, bytes| {
        let (verdict, listed) = match decode(path, bytes).map(|_| cache.judge(bytes)) {
            None => ("unreadable", None),
            Some(None) => (Verdict::None.as_str(), None),
            Some(Some(listed)) => (listed.verdict.as_str(), listed.md5),
        };
        if as_json {
            json!({ "path": path.to_string_lossy(), "md5": md5, "verdict": verdict, "listed": listed })
                .to_string()
        } else {
            format!("{verdict:10}  {}", path.display())
        }
    })
}

fn for_each_file(paths: &[PathBuf], line: impl Fn(&Path, Md5, &[u8]) -> String) -> Result<()> {
    let read = |path| {
        let (bytes, rest) = files::read(path)?;
        io::Result::Ok((ethos_matcher::md5_of_reader(bytes.chain(rest))?, bytes))
    };
    let mut failures = Failures::default();
    for path in &files::find(paths, &mut failures) {
        match read(path) {
            Ok((md5, bytes)) => print(line(path, md5, &bytes))?,
            Err(error) => failures.note(path.display(), error),
        }
    }
    failures.into_result()
}

/// A file that is no picture is an answer here, not a failure, but its cause is still named.
fn decode(path: &Path, bytes: &[u8]) -> Option<Decoded> {
    Decoded::read(bytes).inspect_err(|cause| eprintln!("ethos: {}: {cause}", path.display())).ok()
}

/// md5sum escapes a name that would break the line, and marks the line with a backslash.
fn md5sum_line(md5: Md5, path: &Path) -> String {
    let name = path.to_string_lossy();
    let escaped = name.replace('\\', "\\\\").replace('\n', "\\n").replace('\r', "\\r");
    format!("{}{md5}  {escaped}", if escaped == name { "" } else { "\\" })
}
