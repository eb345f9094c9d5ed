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
