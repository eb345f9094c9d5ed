//! `ethos score`.

use std::io::{self, BufRead, BufReader, BufWriter, Write};

use anyhow::{Result, ensure};
use ethos_domain::GroupId;
use ethos_moderation::Cache;
use ethos_store::Store;
use serde_json::json;

#[derive(clap::Args)]
pub struct Args {
    /// One object a line
    #[arg(long)]
    json: bool,
    /// Use this group's threshold and countries, and not the defaults
    #[arg(long, allow_hyphen_values = true, value_name = "ID")]
    group: Option<GroupId>,
}

impl Args {
    /// Every line gets one of its own, an empty or a garbled one too, so that the two can be laid side by side.
    pub async fn run(self, store: &Store) -> Result<()> {
        if let Some(group) = self.group {
            ensure!(store.group(group).await?.is_some(), "No group has the id {group}.");
        }
        let cache = Cache::load(store.clone(), 0).await?;
        let (mut input, mut output, mut line) =
            (BufReader::new(io::stdin()), BufWriter::new(io::stdout()), Vec::new());
        while input.read_until(b'\n', &mut line)? > 0 {
            ensure!(
                !line.starts_with(b"\xff\xfe") && !line.starts_with(b"\xfe\xff"),
                "The input is in UTF-16. Save it as UTF-8."
            );
            let text = String::from_utf8_lossy(&line);
            let (score, is_flagged) = cache.score(
                self.group,
                &text.trim_start_matches('\u{feff}').trim_end_matches(['\r', '\n']).into(),
            );
            let reasons: Vec<_> = score.reasons.iter().map(ToString::to_string).collect();
            if self.json {
                writeln!(
                    output,
                    "{}",
                    json!({ "score": score.value, "flagged": is_flagged, "reasons": reasons })
                )?;
            } else {
                writeln!(
                    output,
                    "{:3}  {:7}  {}",
                    score.value,
                    if is_flagged { "flagged" } else { "passes" },
                    reasons.join("; ")
                )?;
            }
            // Whoever types the lines, or waits for each answer, sees it at once.
            if input.buffer().is_empty() {
                output.flush()?;
            }
            line.clear();
        }
        Ok(output.flush()?)
    }
}
