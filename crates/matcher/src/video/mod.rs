//! Videos. A few frames of the post find candidates, as pictures do. A listed picture is then judged in each of the
//! post's shots. A listed video is lined up with the post in time, and judged on pairs of frames.

mod flashes;
mod footage;
mod glance;
mod listing;
mod pairs;
mod search;
mod stills;
mod timeline;

pub use footage::Footage;
pub use listing::ClipListing;
