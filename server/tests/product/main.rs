//! Tests of the real program: its command line, its console over HTTP, and its bots in the sandbox.
#![allow(clippy::unwrap_used)]

mod bots;
mod cleanups;
mod command_line;
mod commands;
mod console;
mod copies;
mod docs;
mod harness;
mod outages;
mod removals;
mod reports;
