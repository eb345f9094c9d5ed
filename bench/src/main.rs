//! `make bench`: measures the optimised program against the sandbox, and holds each figure to its bar.

mod api;
mod bombs;
mod console;
mod install;
mod learning;
mod load;
mod machines;
mod matching;
mod raid;
mod removal;
mod score;
mod sharing;
mod traffic;
mod videos;

use std::{path::PathBuf, process::ExitCode, time::Instant};

use anyhow::{Context, Result, bail};

pub struct Figure {
    pub name: String,
    pub value: f64,
    pub unit: &'static str,
    pub at_most: Option<f64>,
    pub at_least: Option<f64>,
}

impl Figure {
    pub fn new(name: impl Into<String>, value: f64, unit: &'static str, at_most: Option<f64>) -> Self {
        Self { name: name.into(), value, unit, at_most, at_least: None }
    }

    pub fn at_least(self, bar: f64) -> Self {
        Self { at_least: Some(bar), ..self }
    }
}

const PARTS: [&str; 13] = [
    "removal",
    "matching",
    "videos",
    "console",
    "raid",
    "bombs",
    "score",
    "learning",
    "api",
    "sharing",
    "load",
    "saturation",
    "machines",
];

#[tokio::main]
async fn main() -> Result<ExitCode> {
    let usage = || format!("usage: ethos-bench PATH/TO/ethos [{}]...", PARTS.join("|"));
    let mut arguments = std::env::args().skip(1);
    let program = PathBuf::from(arguments.next().with_context(usage)?).canonicalize()?;
    let mut parts: Vec<_> = arguments.collect();
    if parts.is_empty() {
        parts = PARTS.map(String::from).into();
    }
    let mut figures = Vec::new();
    for part in parts {
        figures.extend(match part.as_str() {
            "removal" => removal::measure(&program).await?,
            "matching" => matching::measure(&program).await?,
            "videos" => videos::measure(&program).await?,
            "console" => console::measure(&program).await?,
            "raid" => raid::measure(&program).await?,
            "bombs" => bombs::measure(&program).await?,
            "score" => score::measure(),
            "learning" => learning::measure(&program).await?,
            "api" => api::measure(&program).await?,
            "sharing" => sharing::measure(&program).await?,
            "load" => load::measure(&program).await?,
            "saturation" => load::measure_saturation(&program).await?,
            "machines" => machines::measure(&program).await?,
            _ => bail!(usage()),
        });
    }
    let mut missed = false;
    for Figure { name, value, unit, at_most, at_least } in figures {
        let bar = at_most
            .map(|bar| (value <= bar, "most", bar))
            .or(at_least.map(|bar| (value >= bar, "least", bar)));
        let verdict = bar
            .map(|(is_met, side, bar)| format!("{} (at {side} {bar})", if is_met { "ok" } else { "MISSED" }));
        println!("{name:74} {value:10.2} {unit:3} {}", verdict.unwrap_or_default());
        missed |= bar.is_some_and(|(is_met, ..)| !is_met);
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
