//! Reads a scan's bits into the coefficients of its blocks.

use std::{io::BufRead, iter::repeat_n};

/// Codes of up to this many bits, which are nearly all, take one look-up.
const SHORT: u8 = 10;
const LONGEST: u8 = 16;
/// Zeros after the scan, so that eight bytes can be read from anywhere in it.
const PADDING: usize = 16;

/// The tables of one component.
pub struct Coding {
    pub mean: Table,
    pub waves: Table,
}

pub struct Table {
    /// By the next [`SHORT`] bits.
    short: Box<[Symbol; 1 << SHORT]>,
    /// By the next [`LONGEST`], counted from where the short codes end.
    long: Vec<Symbol>,
    first_long: usize,
}

/// All zeros where there is no code.
#[derive(Clone, Copy, Default)]
#[repr(C, align(4))]
struct Symbol {
    /// Of its code and its value together.
    length: u8,
    code_length: u8,
    value_length: u8,
    /// The coefficients that it passes over.
    zeros: u8,
}

impl Table {
    /// From the number of codes of each length, and what each stands for.
    pub fn new(counts: &[u8; LONGEST as usize], symbols: &[u8]) -> Option<Self> {
        let lengths =
            counts.iter().zip(1..=LONGEST).flat_map(|(&count, length)| repeat_n(length, count.into()));
        let (mut short, mut long, mut used) = (Vec::with_capacity(1 << SHORT), Vec::new(), 0);
        for (code_length, &byte) in lengths.zip(symbols) {
            used = Some(used + (1 << (LONGEST - code_length))).filter(|used| *used <= 1 << LONGEST)?;
            let (zeros, value_length) = (byte >> 4, byte & 15);
            let symbol = Symbol { length: code_length + value_length, code_length, value_length, zeros };
            match SHORT.checked_sub(code_length) {
                Some(spare) => short.extend(repeat_n(symbol, 1 << spare)),
                None => long.extend(repeat_n(symbol, 1 << (LONGEST - code_length))),
            }
        }
        let first_long = short.len() << (LONGEST - SHORT);
        short.resize(1 << SHORT, Symbol::default());
        Some(Self { short: short.try_into().ok()?, long, first_long })
    }
}

/// The scan without the zero that follows each 0xff in it. `None` unless the picture ends with it.
pub fn unstuffed(mut bytes: &[u8]) -> Option<Vec<u8>> {
    let mut scan = Vec::with_capacity(bytes.len() + PADDING);
    loop {
        bytes.read_until(0xff, &mut scan).ok()?;
        match bytes.split_off_first()? {
            0 => {}
            0xd9 => break,
            _ => return None,
        }
    }
    scan.pop();
    scan.extend([0; PADDING]);
    Some(scan)
}

#[derive(Clone, Copy)]
pub struct Bits<'a> {
    unread: &'a [u8],
    /// The next bits, from the top, and how many of them have been taken from `unread`.
    next: u64,
    count: u32,
}

impl<'a> Bits<'a> {
    pub fn new(unstuffed: &'a [u8]) -> Option<Self> {
        let mut bits = Self { unread: unstuffed, next: 0, count: 0 };
        bits.refill().map(|()| bits)
    }

    /// Whether only a part of the scan's last byte is left.
    pub fn is_at_the_end(&self) -> bool {
        self.unread.len() + self.count as usize / 8 == PADDING
    }

    /// Gives `found` each wave's place in the zigzag and its value. Returns how the mean differs from the last block's.
    #[inline(always)]
    pub fn block(&mut self, coding: &Coding, mut found: impl FnMut(usize, i16)) -> Option<i16> {
        let (_, change) = self.symbol(&coding.mean).filter(|(symbol, _)| symbol.zeros == 0)?;
        let mut place = 0;
        while place < 63 {
            let (symbol, value) = self.symbol(&coding.waves)?;
            if symbol.value_length == 0 && symbol.zeros != 15 {
                return (symbol.zeros == 0).then_some(change);
            }
            place = Some(place + usize::from(symbol.zeros) + 1).filter(|place| *place < 64)?;
            found(place, value);
        }
        Some(change)
    }

    #[inline(always)]
    fn symbol(&mut self, table: &Table) -> Option<(Symbol, i16)> {
        // Enough bits are always left for a short code, so its look-up need not wait for the refill.
        let mut symbol = table.short[(self.next >> (64 - SHORT)) as usize];
        self.refill()?;
        if symbol.length == 0 {
            symbol = *table.long.get((self.next >> (64 - LONGEST)) as usize - table.first_long)?;
        }
        // A value that begins with a zero is negative, and has the bits of its size inverted.
        let value = self.next.wrapping_shl(symbol.code_length.into()) as i64;
        let sign = !value >> 63;
        let size = ((value ^ sign) as u64 >> 1).wrapping_shr(!u32::from(symbol.value_length)) as i64;
        self.next = self.next.wrapping_shl(symbol.length.into());
        self.count -= u32::from(symbol.length);
        Some((symbol, ((size ^ sign) - sign) as i16))
    }

    /// To at least 56 bits, without a branch that could be mispredicted.
    #[inline(always)]
    fn refill(&mut self) -> Option<()> {
        self.next |= u64::from_be_bytes(*self.unread.first_chunk()?) >> self.count;
        self.unread = &self.unread[(!self.count as usize >> 3) & 7..];
        self.count |= 56;
        Some(())
    }
}
