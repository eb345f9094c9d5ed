//! Codes that turn with the picture. A patch is taken apart into the vibrations of a disc. Turning the patch only
//! shifts their phases, so they can be read from the direction in which the blob leans without sampling it again.

use std::f32::consts::TAU;

use super::{
    code::{Code, DOUBTFUL_BITS},
    disc::{DIRECTIONS, DISC, Disc, GROUP, MODES, MOST_WAVES},
    patch::{Patches, SAMPLES},
};
use crate::{
    lanes::{LANES, Lanes},
    simd::vectorised,
};

/// The cosine part of each mode, and the sine part.
type Parts = [[Lanes; MODES]; 2];

#[derive(Clone, Copy, Default)]
struct Lean {
    strength: Lanes,
    /// In turns.
    direction: Lanes,
}

/// For each blob, the direction in which it leans most, in turns, with its code. If it leans another way
/// by at least `runner_up` times as much, either may win in another copy, and it has that too.
pub fn codes(patches: &Patches, runner_up: f32) -> [[Option<(f32, Code)>; 2]; LANES] {
    vectorised(
        #[inline(always)]
        || {
            let (disc, mut found) = (&*DISC, [[None; 2]; LANES]);
            let parts = parts(disc, patches);
            let leans = strongest_leans(disc, &parts);
            for (rank, Lean { strength, direction }) in leans.iter().enumerate() {
                let counts = |lane: &usize| strength.0[*lane] > runner_up * leans[0].strength.0[*lane];
                let (mut sin, mut cos) = (Lanes::ZERO, Lanes::ZERO);
                for lane in (0..LANES).filter(counts) {
                    (sin.0[lane], cos.0[lane]) = (TAU * direction.0[lane]).sin_cos();
                }
                let turned = turned(disc, &parts, sin, cos);
                let values = disc.parts.map(|part| &turned.as_flattened()[part]);
                let codes = Code::of::<DOUBTFUL_BITS>(&values, &patches.are_light);
                for lane in (0..LANES).filter(counts) {
                    found[lane][rank] = Some((direction.0[lane], codes[lane]));
                }
            }
            found
        },
    )
}

#[inline(always)]
fn parts(disc: &Disc, Patches { samples, .. }: &Patches) -> Parts {
    let mut folded = [[Lanes::ZERO; SAMPLES * SAMPLES / 2]; 2];
    for (at, &(row, column)) in disc.places.iter().enumerate() {
        let (upper, lower) = (samples[row][column], samples[SAMPLES - 1 - row][column]);
        (folded[0][at], folded[1][at]) = (upper + lower, upper - lower);
    }
    let mut parts = [[Lanes::ZERO; MODES]; 2];
    for ((parts, folded), weights) in parts.iter_mut().zip(&folded).zip(&disc.weights) {
        for (group, weights) in parts.as_chunks_mut::<GROUP>().0.iter_mut().zip(weights) {
            *group = Lanes::weighted_sums(folded, weights);
        }
    }
    parts
}

/// The highest two peaks around the compass.
#[inline(always)]
fn strongest_leans(disc: &Disc, [even, odd]: &Parts) -> [Lean; 2] {
    let mut leans = [Lanes::ZERO; DIRECTIONS];
    for (lean, waves) in leans.iter_mut().zip(&disc.compass) {
        for (&mode, &[cos, sin]) in disc.leaning.iter().zip(waves) {
            *lean = *lean + even[mode] * cos + odd[mode] * sin;
        }
    }
    let [mut first, mut second] = [Lean::default(); 2];
    for (at, lean) in leans.iter().enumerate() {
        let (before, after) = (&leans[(at + DIRECTIONS - 1) % DIRECTIONS], &leans[(at + 1) % DIRECTIONS]);
        for lane in 0..LANES {
            let (before, lean, after) = (before.0[lane], lean.0[lane], after.0[lane]);
            let between = (before - after) / (2.0 * (before + after - 2.0 * lean));
            let strength = if (lean > before) & (lean >= after) { lean } else { 0.0 };
            let peak = (strength, (at as f32 + between) / DIRECTIONS as f32);
            let (best, next) = (first.of(lane), second.of(lane));
            let next = if strength > next.0 { peak } else { next };
            first.set(lane, if strength > best.0 { peak } else { best });
            second.set(lane, if strength > best.0 { best } else { next });
        }
    }
    [first, second]
}

impl Lean {
    #[inline(always)]
    fn of(&self, lane: usize) -> (f32, f32) {
        (self.strength.0[lane], self.direction.0[lane])
    }

    #[inline(always)]
    fn set(&mut self, lane: usize, to: (f32, f32)) {
        (self.strength.0[lane], self.direction.0[lane]) = to;
    }
}

/// The parts as seen from the direction with this sine and cosine.
#[inline(always)]
fn turned(disc: &Disc, [even, odd]: &Parts, sin: Lanes, cos: Lanes) -> Parts {
    // The phases of no wave, of one, of two and so on.
    let mut phases = [(Lanes([1.0; LANES]), Lanes::ZERO); MOST_WAVES + 1];
    for waves in 0..MOST_WAVES {
        let (x, y) = phases[waves];
        phases[waves + 1] = (x * cos - y * sin, x * sin + y * cos);
    }
    let mut turned = [[Lanes::ZERO; MODES]; 2];
    for (mode, &waves) in disc.waves.iter().enumerate() {
        let (cos, sin) = phases[waves];
        turned[0][mode] = even[mode] * cos + odd[mode] * sin;
        turned[1][mode] = odd[mode] * cos - even[mode] * sin;
    }
    turned
}
