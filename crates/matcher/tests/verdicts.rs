//! What each kind of alteration is judged to be, on pictures that the tests draw.
#![allow(clippy::unwrap_used)]

mod common;

use std::sync::LazyLock;

use common::{
    LIST, List, advert, cropped, grey, listing, on_paper, resized, screenshot, tilted, toned, turned,
};
use ethos_domain::{Finding, PictureId, Placement, Verdict};
use ethos_matcher::{Decoded, Fingerprint, Index, Post, Record, Sketch, with_portable_code};
use ethos_sandbox::drawing::{self, BLACK, WHITE};
use image::{Rgb, RgbImage, imageops};
use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed},
};

fn meme(top: &str, bottom: &str) -> RgbImage {
    let mut picture = drawing::scenery(5);
    drawing::write(&mut picture, top, (60.0, 20.0), 60.0, WHITE);
    drawing::write(&mut picture, bottom, (60.0, 520.0), 24.0, WHITE);
    picture
}

fn copies() -> Vec<(&'static str, RgbImage)> {
    let advert = advert();
    vec![
        ("heavy compression", image::load_from_memory(&drawing::jpeg(&advert, 30)).unwrap().into_rgb8()),
        ("thumbnail", resized(&advert, 320, 240)),
        ("enlarged", resized(&advert, 1280, 960)),
        ("stretched", resized(&advert, 960, 600)),
        ("squeezed out of shape", resized(&advert, 400, 700)),
        ("noise", drawing::with_grain(&advert, 25, 1)),
        ("darker", toned(&advert, |value| value * 0.7)),
        ("brighter, and clipped", toned(&advert, |value| value * 1.3)),
        ("gamma", toned(&advert, |value| 255.0 * (value / 255.0).powf(0.65))),
        ("blurred", imageops::blur(&advert, 1.5)),
        ("sharpened", imageops::unsharpen(&advert, 2.0, 1)),
        ("grey", grey(&advert)),
        ("mirrored", imageops::flip_horizontal(&advert)),
        ("border", on_paper(&advert, (1040, 780), WHITE)),
        ("two borders", on_paper(&on_paper(&advert, (860, 660), WHITE), (1000, 1000), BLACK)),
        ("small crop", cropped(&advert, [30, 5, 10, 25])),
        ("small turn", turned(&advert, 4.0)),
    ]
}

#[test]
fn alterations_that_keep_the_content_give_a_copy() {
    for (how, picture) in copies() {
        assert_eq!(LIST.finding(&picture), Some(Finding::SameContent), "{how}");
    }
    let mut whisper = on_paper(&advert(), (800, 680), WHITE);
    drawing::write(&mut whisper, "scam", (380.0, 650.0), 20.0, BLACK);
    let mut as_bright_as_its_paper = on_paper(&advert(), (800, 740), Rgb([76; 3]));
    drawing::write(&mut as_bright_as_its_paper, "SCAM", (300.0, 680.0), 50.0, Rgb([255, 0, 0]));
    for warning in [drawing::with_bar(&advert(), "Careful, a scam"), whisper, as_bright_as_its_paper] {
        assert_eq!(LIST.finding(&warning), Some(Finding::TextAdded));
    }
}

#[test]
fn what_hides_drops_or_buries_a_part_gives_a_variant() {
    let mut stickered = advert();
    drawing::disc(&mut stickered, (400.0, 420.0), 50.0, Rgb([230, 40, 200]));
    for (picture, finding) in [
        (stickered, Finding::Differs),
        (drawing::with_label(&advert(), "@other"), Finding::Differs),
        (cropped(&advert(), [100, 0, 20, 90]), Finding::PartMissing),
        (screenshot(&advert()), Finding::Embedded),
        (resized(&advert(), 160, 120), Finding::TooSmall),
    ] {
        assert_eq!((LIST.finding(&picture), finding.verdict()), (Some(finding), Verdict::Variant));
    }
}

#[test]
fn the_evidence_says_how_it_lies_and_where_it_differs() {
    let altered =
        on_paper(&imageops::flip_horizontal(&drawing::with_label(&advert(), "@other")), (1000, 800), BLACK);
    let evidence = LIST.judge(&altered).unwrap().evidence;
    let placement: Placement = evidence.placement.unwrap();
    for (corner, expected) in [([0.0, 0.0], [0.9, 0.125]), ([1.0, 1.0], [0.1, 0.875])] {
        assert!(
            placement
                .apply(corner)
                .iter()
                .zip(expected)
                .all(|(found, expected)| (found - expected).abs() < 0.002)
        );
    }
    // The label spans 590 to 780 of 800 across, and 160 to 204 of 600 down.
    assert!(!evidence.differences.is_empty());
    assert!(
        evidence
            .differences
            .iter()
            .all(|part| part.left > 0.69 && part.top > 0.22 && part.top + part.height < 0.39)
    );
}

#[test]
fn a_template_with_other_words_is_never_a_copy() {
    let list = List::of([meme("GET RICH TODAY", "write to @coin_king 5000")]);
    assert_eq!(list.finding(&meme("GET RICH TODAY", "write to @coin_king 5000")), Some(Finding::SameContent));
    for (top, bottom) in [
        ("WHAT A VIEW", "my holiday"),
        ("GET RICH TODAY", "write to @coin_bank 5000"),
        ("GET RICH TODAY", "write to @coin_king 5100"),
        ("GET RICH TODAY", ""),
    ] {
        assert_eq!(list.finding(&meme(top, bottom)), Some(Finding::Differs), "{bottom}");
    }
}

#[test]
fn among_twenty_versions_of_one_advert_each_copy_finds_its_own() {
    let version = |number: i64| {
        let mut picture = advert();
        drawing::write(
            &mut picture,
            &format!("t.me/{:x}", 0x1111 + number * 2741),
            (620.0, 560.0),
            22.0,
            WHITE,
        );
        picture
    };
    let list = List::of((0..21).map(version));
    for number in (0..21).step_by(2) {
        let found = list.judge(&cropped(&version(number), [9, 7, 3, 2])).unwrap();
        assert_eq!((found.picture, found.verdict()), (PictureId(number), Verdict::Copy));
    }
}

#[test]
fn the_picture_to_which_an_advert_was_added_is_never_a_copy_of_the_advert() {
    let original = drawing::scenery(5);
    let mut thin_bar = RgbImage::from_pixel(800, 628, WHITE);
    imageops::replace(&mut thin_bar, &original, 0, 0);
    drawing::write(&mut thin_bar, "free coins at win.example", (200.0, 606.0), 19.0, BLACK);
    for advert in [drawing::with_bar(&original, "win.example"), thin_bar] {
        assert_eq!(List::of([advert]).finding(&original), Some(Finding::PartMissing));
    }
}

#[test]
fn unrelated_pictures_match_nothing_and_cost_no_comparison() {
    for seed in 0..20 {
        let post = Post::read(&drawing::jpeg(&drawing::scenery(seed), 87)).unwrap();
        assert_eq!(LIST.index.judge(&post, |id| panic!("picture {id} was fetched")), None);
    }
}

#[test]
fn a_plain_picture_gets_no_fingerprint() {
    let mut dot = RgbImage::from_pixel(600, 400, WHITE);
    drawing::disc(&mut dot, (300.0, 200.0), 6.0, BLACK);
    let fade = RgbImage::from_fn(600, 400, |x, _| Rgb([(x / 3) as u8; 3]));
    assert!(
        [RgbImage::new(600, 400), dot, fade, RgbImage::new(1, 1), RgbImage::new(3000, 2)]
            .iter()
            .all(|plain| listing(plain).is_none())
    );
}

#[test]
fn a_hash_alone_gives_a_variant_even_for_the_same_picture() {
    let bytes = drawing::png(&advert());
    let index = Index::new([(PictureId(1), Record::HashOnly(Decoded::read(&bytes).unwrap().pdq().hash))]);
    let verdict = |picture: RgbImage| {
        index.judge(&Post::read(&drawing::png(&picture)).unwrap(), |_| None).map(|found| found.verdict())
    };
    assert_eq!([advert(), imageops::flip_horizontal(&advert())].map(verdict), [Some(Verdict::Variant); 2]);
    assert_eq!(verdict(drawing::scenery(1)), None);
}

#[test]
fn the_portable_code_gives_the_same_bits() {
    assert_eq!(
        with_portable_code(|| listing(&advert()).unwrap().fingerprint),
        listing(&advert()).unwrap().fingerprint
    );
    for picture in [tilted(&advert(), 33.0), screenshot(&advert()), drawing::with_label(&advert(), "@other")]
    {
        assert_eq!(with_portable_code(|| LIST.judge(&picture)).unwrap(), LIST.judge(&picture).unwrap());
    }
}

#[test]
fn what_is_stored_reads_back_and_is_judged_alike() {
    let fingerprint = listing(&advert()).unwrap().fingerprint;
    assert_eq!(Fingerprint::from_bytes(&fingerprint.to_bytes()), Some(fingerprint));
    assert_eq!(Fingerprint::from_bytes(&[0; 41]), None);
    for (picture, is_listed) in
        [(resized(&turned(&advert(), 3.0), 1280, 960), true), (drawing::scenery(1), false)]
    {
        let post = Post::read(&drawing::jpeg(&picture, 87)).unwrap();
        assert_eq!(LIST.index.may_match(&Sketch::from_bytes(&post.sketch.to_bytes()).unwrap()), is_listed);
        assert_eq!(
            LIST.judge_bytes(&post.small_grey_jpeg()).map(|found| found.verdict()),
            is_listed.then_some(Verdict::Copy)
        );
    }
}

#[test]
fn cutting_off_a_files_end_hides_nothing() {
    let bytes = drawing::jpeg(&advert(), 87);
    assert_eq!(LIST.judge_bytes(&bytes[..bytes.len() - 2]).unwrap().verdict(), Verdict::Copy);
}

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_picture_is_a_copy_of_itself_re_encoded(seed in any::<u64>(), is_advert in any::<bool>(), quality in 40..=100u8, width in 320..1280u32) {
        let picture = if is_advert { drawing::advert(seed) } else { drawing::scenery(seed) };
        let bytes = drawing::jpeg(&resized(&picture, width, width * 3 / 4), quality);
        prop_assert_eq!(List::of([picture]).judge_bytes(&bytes).map(|found| found.verdict()), Some(Verdict::Copy));
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn damaged_bytes_match_their_own_picture_or_nothing(damage in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 1..20)) {
        static SMALL: LazyLock<Vec<u8>> = LazyLock::new(|| drawing::jpeg(&resized(&advert(), 240, 180), 40));
        let mut bytes = SMALL.clone();
        for (at, byte) in damage {
            *at.get_mut(&mut bytes) = byte;
        }
        prop_assert!(LIST.judge_bytes(&bytes).is_none_or(|found| found.picture == PictureId(0) || found.verdict() == Verdict::Variant));
    }

    #[test]
    fn a_picture_of_any_shape_is_listed_and_found_or_else_is_plain(long in 1..3000u32, short in 1..60u32, is_tall in any::<bool>(), seed in any::<u64>()) {
        let (width, height) = if is_tall { (short, long) } else { (long, short) };
        let picture = drawing::with_grain(&RgbImage::from_pixel(width, height, Rgb([128; 3])), 120, seed);
        prop_assert_eq!(LIST.judge(&picture), None);
        if listing(&picture).is_some() {
            prop_assert_eq!(List::of([picture.clone()]).judge_bytes(&drawing::png(&picture)).map(|found| found.verdict()), Some(Verdict::Copy));
        }
    }
}

#[test]
fn a_copys_silhouette_resembles_its_originals_and_another_pictures_does_not() {
    let of = |picture: &image::RgbImage| {
        ethos_matcher::Silhouette::of(&Post::read(&drawing::jpeg(picture, 80)).unwrap().sketch)
    };
    for picture in [drawing::advert(1), drawing::scenery(1)] {
        let copies = [
            imageops::thumbnail(&picture, 520, 390),
            imageops::flip_horizontal(&picture),
            imageops::crop_imm(&picture, 20, 10, 760, 570).to_image(),
            drawing::with_grain(&picture, 10, 1),
        ];
        for (place, copy) in copies.iter().enumerate() {
            assert!(of(&picture).resemblance(&of(copy)).is_some(), "{place}");
        }
        assert_eq!(of(&picture).resemblance(&of(&drawing::scenery(2))), None);
    }
}
