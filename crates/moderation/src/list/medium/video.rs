//! Videos, animations and moving stickers.

use std::{
    path::{Path, PathBuf},
    sync::{Arc, OnceLock},
};

use ethos_domain::picture_file::{FileFacts, Format, Unreadable};
use ethos_matcher::{ClipListing, Decoded, Footage, Index, Match, Pace, Pictures, Post, Reel, parts};

use super::{File, Likeness, Listable, Medium, Posted, Wanted, picture};
use crate::list::decoding::Effort;

static FFMPEG: OnceLock<Option<PathBuf>> = OnceLock::new();

/// Says, once, where ffmpeg is: a path, or a name on `PATH`. Until then there is none.
pub fn use_ffmpeg(name: &str) {
    FFMPEG.get_or_init(|| ethos_confined::find(name));
}

pub fn ffmpeg() -> Option<&'static Path> {
    FFMPEG.get()?.as_deref()
}

pub fn open(file: File<'_>) -> Result<Box<dyn Reel>, Unreadable> {
    ethos_video::open(Arc::clone(file), ffmpeg())
}

/// So many milliseconds in.
pub fn frame(file: File<'_>, at: u32) -> Result<Decoded, Unreadable> {
    Ok(Decoded::of_frame(ethos_video::frame_at(&*open(file)?, at)?, facts(file, 0)?))
}

pub struct Video;

impl Medium for Video {
    fn effort_to_judge(&self, _: &[u8]) -> Result<Effort, Unreadable> {
        Ok(Effort::VIDEO)
    }

    fn effort_to_list(&self, _: &[u8]) -> Effort {
        Effort::VIDEO
    }

    fn read_post(&self, file: File<'_>) -> Result<Box<dyn Posted>, Unreadable> {
        match Format::sniff_any(file)? {
            Format::Tgs => Ok(Box::new(Post::from(&Decoded::blank(facts(file, 0)?)))),
            _ => Ok(Box::new(ethos_confined::in_the_background(|| Footage::read(open(file)?))?)),
        }
    }

    fn read_record(&self, file: File<'_>, thumbnail: Option<&[u8]>) -> Result<Listable, Unreadable> {
        let footage = match open(file).and_then(Footage::read) {
            Err(Unreadable::NoDecoder) => return Ok(without_frames(facts(file, 0)?, thumbnail)),
            read => read?,
        };
        let picture = Decoded::of_frame(footage.poster()?, facts(file, footage.milliseconds())?);
        // One picture that is sent as a video is that picture, and matches it sent as a photo too.
        let content = match footage.is_still() {
            true => picture::content(&picture),
            false => ClipListing::of(&footage).map(|listing| (listing.clip.to_bytes(), listing.reference)),
        };
        Ok(Listable { picture, is_blank: false, content, posted: Box::new(footage) })
    }

    /// An animation that an earlier release listed is the picture of its first frame.
    fn picture(&self, file: File<'_>) -> Result<Decoded, Unreadable> {
        match Format::sniff(file) {
            Ok(_) => Decoded::read(file),
            Err(_) => frame(file, Pace::MILLISECONDS_A_SAMPLE / 2),
        }
    }
}

/// Its size is left for its picture to give.
fn facts(file: &[u8], milliseconds: u32) -> Result<FileFacts, Unreadable> {
    Ok(FileFacts {
        format: Format::sniff_any(file)?,
        width: 0,
        height: 0,
        bytes: file.len() as u64,
        milliseconds: Some(milliseconds),
    })
}

/// It matches by its MD5, and by its thumbnail if it has one.
fn without_frames(facts: FileFacts, thumbnail: Option<&[u8]>) -> Listable {
    let shown = thumbnail.and_then(|thumbnail| Decoded::read(thumbnail).ok()).map(|mut shown| {
        shown.facts = FileFacts { width: shown.facts.width, height: shown.facts.height, ..facts };
        shown
    });
    let (is_blank, picture) = (shown.is_none(), shown.unwrap_or_else(|| Decoded::blank(facts)));
    Listable {
        is_blank,
        content: picture::content(&picture),
        posted: Box::new(Post::from(&picture)),
        picture,
    }
}

impl Posted for Footage {
    fn closest(&self, index: &Index, pictures: &mut dyn Pictures) -> Option<Match> {
        index.judge_video(self, pictures)
    }

    fn first_match(
        &self,
        index: &Index,
        is_wanted: Wanted<'_>,
        will_do: &dyn Fn(&Match) -> bool,
        pictures: &mut dyn Pictures,
    ) -> Option<Match> {
        self.close_matches(index, is_wanted, pictures).into_iter().find(will_do)
    }

    fn close_matches(&self, index: &Index, is_wanted: Wanted<'_>, pictures: &mut dyn Pictures) -> Vec<Match> {
        index.video_matches(self, is_wanted, pictures)
    }

    fn frames(&self) -> Vec<&Post> {
        Footage::frames(self).collect()
    }

    fn likeness(&self) -> Likeness {
        let kept: Vec<_> = self.frames_to_keep().into_iter().map(Posted::likeness).collect();
        Likeness {
            sketch: parts::join(kept.iter().map(|frame| &frame.sketch[..])),
            grey: parts::join(kept.iter().map(|frame| &frame.grey[..])),
        }
    }
}
