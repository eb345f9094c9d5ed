//! Holds the rules of docs/architecture.md. It reads the other crates as text and links none, so it builds in
//! seconds.

mod clock;
mod cycles;
mod dependencies;
mod log_only;
mod manifests;
mod migrations;
mod sources;
mod tokens;

/// Fails with every fault at once, so that one run shows all there is to mend.
#[track_caller]
fn assert_none(faults: &[String]) {
    assert!(faults.is_empty(), "\n{}\n", faults.join("\n"));
}
