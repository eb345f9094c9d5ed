//! What a spammer may do to a picture so that it is not found, alone and in pairs.
#![allow(clippy::unwrap_used)]

mod common;

use common::{LIST, List, advert, negative, on_paper, resized, screenshot, tilted, turned, warped};
use ethos_domain::Finding;
use ethos_sandbox::drawing;
use image::{Rgb, RgbImage, imageops};

fn dotted(picture: &RgbImage) -> RgbImage {
    let mut dotted = picture.clone();
    for dot in 1..30 {
        let centre = ((dot * 211 % picture.width()) as f32, (dot * 137 % picture.height()) as f32);
        drawing::disc(&mut dotted, centre, 4.0, Rgb([(dot * 90) as u8, (dot * 50) as u8, 200]));
    }
    dotted
}

fn rippled(picture: &RgbImage) -> RgbImage {
    warped(picture, picture.dimensions(), |x, y| (x + 8.0 * (y / 30.0).sin(), y))
}

/// As a screen photographed from one side.
fn at_an_angle(picture: &RgbImage) -> RgbImage {
    warped(picture, picture.dimensions(), |x, y| {
        let (x, y) = (x - 400.0, y - 300.0);
        let distance = 0.86 - x / 4000.0 - y / 9000.0;
        (400.0 + x / distance, 300.0 + y / distance)
    })
}

fn on_a_photograph(picture: &RgbImage) -> RgbImage {
    let mut wall = resized(&drawing::scenery(3), 1280, 1280);
    imageops::replace(&mut wall, &resized(picture, 700, 700 * picture.height() / picture.width()), 420, 130);
    wall
}

#[test]
fn a_picture_that_is_only_turned_is_a_copy() {
    for degrees in [12.0, 27.0, 45.0, 90.0, 118.0, 180.0, 233.0, 270.0, 322.0] {
        assert_eq!(LIST.finding(&tilted(&advert(), degrees)), Some(Finding::SameContent), "whole, {degrees}");
        assert_eq!(LIST.finding(&turned(&advert(), degrees)), Some(Finding::SameContent), "cut, {degrees}");
    }
}

#[test]
fn a_negative_is_a_copy_and_so_are_these_pairs() {
    let (advert, squeezed) = (advert(), resized(&advert(), 540, 600));
    for (how, picture) in [
        ("negative", negative(&advert)),
        ("turned negative", negative(&tilted(&advert, 152.0))),
        ("mirrored negative", negative(&imageops::flip_horizontal(&advert))),
        ("mirrored quarter turn", imageops::rotate90(&imageops::flip_horizontal(&advert))),
        ("mirrored tilt", tilted(&imageops::flip_horizontal(&advert), 31.0)),
        ("squeezed quarter turn", imageops::rotate270(&squeezed)),
        ("squeezed, then tilted", tilted(&squeezed, 25.0)),
        ("tilted, then squeezed", resized(&tilted(&advert, 35.0), 1000, 660)),
    ] {
        assert_eq!(LIST.finding(&picture), Some(Finding::SameContent), "{how}");
    }
}

#[test]
fn a_reworking_that_shows_all_of_the_picture_differs_or_is_embedded() {
    let advert = advert();
    for (how, picture, finding) in [
        ("dots", dotted(&advert), Finding::Differs),
        ("tilted dots", tilted(&dotted(&advert), 22.0), Finding::Differs),
        ("ripples", rippled(&advert), Finding::Differs),
        ("tilted ripples", tilted(&rippled(&advert), -30.0), Finding::Differs),
        ("an angle", at_an_angle(&advert), Finding::Differs),
        ("a collage at an angle", on_a_photograph(&at_an_angle(&advert)), Finding::Differs),
        ("a collage", on_a_photograph(&advert), Finding::Embedded),
        ("a turned collage", on_a_photograph(&imageops::rotate90(&advert)), Finding::Embedded),
        ("a negative collage", on_a_photograph(&negative(&advert)), Finding::Embedded),
    ] {
        assert_eq!(LIST.finding(&picture), Some(finding), "{how}");
    }
}

#[test]
fn the_picture_under_an_advert_bar_lacks_a_part_whatever_is_done_to_it() {
    let mut bare = drawing::scenery(5);
    drawing::write(&mut bare, "WHEN THE TULIPS", (60.0, 40.0), 60.0, drawing::WHITE);
    drawing::write(&mut bare, "come up at last", (60.0, 420.0), 60.0, drawing::WHITE);
    let list = List::of([drawing::with_bar(&bare, "free coins at win.example")]);
    for (how, picture) in [
        ("dots", dotted(&bare)),
        ("a label", drawing::with_label(&bare, "@me")),
        ("a frame", on_paper(&bare, (1100, 900), Rgb([200, 210, 230]))),
        ("a screenshot", screenshot(&bare)),
        ("a collage", on_a_photograph(&bare)),
        ("a quarter turn", imageops::rotate90(&bare)),
        ("a tilt", tilted(&bare, 35.0)),
        ("a turn on its own canvas", turned(&bare, 90.0)),
    ] {
        assert_eq!(list.finding(&picture), Some(Finding::PartMissing), "{how}");
    }
    assert_eq!(list.finding(&drawing::with_bar(&bare, "quick cash from @king")), Some(Finding::Differs));
}

#[test]
fn unrelated_pictures_match_nothing_however_they_are_turned() {
    for seed in 0..8 {
        let picture = tilted(&drawing::scenery(seed), 41.0 * seed as f32);
        assert_eq!([LIST.judge(&picture), LIST.judge(&negative(&picture))], [None, None]);
    }
}
