//! 64 bits for the surroundings of a keypoint: the signs of their lowest frequencies. Signs ignore
//! brightness and contrast. A mirror image only flips a known half of them, and a negative only the first.

use crate::lanes::{LANES, Lanes};

/// The lowest frequencies are the steadiest, and the index files a code under them.
pub const KEY_BITS: u32 = 18;
pub const DOUBTFUL_BITS: usize = 3;
pub const GUESSES: usize = 1 << DOUBTFUL_BITS;
pub const BANDS: usize = 8;
pub const BITS: usize = BANDS * BANDS;
/// The first bit tells light blobs from dark. The others are those of the blob made light.
const LIGHT: u64 = 1;

/// In an upright code, each bit's frequencies down and across, lowest first.
pub const FREQUENCIES: [(usize, usize); BITS] = {
    let (mut order, mut filled, mut candidate) = ([(0, 0); BITS], 0, 0);
    while filled < order.len() {
        let (sum, down) = (candidate / BANDS, candidate % BANDS);
        if down <= sum && sum - down < BANDS {
            order[filled] = (down, sum - down);
            filled += 1;
        }
        candidate += 1;
    }
    order
};

/// The bits whose frequency across is odd. A turning code is laid out to suit.
pub const FLIPPED_BY_MIRROR: u64 = {
    let (mut mask, mut bit) = (0, 0);
    while bit < FREQUENCIES.len() {
        mask |= (FREQUENCIES[bit].1 as u64 & 1) << bit;
        bit += 1;
    }
    mask
};

/// What has been done to a picture that changes its codes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Guise {
    pub mirrored: bool,
    pub inverted: bool,
}

impl Guise {
    /// The bits that it flips.
    #[inline(always)]
    pub fn flips(self) -> u64 {
        (u64::from(self.mirrored) * FLIPPED_BY_MIRROR) | (u64::from(self.inverted) * LIGHT)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Code {
    pub bits: u64,
    /// The bits of the key that came nearest to being the other way.
    pub doubtful: u32,
}

impl Code {
    /// One for each lane. The first value is not used.
    #[inline(always)]
    pub fn of<const DOUBTFUL: usize>(values: &[&Lanes; BITS], are_light: &[bool; LANES]) -> [Self; LANES] {
        let mut signs = [[0u32; LANES]; 2];
        for (signs, values) in signs.iter_mut().zip(values.as_chunks::<32>().0) {
            for values in values.iter().rev() {
                for (signs, value) in signs.iter_mut().zip(values.0) {
                    *signs = *signs << 1 | u32::from(value > 0.0);
                }
            }
        }
        let mut smallest = [[u32::MAX; LANES]; DOUBTFUL];
        for (values, bit) in values[1..].iter().zip(0..KEY_BITS) {
            for lane in 0..LANES {
                // Each size carries its bit's number in its last five bits, so that a minimum finds both.
                let mut size = values.0[lane].abs().to_bits() & !31 | bit;
                for smallest in &mut smallest {
                    (smallest[lane], size) = (smallest[lane].min(size), smallest[lane].max(size));
                }
            }
        }
        std::array::from_fn(|lane| Self {
            bits: (u64::from(signs[1][lane]) << 32 | u64::from(signs[0][lane])) & !LIGHT
                | u64::from(are_light[lane]),
            doubtful: smallest.iter().fold(0, |doubtful, sizes| doubtful | 1 << (sizes[lane] & 31)),
        })
    }

    /// The codes that the same keypoint may have in the list, as far as its key goes: every way of flipping the
    /// doubtful bits.
    #[inline(always)]
    pub fn guesses(self) -> impl Iterator<Item = u64> {
        let flips = std::iter::successors(Some(self.doubtful), move |&flips| {
            Some(flips.checked_sub(1)? & self.doubtful)
        });
        flips.take(GUESSES).map(move |flips| self.bits ^ u64::from(flips) << 1)
    }
}

/// How the index files a code: a key that its mirror image and its negative share, and a tail. The tail's first two
/// bits tell those apart, and the rest are the 30 bits that follow the key.
#[inline(always)]
pub fn filed(bits: u64) -> (u32, u32) {
    // The second bit is one that a mirror flips.
    let either_way = bits ^ Guise { mirrored: bits & 2 != 0, inverted: false }.flips();
    (
        (either_way >> 2) as u32 & ((1 << (KEY_BITS - 1)) - 1),
        (either_way >> (KEY_BITS - 1) & !3 | bits & 3) as u32,
    )
}

/// In how many bits two tails differ, and in what guise one is the other.
#[inline(always)]
pub fn compare_tails(one: u32, other: u32) -> (u32, Guise) {
    let differing = one ^ other;
    ((differing >> 2).count_ones(), Guise { mirrored: differing & 2 != 0, inverted: differing & 1 != 0 })
}

/// Version 1 kept the signs of a dark blob as they were.
pub fn from_version_1(bits: u64) -> u64 {
    if bits & LIGHT == 0 { bits ^ !LIGHT } else { bits }
}
