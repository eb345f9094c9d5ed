//! Reads the luma of the plainest kind of JPEG, which is also the commonest, in less than half of the general decoder's
//! time. It forgives nothing: any other kind, and any flaw, is left to that decoder.

mod blocks;
mod header;
mod huffman;

use blocks::{Blocks, SIDE};
use header::Header;
use huffman::Bits;
use image::GrayImage;

use crate::{lanes::LANES, simd::vectorised};

/// `size` is what the caller has read from the header, and found small enough.
pub fn luma(bytes: &[u8], size: (usize, usize)) -> Option<GrayImage> {
    let (header, scan) = Header::read(bytes).filter(|(header, _)| header.size == size)?;
    let ((width, height), (across, down)) = (header.size, header.luma_blocks);
    let scan = huffman::unstuffed(scan)?;
    let (mut bits, mut mean) = (Bits::new(&scan)?, 0);

    // The file goes through the picture in bands, and through a band in units of a few blocks.
    let units = width.div_ceil(SIDE * across);
    let batches = (units * across).div_ceil(LANES);
    let (mut band, mut pixels) = (vec![Blocks::EMPTY; down * batches], vec![0; width * height]);
    for rows in pixels.chunks_mut(width * SIDE * down) {
        vectorised(
            #[inline(always)]
            || {
                let mut reader = bits;
                for unit in 0..units {
                    for row in 0..down {
                        for column in unit * across..(unit + 1) * across {
                            let (blocks, lane) = (&mut band[row * batches + column / LANES], column % LANES);
                            let change =
                                reader.block(&header.luma, |place, value| blocks.set(lane, place, value))?;
                            mean = change.checked_add(mean)?;
                            blocks.set(lane, 0, mean);
                        }
                    }
                    for colour in &header.colours {
                        reader.block(colour, |_, _| {})?;
                    }
                }
                bits = reader;
                Some(())
            },
        )?;
        for (rows, batches) in rows.chunks_mut(width * SIDE).zip(band.chunks_mut(batches)) {
            for (blocks, left) in batches.iter_mut().zip((0..width).step_by(LANES * SIDE)) {
                for (row, pixels) in rows.chunks_mut(width).zip(&blocks.pixels(&header.steps)) {
                    let length = pixels.len().min(width - left);
                    row[left..][..length].copy_from_slice(&pixels[..length]);
                }
                *blocks = Blocks::EMPTY;
            }
        }
    }
    GrayImage::from_raw(width as u32, height as u32, pixels).filter(|_| bits.is_at_the_end())
}

#[cfg(test)]
mod tests {
    use ethos_sandbox::drawing;
    use image::imageops;
    use jpeg_encoder::{ColorType, Encoder, SamplingFactor};
    use proptest::{prelude::*, sample::Index};
    use zune_jpeg::{
        JpegDecoder,
        zune_core::{bytestream::ZCursor, colorspace::ColorSpace, options::DecoderOptions},
    };

    use super::*;

    const SAMPLINGS: [SamplingFactor; 4] =
        [SamplingFactor::F_1_1, SamplingFactor::F_2_1, SamplingFactor::F_1_2, SamplingFactor::F_2_2];

    fn jpeg(
        (width, height): (usize, usize),
        is_grey: bool,
        set_up: impl Fn(&mut Encoder<&mut Vec<u8>>),
    ) -> Vec<u8> {
        static PICTURE: std::sync::LazyLock<image::RgbImage> =
            std::sync::LazyLock::new(|| drawing::with_grain(&drawing::advert(1), 20, 1));
        let picture = imageops::crop_imm(&*PICTURE, 50, 30, width as u32, height as u32).to_image();
        let (pixels, colour) = match is_grey {
            true => (imageops::grayscale(&picture).into_raw(), ColorType::Luma),
            false => (picture.into_raw(), ColorType::Rgb),
        };
        let mut file = Vec::new();
        let mut encoder = Encoder::new(&mut file, 87);
        set_up(&mut encoder);
        encoder.encode(&pixels, width as u16, height as u16, colour).unwrap();
        file
    }

    fn by_the_general_decoder(file: &[u8]) -> Vec<u8> {
        let options = DecoderOptions::default().jpeg_set_out_colorspace(ColorSpace::Luma);
        JpegDecoder::new_with_options(ZCursor::new(file), options).decode().unwrap()
    }

    #[test]
    fn it_is_within_a_grey_level_of_the_general_decoder() {
        for size in [(1, 1), (8, 9), (17, 33), (128, 16), (129, 40), (333, 201)] {
            let colours =
                SAMPLINGS.map(|sampling| jpeg(size, false, |encoder| encoder.set_sampling_factor(sampling)));
            for file in colours.into_iter().chain([jpeg(size, true, |_| {})]) {
                let (ours, theirs) = (luma(&file, size).unwrap(), by_the_general_decoder(&file));
                assert_eq!(ours.len(), theirs.len());
                assert!(ours.iter().zip(theirs).all(|(ours, theirs)| ours.abs_diff(theirs) <= 1), "{size:?}");
            }
        }
    }

    #[test]
    fn it_leaves_other_kinds_and_flawed_files_to_the_general_decoder() {
        let size = (100, 70);
        let plain = jpeg(size, false, |_| {});
        let (scan, end) = plain.split_at(plain.len() - 2);
        for file in [
            jpeg(size, false, |encoder| encoder.set_progressive(true)),
            jpeg(size, false, |encoder| encoder.set_restart_interval(3)),
            jpeg(size, false, |encoder| encoder.set_sampling_factor(SamplingFactor::F_4_1)),
            scan.to_vec(),
            [&scan[..scan.len() - 100], end].concat(),
            [scan, &[1, 2, 3], end].concat(),
        ] {
            assert!(luma(&file, size).is_none());
            assert!(crate::decode::luma(&file).is_ok());
        }
        assert!(luma(&plain, (70, 100)).is_none());
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(2000))]

        #[test]
        fn no_damage_makes_it_panic(damage in prop::collection::vec(any::<(Index, u8)>(), 1..4)) {
            let mut file = jpeg((40, 24), false, |_| {});
            damage.iter().for_each(|(place, byte)| *place.get_mut(&mut file) = *byte);
            luma(&file, (40, 24));
        }
    }
}
