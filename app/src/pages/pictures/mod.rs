//! The list, and one picture's page.

mod bulk;
mod edit;
mod list;
mod listing;
mod one;
mod record;
mod remedies;
mod variants;

pub use edit::EditPicture;
pub use list::{PicturesPage, status_tabs};
pub use one::PicturePage;
pub use record::{Original, Reports};

pub const TOO_PLAIN: &str =
    "This picture is too plain to tell from others like it, so it matches by MD5 only.";
pub const FORGOTTEN: &str = "This picture is forgotten, or resembles one that is. Only its hashes are kept.";
