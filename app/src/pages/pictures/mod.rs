//! The list, the review queue, and one picture's page.

mod gallery;
mod one;
mod review;

pub use gallery::PicturesPage;
pub use one::PicturePage;
pub use review::ReviewPage;
