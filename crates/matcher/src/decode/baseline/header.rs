//! The segments before a JPEG's scan.

use super::{
    blocks::Steps,
    huffman::{Coding, Table},
};

const FRAME: u8 = 0xc0;
const HUFFMAN_TABLES: u8 = 0xc4;
const SCAN: u8 = 0xda;
const QUANTISATION_TABLES: u8 = 0xdb;
const COMMENT: u8 = 0xfe;
/// A component's sampling, when it has one block in each unit.
const ONE_BLOCK: u8 = 0x11;

pub struct Header {
    pub size: (usize, usize),
    /// In each unit, across and down. One block of each colour follows them.
    pub luma_blocks: (usize, usize),
    pub steps: Steps,
    pub luma: Coding,
    pub colours: Vec<Coding>,
}

/// How many there are of each length, and what each stands for.
type Codes<'a> = (&'a [u8; 16], &'a [u8]);

#[derive(Default)]
struct Segments<'a> {
    frame: Option<&'a [u8]>,
    steps: [Option<&'a [u8; 64]>; 4],
    /// Those for a block's mean, and those for its waves.
    tables: [[Option<Codes<'a>>; 4]; 2],
}

impl Header {
    /// With the bytes that follow it. `None` unless one scan, without restarts, holds the whole picture.
    pub fn read(bytes: &[u8]) -> Option<(Self, &[u8])> {
        let (mut rest, mut segments) = (bytes.strip_prefix(&[0xff, 0xd8])?, Segments::default());
        loop {
            let (&[0xff, marker, high, low], after) = rest.split_first_chunk()? else { return None };
            let mut body;
            (body, rest) = after.split_at_checked(number(high, low).checked_sub(2)?)?;
            match marker {
                FRAME if segments.frame.is_none() => segments.frame = Some(body),
                QUANTISATION_TABLES => {
                    while let Some(&slot) = body.split_off_first() {
                        *segments.steps.get_mut(usize::from(slot))? = body.split_off(..64)?.first_chunk();
                    }
                }
                HUFFMAN_TABLES => {
                    while let Some(&slot) = body.split_off_first() {
                        let counts: &[u8; 16] = body.split_off(..16)?.first_chunk()?;
                        let symbols =
                            body.split_off(..counts.iter().map(|&count| usize::from(count)).sum())?;
                        let (kind, slot) = halves(slot);
                        *segments.tables.get_mut(kind)?.get_mut(slot)? = Some((counts, symbols));
                    }
                }
                SCAN => return Some((segments.header(body)?, rest)),
                0xe0..=0xef | COMMENT => {}
                _ => return None,
            }
        }
    }
}

impl Segments<'_> {
    fn header(&self, scan: &[u8]) -> Option<Header> {
        let (&[8, h0, h1, w0, w1, count], components) = self.frame?.split_first_chunk()? else { return None };
        let scanned = scan.strip_prefix(&[count])?.strip_suffix(&[0, 63, 0])?;
        let ((components, []), (scanned, [])) = (components.as_chunks::<3>(), scanned.as_chunks::<2>())
        else {
            return None;
        };
        let (&[[_, sampling @ ONE_BLOCK, steps]]
        | &[[_, sampling @ (0x11 | 0x12 | 0x21 | 0x22), steps], [_, ONE_BLOCK, _], [_, ONE_BLOCK, _]]) =
            components
        else {
            return None;
        };
        let is_in_order = components.iter().map(|[id, ..]| id).eq(scanned.iter().map(|[id, _]| id));
        let size = (number(w0, w1), number(h0, h1));
        if !is_in_order || components.len() != usize::from(count) || size.0 == 0 || size.1 == 0 {
            return None;
        }
        let mut codings = scanned.iter().map(|&[_, slots]| self.coding(slots));
        Some(Header {
            size,
            luma_blocks: halves(sampling),
            steps: Steps::new((*self.steps.get(usize::from(steps))?)?),
            luma: codings.next()??,
            colours: codings.collect::<Option<_>>()?,
        })
    }

    fn coding(&self, slots: u8) -> Option<Coding> {
        let (mean, waves) = halves(slots);
        let (mean, waves) = ((*self.tables[0].get(mean)?)?, (*self.tables[1].get(waves)?)?);
        Some(Coding { mean: Table::new(mean.0, mean.1)?, waves: Table::new(waves.0, waves.1)? })
    }
}

fn number(high: u8, low: u8) -> usize {
    u16::from_be_bytes([high, low]).into()
}

fn halves(byte: u8) -> (usize, usize) {
    ((byte >> 4).into(), (byte & 15).into())
}
