//! The one place where a file's bytes become something to match. Each kind of media is a [`Medium`].

mod picture;
pub mod video;

use std::sync::Arc;

use ethos_domain::{PictureId, picture_file::Unreadable};
use ethos_matcher::{Decoded, Index, Match, Pictures, Post, parts};

use super::decoding::Effort;

pub type File<'a> = &'a Arc<Vec<u8>>;
pub type Wanted<'a> = &'a dyn Fn(PictureId) -> bool;

pub trait Medium: Sync {
    /// What judging it will take, found without reading it. The error says that this is too much.
    fn effort_to_judge(&self, file: &[u8]) -> Result<Effort, Unreadable>;

    fn effort_to_list(&self, file: &[u8]) -> Effort;

    fn read_post(&self, file: File<'_>) -> Result<Box<dyn Posted>, Unreadable>;

    /// `thumbnail` stands in for a video whose frames there is no way to read.
    fn read_record(&self, file: File<'_>, thumbnail: Option<&[u8]>) -> Result<Listable, Unreadable>;

    /// For the second look, of a record that matches as one picture.
    fn picture(&self, file: File<'_>) -> Result<Decoded, Unreadable>;
}

/// A file that has been read, ready to be compared with the list.
pub trait Posted: Send + Sync {
    fn closest(&self, index: &Index, pictures: &mut dyn Pictures) -> Option<Match>;

    /// The first of the wanted records whose match will do. A picture gets no second look, so this punishes nobody.
    fn first_match(
        &self,
        index: &Index,
        is_wanted: Wanted<'_>,
        will_do: &dyn Fn(&Match) -> bool,
        pictures: &mut dyn Pictures,
    ) -> Option<Match>;

    /// With the wanted records, each after every look.
    fn close_matches(&self, index: &Index, is_wanted: Wanted<'_>, pictures: &mut dyn Pictures) -> Vec<Match>;

    /// The pictures in it that are looked up.
    fn frames(&self) -> Vec<&Post>;

    fn likeness(&self) -> Likeness;
}

/// A file that has been read for the list.
pub struct Listable {
    /// The one that stands for it.
    pub picture: Decoded,
    /// That picture is only a grey square.
    pub is_blank: bool,
    /// Its fingerprint and its reference, unless it is too plain to judge.
    pub content: Option<(Vec<u8>, Vec<u8>)>,
    pub posted: Box<dyn Posted>,
}

/// Enough to recognise a post later. Both parts are empty for one that has been forgotten.
#[derive(Default)]
pub struct Likeness {
    pub sketch: Vec<u8>,
    pub grey: Vec<u8>,
}

impl Likeness {
    /// Takes either stored part, and gives it for each picture that was kept: one, or a few of a video.
    pub fn frames(stored: &[u8]) -> Vec<&[u8]> {
        parts::split(stored).unwrap_or_else(|| vec![stored])
    }

    pub fn is_of_a_video(stored: &[u8]) -> bool {
        parts::split(stored).is_some()
    }
}

/// What a file is read as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TakenFor {
    /// Whatever it turns out to be.
    Anything,
    /// Of an animation, only the first frame then counts.
    Picture,
    Thumbnail,
}

impl TakenFor {
    /// For a file that is listed as such. An animation that an earlier release listed as a picture stays one.
    pub fn listed(is_video: bool) -> Self {
        if is_video { Self::Anything } else { Self::Picture }
    }

    pub fn medium(self, file: &[u8]) -> &'static dyn Medium {
        if self == Self::Anything { of(file) } else { &picture::Picture }
    }
}

/// A file that is no video is left to the pictures, which say what is wrong with it.
pub fn of(file: &[u8]) -> &'static dyn Medium {
    if ethos_video::format_of(file).is_some() { &video::Video } else { &picture::Picture }
}
