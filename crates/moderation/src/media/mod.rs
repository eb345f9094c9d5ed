//! Fetches the files in one bot's messages, to be judged or filed.

mod downloads;
mod examining;
mod reported;
mod thumbnails;
mod video_queue;

pub use downloads::Downloads;
pub use examining::{Examiner, Look};
pub use reported::{Reported, find_post};
pub use thumbnails::Thumbnails;
