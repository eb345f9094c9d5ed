//! The one place where a file's bytes become pictures. Another kind of media is another [`Medium`] in [`MEDIA`].

use ethos_domain::picture_file::{Format, Unreadable};
use ethos_matcher::{Cost, Decoded, Match, Post};

static MEDIA: &[&dyn Medium] = &[&Still];

/// Compares one picture with the list.
pub type Compare<'a> = &'a mut dyn FnMut(&Post) -> Option<Match>;

pub trait Medium: Sync {
    /// By the file's opening bytes, whatever type it claims.
    fn recognise(&self, opening: &[u8]) -> Result<(), Unreadable>;

    /// What reading it will take, found without reading it.
    fn cost(&self, file: &[u8]) -> Cost;

    /// The match that counts, if there is one, and the picture to keep of the file.
    fn judge(&self, file: &[u8], compare: Compare<'_>) -> Result<(Option<Match>, Post), Unreadable>;

    /// The picture that stands for the file on the list.
    fn picture(&self, file: &[u8]) -> Result<Decoded, Unreadable>;
}

/// A file that none of them knows is left to the still pictures, which say what is wrong with it.
pub fn of(opening: &[u8]) -> &'static dyn Medium {
    MEDIA.iter().copied().find(|medium| medium.recognise(opening).is_ok()).unwrap_or(&Still)
}

struct Still;

impl Medium for Still {
    fn recognise(&self, opening: &[u8]) -> Result<(), Unreadable> {
        Format::sniff(opening).map(drop)
    }

    fn cost(&self, file: &[u8]) -> Cost {
        Cost::of(file)
    }

    fn judge(&self, file: &[u8], compare: Compare<'_>) -> Result<(Option<Match>, Post), Unreadable> {
        Post::read(file).map(|post| (compare(&post), post))
    }

    fn picture(&self, file: &[u8]) -> Result<Decoded, Unreadable> {
        Decoded::read(file)
    }
}
