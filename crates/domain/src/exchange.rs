//! The words of import and export.

use serde::{Deserialize, Serialize};

use crate::{Details, Invalid, Md5, Pdq, Reworkings, plural, thousands};

pub const MAX_BYTES: u64 = 100_000_000;

pub const MAX_BUNDLE_BYTES: u64 = 10 << 30;
pub const BUNDLE_TOO_LARGE: &str = "The zip is too large: the limit is 10 GB.";
/// Said at every import and export of them.
pub const BARE_HASHES: &str = "Hashes without their pictures remove only identical files, and no resized or re-saved \
    copy. A bundle carries the pictures too.";

pub fn check_size(bytes: u64) -> Result<(), Invalid> {
    if bytes > MAX_BYTES { Err(too_large()) } else { Ok(()) }
}

pub fn too_large() -> Invalid {
    Invalid::new("The file is too large: the limit is 100 MB. Split it, and import the parts.")
}

word! {
    #[derive(Default)]
    ExportFormat, "a format" {
        #[default]
        Csv = "csv",
        JsonLines = "jsonl",
        Pdq = "pdq",
        Bundle = "bundle",
    }
}

/// One good row of an imported file. It has at least one hash.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Entry {
    pub md5: Option<Md5>,
    pub pdq: Option<Pdq>,
    pub details: Details,
    #[serde(default)]
    pub reworkings: Reworkings,
    /// False if the row itself says that it is not live.
    pub may_be_live: bool,
}

/// What an import did, or in a preview would do.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Tally {
    pub live: u64,
    pub pending: u64,
    /// Listed already, or earlier in the file.
    pub known: u64,
    /// Sound rows that name no spam picture, such as a ThreatExchange URL.
    pub skipped: u64,
    pub bad: u64,
    /// How much of the file has been gone through.
    pub percent: u8,
    /// A bundle's rejected and disabled records, which stay so.
    #[serde(default)]
    pub turned_down: u64,
    /// Records that had only a hash, and were given their picture.
    #[serde(default)]
    pub completed: u64,
    /// Those of the new records that came without a picture.
    #[serde(default)]
    pub bare: u64,
    /// The names of the columns that were not read.
    #[serde(default)]
    pub ignored: Vec<String>,
}

impl Tally {
    pub fn added(&self) -> u64 {
        self.live + self.pending + self.turned_down
    }

    pub fn summary(&self) -> String {
        let (live, pending) = (thousands(self.live), thousands(self.pending));
        let (known, skipped) = (thousands(self.known), thousands(self.skipped));
        let (added, bad) = (plural(self.added(), "record"), plural(self.bad, "bad row"));
        let if_any =
            |count, what| if count > 0 { format!(", {} {what}", thousands(count)) } else { String::new() };
        let turned_down = if_any(self.turned_down, "rejected or disabled");
        let completed = if_any(self.completed, "given their picture");
        format!(
            "{added} ({live} live, {pending} pending{turned_down}); {known} already listed{completed}, {skipped} skipped, {bad}"
        )
    }
}
