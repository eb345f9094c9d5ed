//! A list to judge against, and ways to alter a picture.
#![allow(dead_code, reason = "each test file uses some of them")]

use std::sync::{Arc, LazyLock};

use ethos_domain::{Finding, PictureId};
use ethos_matcher::{Decoded, Index, Listing, Match, Pictures, Post, Record};
use ethos_sandbox::drawing::{self, WHITE};
use image::{
    Rgb, RgbImage,
    imageops::{self, FilterType},
};

/// Picture 0 is the one that the tests alter. The others share its font and some of its words.
pub static LIST: LazyLock<List> = LazyLock::new(|| List::of((1..=13).map(drawing::advert)));

pub struct List {
    pub index: Index,
    pub references: Vec<Vec<u8>>,
    pub originals: Vec<Vec<u8>>,
}

impl Pictures for &List {
    fn reference(&mut self, id: PictureId) -> Option<Vec<u8>> {
        self.references.get(id.0 as usize).cloned()
    }

    fn original(&mut self, id: PictureId) -> Option<Decoded> {
        Decoded::read(self.originals.get(id.0 as usize)?).ok()
    }
}

pub fn listing(picture: &RgbImage) -> Option<Listing> {
    Listing::of(&Decoded::read(&drawing::png(picture)).unwrap())
}

impl List {
    pub fn of(pictures: impl IntoIterator<Item = RgbImage>) -> Self {
        let originals: Vec<_> = pictures.into_iter().map(|picture| drawing::bmp(&picture)).collect();
        let listings = originals.iter().map(|file| Listing::of(&Decoded::read(file).unwrap()).unwrap());
        let (fingerprints, references): (Vec<_>, _) =
            listings.map(|listing| (listing.fingerprint, listing.reference)).unzip();
        let records = fingerprints.into_iter().map(|fingerprint| Record::Picture(Arc::new(fingerprint)));
        Self { index: Index::new((0..).map(PictureId).zip(records)), references, originals }
    }

    pub fn judge_bytes(&self, bytes: &[u8]) -> Option<Match> {
        self.index.judge_closely(&Post::read(bytes).ok()?, &mut &*self)
    }

    /// As Telegram would deliver it.
    pub fn judge(&self, picture: &RgbImage) -> Option<Match> {
        self.judge_bytes(&drawing::jpeg(picture, 87))
    }

    pub fn finding(&self, picture: &RgbImage) -> Option<Finding> {
        self.judge(picture).filter(|found| found.picture == PictureId(0)).map(|found| found.evidence.finding)
    }
}

pub fn advert() -> RgbImage {
    drawing::advert(1)
}

pub fn resized(picture: &RgbImage, width: u32, height: u32) -> RgbImage {
    imageops::resize(picture, width, height, FilterType::CatmullRom)
}

pub fn cropped(picture: &RgbImage, [left, top, right, bottom]: [u32; 4]) -> RgbImage {
    imageops::crop_imm(picture, left, top, picture.width() - left - right, picture.height() - top - bottom)
        .to_image()
}

pub fn on_paper(picture: &RgbImage, (width, height): (u32, u32), paper: Rgb<u8>) -> RgbImage {
    let mut canvas = RgbImage::from_pixel(width, height, paper);
    imageops::replace(
        &mut canvas,
        picture,
        ((width - picture.width()) / 2).into(),
        ((height - picture.height()) / 2).into(),
    );
    canvas
}

/// Each pixel comes from where `source` says, and is white if that is outside the picture.
pub fn warped(
    picture: &RgbImage,
    (width, height): (u32, u32),
    source: impl Fn(f32, f32) -> (f32, f32),
) -> RgbImage {
    RgbImage::from_fn(width, height, |x, y| {
        let (x, y) = source(x as f32, y as f32);
        imageops::interpolate_bilinear(picture, x, y).unwrap_or(WHITE)
    })
}

fn turned_onto(picture: &RgbImage, degrees: f32, canvas: (u32, u32)) -> RgbImage {
    let ((sin, cos), half) = (degrees.to_radians().sin_cos(), |side: u32| side as f32 / 2.0);
    warped(picture, canvas, |x, y| {
        let (x, y) = (x - half(canvas.0), y - half(canvas.1));
        (half(picture.width()) + cos * x - sin * y, half(picture.height()) + sin * x + cos * y)
    })
}

/// On its own canvas, which cuts off its corners.
pub fn turned(picture: &RgbImage, degrees: f32) -> RgbImage {
    turned_onto(picture, degrees, picture.dimensions())
}

/// On a canvas that holds all of it.
pub fn tilted(picture: &RgbImage, degrees: f32) -> RgbImage {
    let (sin, cos) = degrees.to_radians().sin_cos();
    let side = |along: u32, other: u32| (along as f32 * cos.abs() + other as f32 * sin.abs()).ceil() as u32;
    let (width, height) = picture.dimensions();
    turned_onto(picture, degrees, (side(width, height), side(height, width)))
}

pub fn negative(picture: &RgbImage) -> RgbImage {
    toned(picture, |value| 255.0 - value)
}

pub fn grey(picture: &RgbImage) -> RgbImage {
    image::DynamicImage::from(picture.clone()).grayscale().into_rgb8()
}

pub fn toned(picture: &RgbImage, curve: impl Fn(f32) -> f32) -> RgbImage {
    RgbImage::from_fn(picture.width(), picture.height(), |x, y| {
        Rgb(picture[(x, y)].0.map(|value| curve(value.into()) as u8))
    })
}

pub fn screenshot(picture: &RgbImage) -> RgbImage {
    let mut screen = on_paper(&resized(picture, 440, 330), (590, 1280), Rgb([20, 28, 40]));
    for (line, top) in [40, 170, 260, 350, 860, 950, 1040, 1200].into_iter().enumerate() {
        drawing::write(
            &mut screen,
            ["see you at noon", "who sent this?", "no idea"][line % 3],
            (60.0, top as f32),
            30.0,
            WHITE,
        );
    }
    screen
}
