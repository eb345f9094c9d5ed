//! Runs the bots: the `Chat` trait over grammers, and the loop that feeds each bot its updates.

mod chat;
mod errors;
mod fleet;
mod leases;
mod link;
mod network;
mod progress;
mod runner;
mod saved_position;
mod session;
mod supervisor;
mod translate;
mod updates;

pub use fleet::Fleet;
pub use network::Network;
