//! Before anyone is punished, a post is held to the original's small print and colours.
#![allow(clippy::unwrap_used)]

mod common;

use common::{LIST, List, advert, grey, negative, resized, tilted, toned};
use ethos_domain::{Finding, PictureId, Verdict};
use ethos_matcher::{Decoded, Pictures, Post};
use ethos_sandbox::drawing::{self, WHITE};
use image::{Rgb, RgbImage};

/// Its print is 4 pixels high in the reference.
fn notice(address: &str) -> RgbImage {
    let mut notice = resized(&advert(), 2000, 1500);
    drawing::write(&mut notice, address, (1700.0, 1440.0), 15.0, WHITE);
    notice
}

/// The three colours that the tests write with have the same luma.
const PAPER: Rgb<u8> = Rgb([110; 3]);
const RED: Rgb<u8> = Rgb([220, 63, 63]);
const GREEN: Rgb<u8> = Rgb([30, 166, 30]);

fn badged(text: &str, ink: Rgb<u8>) -> RgbImage {
    let mut picture = advert();
    drawing::disc(&mut picture, (640.0, 440.0), 110.0, PAPER);
    drawing::write(&mut picture, text, (550.0, 420.0), 36.0, ink);
    picture
}

/// With JPEG's weights, under which the letters vanish.
fn luma(picture: &RgbImage) -> RgbImage {
    RgbImage::from_fn(picture.width(), picture.height(), |x, y| {
        let [red, green, blue] = picture[(x, y)].0.map(f32::from);
        Rgb([(0.299 * red + 0.587 * green + 0.114 * blue).round() as u8; 3])
    })
}

#[test]
fn three_letters_that_the_reference_cannot_show_make_a_variant() {
    let (list, genuine) = (List::of([notice("t.me/coins_vip")]), notice("t.me/coins_art"));
    let post = Post::read(&drawing::jpeg(&genuine, 87)).unwrap();
    let by_reference = list.index.judge(&post, |id| (&list).reference(id));
    assert_eq!(by_reference.unwrap().verdict(), Verdict::Copy);

    let evidence = list.judge(&genuine).unwrap().evidence;
    assert_eq!(evidence.finding, Finding::Differs);
    assert!(evidence.differences.iter().all(|part| part.left > 0.87 && part.top > 0.94));
    for disguised in [grey(&genuine), negative(&genuine), tilted(&genuine, 20.0)] {
        assert_eq!(list.finding(&disguised), Some(Finding::Differs));
    }
}

#[test]
fn print_counts_only_at_the_size_of_the_post() {
    let forgery = notice("t.me/coins_vip");
    let list = List::of([forgery.clone()]);
    for width in [2000, 1280, 320] {
        assert_eq!(
            list.finding(&resized(&forgery, width, width * 3 / 4)),
            Some(Finding::SameContent),
            "{width}"
        );
    }
}

#[test]
fn of_versions_that_differ_only_in_small_print_a_copy_finds_its_own() {
    let addresses = ["t.me/coins_vip", "t.me/coins_art", "t.me/coins_top"];
    let list = List::of(addresses.map(notice));
    for (number, address) in (0..).zip(addresses) {
        let found = list.judge(&notice(address)).unwrap();
        assert_eq!((found.picture, found.verdict()), (PictureId(number), Verdict::Copy));
    }
}

#[test]
fn colour_counts_where_both_have_it() {
    let listed = badged("@coin_vip", RED);
    let list = List::of([listed.clone()]);
    for other in [badged("@coin_vip", GREEN), badged("@coin_art", RED), badged("", RED)] {
        assert_eq!(list.finding(&other), Some(Finding::Differs));
    }
    for (how, copy) in [
        ("grey", luma(&listed)),
        ("negative", negative(&listed)),
        ("darker", toned(&listed, |value| value * 0.75)),
        ("small", resized(&listed, 320, 240)),
    ] {
        assert_eq!(list.finding(&copy), Some(Finding::SameContent), "{how}");
    }
    assert_eq!(List::of([luma(&listed)]).finding(&listed), Some(Finding::SameContent));
}

/// Has no originals, and counts how often one is asked for.
struct Lost(usize);

impl Pictures for Lost {
    fn reference(&mut self, id: PictureId) -> Option<Vec<u8>> {
        (&*LIST).reference(id)
    }

    fn original(&mut self, _: PictureId) -> Option<Decoded> {
        self.0 += 1;
        None
    }
}

#[test]
fn only_a_copy_needs_the_original_and_without_it_there_is_none() {
    let judge = |picture: RgbImage| {
        let mut lost = Lost(0);
        let found = LIST.index.judge_closely(&Post::read(&drawing::jpeg(&picture, 87)).unwrap(), &mut lost);
        (found.map(|found| found.evidence.finding), lost.0)
    };
    assert_eq!(judge(drawing::scenery(1)), (None, 0));
    assert_eq!(judge(drawing::with_label(&advert(), "@other")), (Some(Finding::Differs), 0));
    assert_eq!(judge(advert()), (Some(Finding::TooSmall), 1));
}
