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

/// Why a record matches less than others do, if it does.
pub fn limit_to_matching(
    file: Option<ethos_domain::picture_file::FileFacts>,
    is_plain: bool,
) -> Option<&'static str> {
    match file {
        Some(file) if file.format == ethos_domain::picture_file::Format::Tgs => {
            Some("This is a drawn sticker, so it matches only by its MD5 and its thumbnail.")
        }
        Some(file) if file.lacks_frames() => Some(
            "The server has no ffmpeg to read this video, so it matches only by its MD5 and its thumbnail.",
        ),
        _ => is_plain.then_some(TOO_PLAIN),
    }
}
