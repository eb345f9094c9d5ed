//! The `ethos` program: the command line, and the wiring of the console and the bots.
#![recursion_limit = "256"]

mod api;
mod cli;
mod config;
mod demo;
mod serve;
mod web;

use std::{
    io::{self, IsTerminal},
    process::ExitCode,
};

use anyhow::{Context, Result};
use clap::Parser;
use tracing::Level;
use tracing_subscriber::{filter::Targets, prelude::*};

fn main() -> ExitCode {
    match run(cli::Cli::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        // The reader, such as `head`, has had enough.
        Err(error)
            if error.downcast_ref::<io::Error>().is_some_and(|e| e.kind() == io::ErrorKind::BrokenPipe) =>
        {
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("ethos: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(cli: cli::Cli) -> Result<()> {
    // Before any thread starts, since it changes the environment.
    config::load_dotenv()?;
    config::load_language()?;
    start_logging()?;
    let runtime = tokio::runtime::Runtime::new()?;
    let outcome = runtime.block_on(cli.run());
    runtime.shutdown_background();
    outcome
}

/// Libraries stay at warnings whatever the level: their debug output can hold tokens and messages.
fn start_logging() -> Result<()> {
    let level = config::variable("ETHOS_LOG")?.map_or(Ok(Level::INFO), |level| level.parse());
    let level = level.ok().context("ETHOS_LOG must be error, warn, info, debug or trace.")?;
    let filter = Targets::new().with_default(level.min(Level::WARN)).with_target("ethos", level);
    let format =
        tracing_subscriber::fmt::layer().with_writer(io::stderr).with_ansi(io::stderr().is_terminal());
    Ok(tracing_subscriber::registry().with(format.with_target(false)).with(filter).try_init()?)
}
