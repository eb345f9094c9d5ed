//! Finding and reading the files that a command names.

use std::{
    fs::File,
    io::{self, Read},
    path::{Path, PathBuf},
};

use ethos_domain::picture_file::{MAX_BYTES, is_litter, passed_over};
use walkdir::WalkDir;

use super::Failures;

/// A folder stands for the files in it, at any depth, in the order of their names.
pub fn find(paths: &[PathBuf], failures: &mut Failures) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for path in paths {
        for entry in WalkDir::new(path).follow_links(true).sort_by_file_name() {
            match entry {
                // A pipe is read if it was named, but one that merely lies in a folder would hang.
                Ok(entry)
                    if entry.file_type().is_file() || (entry.depth() == 0 && !entry.path().is_dir()) =>
                {
                    files.push(entry.into_path());
                }
                Ok(_) => {}
                Err(error) => {
                    let cause = error.io_error().map_or_else(|| error.to_string(), ToString::to_string);
                    failures.note(error.path().unwrap_or(path).display(), cause);
                }
            }
        }
    }
    files
}

/// Likewise, without what systems and Telegram leave in a folder of pictures. A file that is named itself is taken.
pub fn find_pictures(paths: &[PathBuf], failures: &mut Failures) -> Vec<PathBuf> {
    let is_left_over = |file: &PathBuf| is_litter(&file.to_string_lossy()) && !paths.contains(file);
    let (litter, pictures): (Vec<_>, Vec<_>) = find(paths, failures).into_iter().partition(is_left_over);
    passed_over(litter.len() as u64).into_iter().for_each(|line| eprintln!("{line}"));
    pictures
}

/// A file's bytes, up to one more than a picture may have, and a reader for any that remain.
pub fn read(path: &Path) -> io::Result<(Vec<u8>, File)> {
    let mut file = File::open(path)?;
    let mut bytes = Vec::with_capacity(file.metadata()?.len().min(MAX_BYTES) as usize + 1);
    file.by_ref().take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
    Ok((bytes, file))
}
