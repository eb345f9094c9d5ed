//! `make bench`: measures the optimised program against the sandbox, and holds each figure to its bar.

mod api;
mod bombs;
mod comparing;
mod console;
mod crowd;
mod figure;
mod guarded;
mod install;
mod learning;
mod load;
mod machines;
mod matching;
mod posting;
mod raid;
mod removal;
mod score;
mod seeding;
mod sharing;
mod traffic;
mod videos;

use std::{
    path::{Path, PathBuf},
    process::ExitCode,
    sync::LazyLock,
    time::Instant,
};

use anyhow::{Context, Result, bail, ensure};

use self::{comparing::Round, figure::Figure};

const PARTS: [&str; 15] = [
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
    "guarded",
    "saturation",
    "machines",
    "crowd",
];
/// These ask nothing of a program that the first release lacked.
const COMPARED: [&str; 5] = ["removal", "console", "api", "load", "saturation"];
const USUAL_ROUNDS: usize = 3;

static BEGAN: LazyLock<Instant> = LazyLock::new(Instant::now);

#[tokio::main]
async fn main() -> Result<ExitCode> {
    let usage =
        || format!("usage: ethos-bench PATH/TO/ethos [--baseline PATH/TO/ethos] [{}]...", PARTS.join("|"));
    let find = |path: Option<String>| {
        let path = PathBuf::from(path.with_context(usage)?);
        path.canonicalize().with_context(|| format!("there is no program at {}", path.display()))
    };
    let mut arguments = std::env::args().skip(1).peekable();
    let program = find(arguments.next())?;
    let baseline = arguments.next_if_eq("--baseline").map(|_| find(arguments.next())).transpose()?;
    let round_count =
        std::env::var("ROUNDS").map_or(Ok(USUAL_ROUNDS), |count| count.parse()).context("ROUNDS")?;
    let mut parts: Vec<_> = arguments.collect();
    ensure!(round_count > 0 && parts.iter().all(|part| PARTS.contains(&part.as_str())), usage());
    if parts.is_empty() {
        parts = PARTS.map(String::from).into();
    }
    let mut has_missed = false;
    for part in &parts {
        let figures = match baseline.as_ref().filter(|_| COMPARED.contains(&part.as_str())) {
            None => measure(part, &program).await?,
            Some(baseline) => {
                let mut rounds = Vec::new();
                for _ in 0..round_count {
                    rounds.push(Round {
                        baseline: measure(part, baseline).await?,
                        ours: measure(part, &program).await?,
                    });
                }
                comparing::with_ratios(&rounds)
            }
        };
        figures.iter().for_each(Figure::print);
        has_missed |= figures.iter().any(Figure::is_missed);
    }
    Ok(if has_missed { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}

async fn measure(part: &str, program: &Path) -> Result<Vec<Figure>> {
    say(&format!("Measuring \"{part}\" with {}", program.display()));
    match part {
        "removal" => removal::measure(program).await,
        "matching" => matching::measure(program).await,
        "videos" => videos::measure(program).await,
        "console" => console::measure(program).await,
        "raid" => raid::measure(program).await,
        "bombs" => bombs::measure(program).await,
        "score" => Ok(score::measure()),
        "learning" => learning::measure(program).await,
        "api" => api::measure(program).await,
        "sharing" => sharing::measure(program).await,
        "load" => load::measure(program).await,
        "guarded" => guarded::measure(program).await,
        "saturation" => load::measure_saturation(program).await,
        "machines" => machines::measure(program).await,
        "crowd" => crowd::measure(program).await,
        _ => bail!("there is no part {part}"),
    }
}

/// On standard error, so that the figures can be saved alone.
pub fn say(step: &str) {
    let seconds = BEGAN.elapsed().as_secs();
    eprintln!("[{:2}:{:02}] {step}", seconds / 60, seconds % 60);
}

/// The value that this share of the samples do not exceed.
pub fn percentile(samples: &mut [f64], share: f64) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[((samples.len() - 1) as f64 * share).round() as usize]
}

pub fn milliseconds(since: Instant) -> f64 {
    since.elapsed().as_secs_f64() * 1000.0
}
