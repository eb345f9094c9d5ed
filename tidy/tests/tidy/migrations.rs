//! A released migration is never edited, because the databases that have run it would not run it again.

use sha2::{Digest, Sha256};

use crate::{
    assert_none,
    sources::{self, Sources},
};

/// Each release adds its migrations, with the digests that `sha256sum` prints. They all build on `tables.rs`.
const RELEASED: &[(&str, &str)] = &[
    (
        "migrations/src/m0001_first_tables.rs",
        "9d5c1707295dfd9e2dd4ba472c9cabb2b2cc0cb24d282305a2884323c0f16351",
    ),
    ("migrations/src/m0002_console.rs", "751ed6f84d6a8e86d3bcd820b54a63045e8a5754dcb8dc6a01b237e0e547d3cd"),
    (
        "migrations/src/m0003_gatekeeper.rs",
        "0055daccc0e4f585c3264d8777f9440b2e872c83c0217899fd87fa90c463fb03",
    ),
    ("migrations/src/m0004_people.rs", "10d90e127048b09d73edf6bda4998cfe2b8f6c4b57ca799eff3e4c6f1f721adb"),
    (
        "migrations/src/m0005_federation.rs",
        "e0e92253a6c8ec0a28a179ae985c863010a77c0c103f01f5612d2eb5ec52702b",
    ),
    (
        "migrations/src/m0006_production.rs",
        "241908de7768e80185fecd47d888367dd5d91885e8cf2edc7edaa8757c5a51b2",
    ),
    ("migrations/src/tables.rs", "169c2d26b44ce23065b0be8b043422e1cc69864f288cfb1775470c607bdee2cc"),
];

#[test]
fn released_migrations_are_unchanged() {
    assert_none(&faults(&sources::under("migrations/src")));
}

fn faults(sources: &Sources) -> Vec<String> {
    let fault = |&(file, digest): &(&str, &str)| match sources.get(file) {
        None => Some(format!("{file} was released, and is gone")),
        Some(text) if hex::encode(Sha256::digest(text)) != digest => {
            Some(format!("{file} has changed since its release; write a new migration instead"))
        }
        Some(_) => None,
    };
    RELEASED.iter().filter_map(fault).collect()
}

#[test]
fn an_edit_and_a_removal_are_caught() {
    let mut sources = sources::under("migrations/src");
    sources.get_mut(RELEASED[0].0).unwrap().push('\n');
    sources.remove(RELEASED[1].0);
    let faults = faults(&sources);
    assert!(faults[0].contains("m0001_first_tables.rs has changed"), "{faults:?}");
    assert!(faults[1].contains("m0002_console.rs was released, and is gone"), "{faults:?}");
}
