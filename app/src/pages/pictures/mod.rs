//! The list, the review queue, and one picture's page.

mod gallery;
mod one;
mod record;
mod review;

pub use gallery::PicturesPage;
pub use one::PicturePage;
pub use review::ReviewPage;

pub const TOO_PLAIN: &str =
    "This picture is too plain to tell from others like it, so it matches by MD5 only.";
