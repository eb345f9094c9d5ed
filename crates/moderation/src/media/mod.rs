//! Fetches the files in one bot's messages, to be judged or filed.

mod backlog;
mod downloads;
mod examining;
mod proposing;
mod reported;
mod thumbnails;

pub use downloads::Downloads;
pub use examining::{Examiner, Look};
pub use proposing::Proposer;
pub use reported::{Reported, find_post};
pub use thumbnails::Thumbnails;
