//! `make bench`: measures the optimised program against the sandbox, and holds each figure to its bar.

mod install;
mod matching;
mod removal;

use std::{path::PathBuf, process::ExitCode, time::Instant};

use anyhow::{Context, Result};

pub struct Figure {
    pub name: &'static str,
    pub value: f64,
    pub unit: &'static str,
    pub at_most: Option<f64>,
}

#[tokio::main]
async fn main() -> Result<ExitCode> {
    let program = PathBuf::from(std::env::args_os().nth(1).context("usage: ethos-bench PATH/TO/ethos")?)
        .canonicalize()?;
    let figures = removal::measure(&program).await?.into_iter().chain(matching::measure(&program).await?);
    let mut missed = false;
    for Figure { name, value, unit, at_most } in figures {
        let verdict =
            at_most.map(|bar| format!("{} (at most {bar})", if value <= bar { "ok" } else { "MISSED" }));
        println!("{name:58} {value:8.2} {unit:3} {}", verdict.unwrap_or_default());
        missed |= at_most.is_some_and(|bar| value > bar);
    }
    Ok(if missed { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}

/// The value that this share of the samples do not exceed.
pub fn percentile(samples: &mut [f64], share: f64) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[((samples.len() - 1) as f64 * share).round() as usize]
}

pub fn milliseconds(since: Instant) -> f64 {
    since.elapsed().as_secs_f64() * 1000.0
}
