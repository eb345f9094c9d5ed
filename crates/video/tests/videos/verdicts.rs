//! What a posted video is, against a listed video and a listed picture.

use std::sync::{Arc, LazyLock};

use ethos_domain::{Finding, PictureId};
use ethos_matcher::{
    Clip, ClipListing, Decoded, Footage, Index, Listing, Match, Pictures, Post, Record, Reel,
};
use ethos_sandbox::{
    drawing,
    filming::{Film, H264, VP9},
};

use crate::open;

const VIDEO: PictureId = PictureId(0);
const PICTURE: PictureId = PictureId(1);

static ADVERT: LazyLock<Film> = LazyLock::new(|| Film::advert(1));
static LIST: LazyLock<List> = LazyLock::new(|| List::of(&ADVERT));

struct List {
    index: Index,
    /// Each record's file, and its reference.
    stored: [(Vec<u8>, Vec<u8>); 2],
}

impl Pictures for &List {
    fn reference(&mut self, id: PictureId) -> Option<Vec<u8>> {
        Some(self.stored[id.0 as usize].1.clone())
    }

    fn original(&mut self, id: PictureId) -> Option<Decoded> {
        Decoded::read(&self.stored[id.0 as usize].0).ok()
    }

    fn video(&mut self, id: PictureId) -> Option<Box<dyn Reel>> {
        open(&self.stored[id.0 as usize].0).ok()
    }
}

impl List {
    fn of(film: &Film) -> Self {
        let (video, picture) = (film.mp4(), drawing::bmp(&drawing::advert(1)));
        let ClipListing { clip, reference } = ClipListing::of(&read(&video)).unwrap();
        assert_eq!(Clip::from_bytes(&clip.to_bytes()).as_ref(), Some(&clip));
        let listing = Listing::of(&Decoded::read(&picture).unwrap()).unwrap();
        let records = [
            (VIDEO, Record::Video(Arc::new(clip))),
            (PICTURE, Record::Picture(Arc::new(listing.fingerprint))),
        ];
        Self { index: Index::new(records), stored: [(video, reference), (picture, listing.reference)] }
    }

    fn judge(&self, file: &[u8]) -> Option<Match> {
        self.index.judge_video(&read(file), &mut &*self)
    }

    fn finding(&self, file: &[u8]) -> Option<(PictureId, Finding)> {
        self.judge(file).map(|found| (found.picture, found.evidence.finding))
    }
}

fn read(file: &[u8]) -> Footage {
    Footage::read(open(file).unwrap()).unwrap()
}

fn filtered(filter: &str) -> Vec<u8> {
    ADVERT.encoded(&format!("-vf {filter} {H264}"))
}

#[test]
fn the_whole_clip_is_a_copy_in_any_size_pace_or_format_and_after_a_short_cover() {
    let posts = [
        ("smaller", filtered("scale=320:240")),
        ("mirrored", filtered("hflip")),
        ("framed", filtered("pad=560:420:40:30:teal")),
        ("faster", filtered("setpts=PTS/1.25")),
        ("as WebM", ADVERT.encoded(VP9)),
        ("as a GIF", ADVERT.gif()),
        ("after a cover", Film::footage(2, 0.8).then(&ADVERT).mp4()),
    ];
    for (name, post) in posts {
        assert_eq!(LIST.finding(&post), Some((VIDEO, Finding::SameContent)), "{name}");
    }
}

#[test]
fn a_post_that_lacks_a_part_of_the_clip_is_no_reworking() {
    let posts = [
        ("the footage alone", Film::footage(1, 3.0)),
        ("the part before the advert", ADVERT.part(0.0..0.9)),
        ("the part with the advert", ADVERT.part(1.5..3.0)),
        ("a news report", Film::footage(2, 2.0).then(&ADVERT.part(1.5..2.5)).then(&Film::footage(3, 2.0))),
    ];
    for (name, post) in posts {
        assert_eq!(LIST.finding(&post.mp4()), Some((VIDEO, Finding::PartMissing)), "{name}");
    }
    let frame = Post::read(&drawing::jpeg(&ADVERT.frames[21], 90)).unwrap();
    assert_eq!(LIST.index.judge_closely(&frame, &mut &*LIST).unwrap().evidence.finding, Finding::PartMissing);
}

#[test]
fn footage_that_stands_still_is_no_copy_of_itself_with_a_late_advert() {
    let bare = Film::still(&Film::footage(4, 0.1).frames[0], 3.0);
    let list = List::of(&bare.clone().with_words("win-4.example", 2.0));
    assert_eq!(list.finding(&bare.mp4()), Some((VIDEO, Finding::PartMissing)));
}

#[test]
fn an_advert_that_only_blinks_is_a_part_of_the_clip() {
    let bare = Film::still(&Film::footage(4, 0.1).frames[0], 3.0);
    let worded = bare.clone().with_words("win-4.example", 0.0);
    let whens: [fn(usize) -> bool; 3] = [|frame| frame % 4 < 2, |frame| frame / 2 == 7, |frame| frame >= 28];
    for is_on in whens {
        let frames = (0..30).map(|frame| if is_on(frame) { &worded } else { &bare }.frames[frame].clone());
        let blinking = Film { frames: frames.collect(), ..bare };
        let (list, copy) = (List::of(&blinking), blinking.encoded(&format!("-vf scale=400:300 {H264}")));
        assert_eq!(list.finding(&copy), Some((VIDEO, Finding::SameContent)));
        assert_eq!(list.finding(&bare.mp4()), Some((VIDEO, Finding::PartMissing)));
    }
}

#[test]
fn other_words_on_it_or_much_around_it_make_a_reworking() {
    let found = LIST.judge(&Film::footage(1, 3.0).with_words("earn-77.example", 1.0).mp4()).unwrap().evidence;
    assert_eq!(found.finding, Finding::Differs);
    let moment = found.moment.unwrap();
    assert!(moment.posted > Some(1000) && moment.listed.unwrap().abs_diff(moment.posted.unwrap()) < 150);

    let buried = Film::footage(2, 2.0).then(&ADVERT).then(&Film::footage(3, 2.0));
    assert_eq!(LIST.finding(&buried.mp4()), Some((VIDEO, Finding::Embedded)));
}

#[test]
fn a_listed_picture_is_a_copy_only_where_it_fills_the_video() {
    let (advert, decoy) = (drawing::advert(1), drawing::scenery(5));
    let posts = [
        (Film::still(&advert, 2.0), Finding::SameContent),
        (Film::still(&decoy, 0.5).then(&Film::still(&advert, 3.0)), Finding::SameContent),
        (Film::footage(2, 3.0).then(&Film::still(&advert, 1.0)), Finding::Embedded),
        (Film::still(&drawing::with_label(&advert, "@other"), 2.0), Finding::Differs),
    ];
    for (post, finding) in posts {
        assert_eq!(LIST.finding(&post.mp4()), Some((PICTURE, finding)));
    }
}

#[test]
fn other_footage_matches_nothing_even_in_the_adverts_lettering() {
    let posts = [
        Film::footage(6, 2.0),
        Film::footage(7, 2.0).with_words("club-1.example", 0.0),
        Film::still(&drawing::scenery(8), 1.0).then(&Film::still(&drawing::advert(2), 1.0)),
    ];
    for post in posts {
        assert_eq!(LIST.finding(&post.mp4()), None);
    }
}
