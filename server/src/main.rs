//! The `ethos` program: the command line, and the wiring of the console and the bots.
#![recursion_limit = "256"]

mod cli;
mod config;
mod demo;
mod logging;
mod serve;
mod web;

use std::{io, process::ExitCode};

use anyhow::Result;
use clap::Parser;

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
    config::find_programs()?;
    logging::start()?;
    let runtime = tokio::runtime::Runtime::new()?;
    let outcome = runtime.block_on(cli.run());
    runtime.shutdown_background();
    outcome
}
