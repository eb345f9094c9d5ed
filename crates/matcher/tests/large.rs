//! A PNG is read a row at a time, and every file says beforehand what it will cost.
#![allow(clippy::unwrap_used)]

use std::io::Cursor;

use ethos_domain::picture_file::MAX_DECODED_BYTES;
use ethos_matcher::{Cost, Decoded, Post};
use ethos_sandbox::drawing;
use image::{DynamicImage, ImageFormat, imageops};

fn encode(picture: &DynamicImage, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    picture.write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

#[test]
fn a_png_of_any_depth_gives_the_pixels_that_a_whole_decoding_does() {
    let colour = DynamicImage::from(imageops::thumbnail(&drawing::advert(1), 161, 121));
    let deep = DynamicImage::from(colour.to_rgba16()).brighten(77);
    let kinds: [DynamicImage; 7] = [
        colour.to_rgba8().into(),
        colour.to_luma8().into(),
        colour.to_luma_alpha8().into(),
        deep.to_rgb16().into(),
        deep.to_luma16().into(),
        deep.to_luma_alpha16().into(),
        deep,
    ];
    for picture in kinds {
        let files = [encode(&picture, ImageFormat::Png), encode(&picture.to_rgb8().into(), ImageFormat::Bmp)];
        let [by_rows, whole] = files.map(|file| {
            (Decoded::read(&file).unwrap().thumbnail(), Post::read(&file).unwrap().small_grey_jpeg())
        });
        assert!(by_rows == whole, "{:?}", picture.color());
    }
}

#[test]
fn a_files_cost_follows_its_pixels_and_its_kind() {
    let megabytes = |file: &[u8]| Cost::of(file).bytes_to_judge >> 20;
    let resized = |mut jpeg: Vec<u8>, marker| {
        let frame = jpeg.windows(2).position(|bytes| bytes == [0xff, 0xc0]).unwrap();
        jpeg[frame + 1] = marker;
        jpeg[frame + 5..frame + 9].copy_from_slice(&[0x1b, 0x58, 0x1b, 0x58]);
        jpeg
    };
    let photo = drawing::jpeg(&drawing::advert(1), 80);
    assert!((1..8).contains(&megabytes(&photo)));
    // At 7000 pixels a side, only a progressive one has to be held whole.
    assert!((200..MAX_DECODED_BYTES >> 20).contains(&megabytes(&resized(photo.clone(), 0xc0))));
    assert!(megabytes(&resized(photo, 0xc2)) > MAX_DECODED_BYTES >> 20);
    // Whole, this one would take 15 MB, and one long row is dearer than its pixels.
    assert_eq!(megabytes(&drawing::deep_png(2000, 1000, 9).unwrap()), 5);
    assert!(megabytes(&drawing::deep_png(2_000_000, 1, 9).unwrap()) > 100);
    assert_eq!(Cost::of(b"no picture"), Cost::default());
}
