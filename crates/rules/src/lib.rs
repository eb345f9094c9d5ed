//! All of Ethos's policy. Nothing here has a client, a database or a clock.
//!
//! A [`Protection`] looks at a [`Situation`], and answers either with the next fact that it needs or with
//! [`Effect`]s. Whoever runs it finds the facts, and writes the effects down. [`PROTECTIONS`] names them all.

pub mod aftermath;
mod case;
pub mod challenge;
pub mod chat;
pub mod commands;
pub mod edits;
mod effects;
pub mod facts;
pub mod log_only;
pub mod protections;
pub mod rehearsal;
pub mod restrictions;
pub mod senders;
mod situation;
#[cfg(test)]
mod testing;
pub mod vote;

pub use case::{Case, ClaimKey, EventKey, Once};
pub use effects::{CopyState, Decision, Effect, Flow, Order, Refusal, Sanction, VoteCount};
pub use protections::{PROTECTIONS, Protection, Track};
pub use situation::{Duty, EarlierCopy, Occasion, Situation};
