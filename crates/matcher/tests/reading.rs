//! Which files are read as pictures, and what is said of the others.
#![allow(clippy::unwrap_used)]

use std::io::Cursor;

use ethos_domain::picture_file::{Format, MAX_BYTES, Unreadable};
use ethos_matcher::Decoded;
use ethos_sandbox::drawing;
use image::{DynamicImage, ImageEncoder, ImageFormat, RgbImage, codecs::jpeg::JpegEncoder, imageops};
use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed},
};

const FORMATS: [(Format, ImageFormat); 5] = [
    (Format::Jpeg, ImageFormat::Jpeg),
    (Format::Png, ImageFormat::Png),
    (Format::Gif, ImageFormat::Gif),
    (Format::WebP, ImageFormat::WebP),
    (Format::Bmp, ImageFormat::Bmp),
];

fn encode(picture: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    picture.into().write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

fn small() -> RgbImage {
    imageops::thumbnail(&drawing::advert(1), 80, 60)
}

fn cause(bytes: &[u8]) -> Option<Unreadable> {
    Decoded::read(bytes).err()
}

#[test]
fn md5_is_what_md5sum_prints() {
    assert_eq!(ethos_matcher::md5(b"abc").to_string(), "900150983cd24fb0d6963f7d28e17f72");
    let long = vec![7; 200_000];
    assert_eq!(ethos_matcher::md5_of_reader(long.as_slice()).unwrap(), ethos_matcher::md5(&long));
}

#[test]
fn each_format_is_read_whole_and_refused_when_cut_short() {
    for (format, encoding) in FORMATS {
        let bytes = encode(small(), encoding);
        let facts = Decoded::read(&bytes).unwrap().facts;
        assert_eq!(
            (facts.format, facts.width, facts.height, facts.bytes),
            (format, 80, 60, bytes.len() as u64)
        );
        for length in [30, bytes.len() / 2, bytes.len() - 5] {
            assert_eq!(cause(&bytes[..length]), Some(Unreadable::CutShort(format)), "{format} at {length}");
        }
        assert_eq!(cause(&[&bytes[..], b"trailing bytes"].concat()), None);
    }
}

#[test]
fn exif_turns_a_picture_upright() {
    let mut turned = Vec::new();
    let mut encoder = JpegEncoder::new_with_quality(&mut turned, 90);
    // One entry: the orientation, 6, which asks for a quarter turn clockwise.
    encoder
        .set_exif_metadata(b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0".to_vec())
        .unwrap();
    encoder.encode_image(&imageops::rotate270(&drawing::advert(1))).unwrap();

    let (turned, upright) =
        (Decoded::read(&turned).unwrap(), Decoded::read(&drawing::png(&drawing::advert(1))).unwrap());
    assert_eq!((turned.facts.width, turned.facts.height), (800, 600));
    assert!(turned.pdq().hash.distance(&upright.pdq().hash) < 10);
}

#[test]
fn a_thumbnail_fits_320_pixels_and_shows_transparency_as_white() {
    let clear = encode(image::ImageBuffer::<image::Rgba<u16>, _>::new(1000, 2), ImageFormat::Png);
    let thumbnail =
        image::load_from_memory(&Decoded::read(&clear).unwrap().thumbnail().unwrap()).unwrap().into_rgb8();
    assert_eq!((thumbnail.dimensions(), thumbnail[(0, 0)]), ((320, 1), drawing::WHITE));
}

#[test]
fn what_is_too_large_is_refused_from_its_header() {
    let mut huge = encode(small(), ImageFormat::Bmp);
    huge[18..26].copy_from_slice(&[8000u32.to_le_bytes(), 6251u32.to_le_bytes()].concat());
    assert_eq!(cause(&huge), Some(Unreadable::TooManyPixels { width: 8000, height: 6251 }));

    let mut long = encode(small(), ImageFormat::Png);
    long.resize(MAX_BYTES as usize, 0);
    assert_eq!(cause(&long), None);
    long.push(0);
    assert_eq!(cause(&long), Some(Unreadable::TooManyBytes));
}

#[test]
fn pdq_survives_re_encoding_and_tells_pictures_apart() {
    let pdq = |bytes: Vec<u8>| Decoded::read(&bytes).unwrap().pdq();
    let original = pdq(drawing::png(&drawing::advert(1)));
    assert_eq!(original.hash.0.iter().map(|byte| byte.count_ones()).sum::<u32>(), 128);
    assert_eq!(original.quality, 100);
    assert!(original.hash.distance(&pdq(drawing::jpeg(&drawing::advert(1), 40)).hash) <= 10);
    assert!(original.hash.distance(&pdq(drawing::png(&drawing::scenery(1))).hash) > 90);
    assert_eq!(pdq(drawing::png(&RgbImage::new(200, 200))).quality, 0);
}

proptest! {
    #![proptest_config(Config { cases: 300, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_damaged_file_is_read_or_explained(format in 0..5usize, damage in prop::collection::vec((0..400usize, any::<u8>()), 1..6)) {
        let mut bytes = encode(RgbImage::from_fn(24, 16, |x, y| [x as u8 * 9, y as u8 * 15, (x * y) as u8].into()), FORMATS[format].1);
        for (at, byte) in damage {
            let at = at % bytes.len();
            bytes[at] = byte;
        }
        match Decoded::read(&bytes) {
            Ok(picture) => prop_assert!(picture.facts.width > 0 && picture.pdq().quality <= 100),
            Err(cause) => prop_assert!(!cause.to_string().contains("gave up"), "a decoder panicked"),
        }
    }
}
