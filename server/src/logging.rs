//! The program's log, on standard error. It holds ids, and never a token or a message's text.

use std::io::{self, IsTerminal};

use anyhow::{Context, Result, bail};
use tracing::Level;
use tracing_subscriber::{filter::Targets, fmt, prelude::*};

use crate::config::variable;

pub fn start() -> Result<()> {
    let level = variable("ETHOS_LOG")?.map_or(Ok(Level::INFO), |level| level.parse());
    let level = level.ok().context("ETHOS_LOG must be error, warn, info, debug or trace.")?;
    // Libraries stay at warnings whatever the level: their debug output can hold tokens and messages.
    let filter = Targets::new().with_default(level.min(Level::WARN)).with_target("ethos", level);
    // In a raid the pool would warn for each of thousands of waiting queries. A wait that fails is logged anyway.
    let filter = filter.with_target("sqlx::pool::acquire", Level::ERROR);
    // On a full disk, complaining of a line that could not be written would panic.
    let lines = fmt::layer().with_writer(io::stderr).with_target(false).log_internal_errors(false);
    let lines = match variable("ETHOS_LOG_FORMAT")?.as_deref() {
        None | Some("text") => lines.with_ansi(io::stderr().is_terminal()).boxed(),
        Some("json") => lines.json().flatten_event(true).boxed(),
        Some(_) => bail!("ETHOS_LOG_FORMAT must be text or json."),
    };
    tracing_subscriber::registry().with(lines).with(filter).try_init()?;
    std::panic::set_hook(Box::new(|panic| {
        // A message that was put together at run time may quote what somebody wrote.
        let message = panic.payload().downcast_ref::<&str>().unwrap_or(&"");
        tracing::error!(at = panic.location().map(tracing::field::display), "Panicked. {message}");
    }));
    Ok(())
}
