//! Tests of the real program: its command line, its console over HTTP, and its bots in the sandbox.
#![allow(clippy::unwrap_used)]

mod bots;
mod challenge;
mod challenge_endings;
mod cleanups;
mod command_line;
mod commands;
mod console;
mod copies;
mod docs;
mod exchange;
mod forgetting;
mod groups;
mod harness;
mod join_requests;
mod known_spammers;
mod languages;
mod model;
mod newcomers;
mod operators;
mod outages;
mod permissions;
mod removals;
mod reports;
mod undo;
mod voting;
