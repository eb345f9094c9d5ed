//! Reads the workspace's files.

use std::{collections::BTreeMap, fs, path::Path};

use walkdir::WalkDir;

/// Texts by their paths from the workspace's root.
pub type Sources = BTreeMap<String, String>;

/// The Rust files in a folder, at any depth. A folder that does not exist has none.
pub fn under(folder: &str) -> Sources {
    let folder = root().join(folder);
    if !folder.exists() {
        return Sources::new();
    }
    WalkDir::new(folder)
        .into_iter()
        .map(|entry| entry.expect("the folder can be listed").into_path())
        .filter(|path| path.extension().is_some_and(|extension| extension == "rs"))
        .map(|path| path.strip_prefix(root()).expect("it is in the workspace").display().to_string())
        .map(|path| (path.clone(), read(&path)))
        .collect()
}

pub fn made_up(files: &[(&str, &str)]) -> Sources {
    files.iter().map(|&(path, text)| (path.into(), text.into())).collect()
}

pub fn read(path: &str) -> String {
    fs::read_to_string(root().join(path)).unwrap_or_else(|error| panic!("cannot read {path}: {error}"))
}

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("this crate is in the workspace's root")
}
