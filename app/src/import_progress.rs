//! How far an import has got, as the server keeps it and the page shows it.

use ethos_domain::{
    Timestamp,
    exchange::{Entry, Tally},
};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Progress {
    pub started: Timestamp,
    pub name: String,
    pub phase: Phase,
    /// What was guessed or ignored, and what the records cannot do.
    pub remarks: Vec<String>,
    pub tally: Tally,
    /// The first new records, and what is wrong with the first bad rows.
    pub sample: Vec<Entry>,
    pub notes: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Phase {
    Previewing,
    Previewed,
    Importing,
    Done,
    Failed(String),
}

impl Progress {
    pub fn is_running(&self) -> bool {
        matches!(self.phase, Phase::Previewing | Phase::Importing)
    }
}
