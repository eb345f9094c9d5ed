//! Tests of the real program: its command line, its console over HTTP, and its bots in the sandbox.
#![allow(clippy::unwrap_used)]

mod admission;
mod api_documents;
mod api_examples;
mod api_limits;
mod api_reports;
mod api_rest;
mod blacklist;
mod bots;
mod challenge;
mod challenge_endings;
mod cleanups;
mod command_line;
mod commands;
mod console;
mod copies;
mod discreet;
mod docs;
mod exchange;
mod flags;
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
mod trust_score;
mod undo;
mod voting;
