//! Codes that turn with the picture. A patch is taken apart into the vibrations of a disc, which are to a
//! circle what cosines are to a square. Turning the patch only shifts their phases, so they can be read from
//! the direction in which the blob leans without sampling it again.

use std::{
    f32::consts::{PI, TAU},
    sync::LazyLock,
};

use super::{
    code::{BITS, Code, DOUBTFUL_BITS, FLIPPED_BY_MIRROR},
    patch::{Patch, SAMPLES, add_scaled},
};

/// Each has a cosine part and a sine part.
const MODES: usize = 40;
/// Their number, rounded up to whole vectors.
const LANES: usize = 48;
/// The most waves around the circle. With more, a small error in the direction would flip the bit.
const MOST_WAVES: usize = 7;
/// A blob's lean is read from the second mode with one, two and three waves around.
const LEANING_WAVES: usize = 3;
const DIRECTIONS: usize = 32;
/// The disc's radius, in samples.
const RADIUS: f32 = 6.2;

static DISC: LazyLock<Disc> = LazyLock::new(Disc::new);

struct Disc {
    weights: Vec<Weights>,
    /// For each number of waves around the circle, 1 for the modes that have it.
    waves: [[f32; LANES]; MOST_WAVES + 1],
    leaning: [usize; LEANING_WAVES],
    /// The cosine and the sine of one, two and three times each direction.
    compass: [[[f32; DIRECTIONS]; 2]; LEANING_WAVES],
    /// Which part gives each bit.
    parts: [usize; BITS],
}

/// Of a sample in the disc's upper half. The one opposite it in the lower half has the same, but for the sines' signs.
struct Weights {
    row: usize,
    column: usize,
    cosines: [f32; LANES],
    sines: [f32; LANES],
}

/// Gives `found` the direction in which the blob leans most, in turns, with its code. If it leans another way
/// by at least `runner_up` times as much, either may win in another copy, and it gives that too.
#[inline(always)]
pub fn codes(patch: &Patch, runner_up: f32, mut found: impl FnMut(f32, Code)) {
    let (disc, mut parts) = (&*DISC, [[0.0; LANES]; 2]);
    for Weights { row, column, cosines, sines } in &disc.weights {
        let (upper, lower) = (patch.samples[*row][*column], patch.samples[SAMPLES - 1 - row][*column]);
        add_scaled(&mut parts[0], cosines, upper + lower);
        add_scaled(&mut parts[1], sines, upper - lower);
    }
    let mut leans = [0.0; DIRECTIONS];
    for (mode, [cosines, sines]) in disc.leaning.iter().zip(&disc.compass) {
        add_scaled(&mut leans, cosines, parts[0][*mode]);
        add_scaled(&mut leans, sines, parts[1][*mode]);
    }
    let mut peaks = [(0.0, 0.0); 2];
    for (at, &lean) in leans.iter().enumerate() {
        let (before, after) = (leans[(at + DIRECTIONS - 1) % DIRECTIONS], leans[(at + 1) % DIRECTIONS]);
        if lean > peaks[1].0 && lean > before && lean >= after {
            let between = (before - after) / (2.0 * (before + after - 2.0 * lean));
            let peak = (lean, (at as f32 + between) / DIRECTIONS as f32);
            peaks = if lean > peaks[0].0 { [peak, peaks[0]] } else { [peaks[0], peak] };
        }
    }
    for (lean, direction) in peaks {
        if lean > runner_up * peaks[0].0 {
            found(direction, Code::of(&disc.seen_from(direction, &parts), patch.is_light, DOUBTFUL_BITS));
        }
    }
}

impl Disc {
    fn new() -> Self {
        let mut modes: Vec<_> = (0..=MOST_WAVES)
            .flat_map(|waves| {
                frequencies(waves).zip(0..).map(move |(frequency, rings)| (frequency, waves, rings))
            })
            .collect();
        // The first two with no waves are the blob itself, which is alike in all.
        let mut blob: Vec<_> = modes.drain(..2).map(|(frequency, ..)| frequency).collect();
        blob.insert(0, 0.0);
        modes.sort_by(|a, b| a.0.total_cmp(&b.0));
        modes.truncate(MODES);
        let leaning = std::array::from_fn(|index| {
            modes.iter().position(|&(_, waves, rings)| (waves, rings) == (index + 1, 1)).unwrap_or_default()
        });

        // Seen from the lean, the cosine parts that gave it are nearly always positive, and so say nothing.
        let mut even = (0..MODES).filter(|mode| !leaning.contains(mode));
        let mut odd =
            (0..MODES).filter(|&mode| modes[mode].1 > 0 && mode != leaning[0]).map(|mode| LANES + mode);
        let parts = std::array::from_fn(|bit| match FLIPPED_BY_MIRROR >> bit & 1 {
            _ if bit == 0 => 0,
            0 => even.next().unwrap_or_default(),
            _ => odd.next().unwrap_or_default(),
        });
        let compass = std::array::from_fn(|index| {
            [f32::cos, f32::sin].map(|wave| {
                std::array::from_fn(|at| wave(TAU * ((index + 1) * at) as f32 / DIRECTIONS as f32))
            })
        });
        let waves = std::array::from_fn(|mode| modes[mode].1);
        let frequencies = std::array::from_fn(|mode| modes[mode].0);
        let with_waves = |count| std::array::from_fn(|mode| f32::from(waves.get(mode) == Some(&count)));
        Self {
            weights: weights(&blob, waves, frequencies),
            waves: std::array::from_fn(with_waves),
            leaning,
            compass,
            parts,
        }
    }

    #[inline(always)]
    fn seen_from(&self, direction: f32, [even, odd]: &[[f32; LANES]; 2]) -> [f32; BITS] {
        let (sin, cos) = (TAU * direction).sin_cos();
        // The phases of one wave, of two and so on, multiplied into the modes that have so many.
        let (mut phase, mut cosines, mut sines) = ((1.0, 0.0), [0.0; LANES], [0.0; LANES]);
        for has_so_many in &self.waves {
            add_scaled(&mut cosines, has_so_many, phase.0);
            add_scaled(&mut sines, has_so_many, phase.1);
            phase = (phase.0 * cos - phase.1 * sin, phase.0 * sin + phase.1 * cos);
        }
        let mut turned = [0.0; 2 * LANES];
        for mode in 0..LANES {
            turned[mode] = even[mode] * cosines[mode] + odd[mode] * sines[mode];
            turned[LANES + mode] = odd[mode] * cosines[mode] - even[mode] * sines[mode];
        }
        let mut values = [0.0; BITS];
        for (value, part) in values.iter_mut().zip(&self.parts) {
            *value = turned[*part];
        }
        values
    }
}

/// Each part is made blind to those of lower frequencies, which are far stronger in a picture and would decide its sign.
fn weights(ignored: &[f32], waves: [usize; MODES], frequencies: [f32; MODES]) -> Vec<Weights> {
    let offset =
        |place: usize| [place % SAMPLES, place / SAMPLES].map(|at| at as f32 - (SAMPLES - 1) as f32 / 2.0);
    // A soft rim hides that the grid is square.
    let cover = |[x, y]: [f32; 2]| ((RADIUS - x.hypot(y)) / 1.5 + 0.3).min(1.0);
    let places: Vec<_> = (0..SAMPLES * SAMPLES).filter(|&place| cover(offset(place)) > 0.0).collect();
    let covers: Vec<_> = places.iter().map(|&place| cover(offset(place))).collect();
    let dot =
        |a: &[f32], b: &[f32]| a.iter().zip(b).zip(&covers).map(|((a, b), cover)| a * b * cover).sum::<f32>();

    let mut earlier: Vec<Vec<f32>> = Vec::new();
    let mut part = |waves: usize, frequency: f32, wave: fn(f32) -> f32| {
        let value = |[x, y]: [f32; 2]| {
            bessel(waves, frequency * x.hypot(y) / RADIUS) * wave(waves as f32 * y.atan2(x))
        };
        let mut values: Vec<_> = places.iter().map(|&place| value(offset(place))).collect();
        for other in &earlier {
            let shared = dot(&values, other);
            values.iter_mut().zip(other).for_each(|(value, other)| *value -= shared * other);
        }
        let strength = dot(&values, &values).sqrt().max(1e-3);
        values.iter_mut().for_each(|value| *value /= strength);
        earlier.push(values.clone());
        values
    };
    for frequency in ignored {
        part(0, *frequency, f32::cos);
    }
    let parts: [_; MODES] = std::array::from_fn(|mode| {
        [f32::cos, f32::sin].map(|wave| part(waves[mode], frequencies[mode], wave))
    });
    let weights = |(at, place): (usize, &usize)| {
        let [cosines, sines] = [0, 1].map(|part| {
            std::array::from_fn(|mode| parts.get(mode).map_or(0.0, |parts| covers[at] * parts[part][at]))
        });
        Weights { row: place / SAMPLES, column: place % SAMPLES, cosines, sines }
    };
    places.iter().enumerate().take(places.len() / 2).map(weights).collect()
}

/// Those at which a disc with a free rim vibrates: where the Bessel function peaks or dips.
fn frequencies(waves: usize) -> impl Iterator<Item = f32> {
    const STEP: f32 = 0.1;
    let values: Vec<_> = (0..200).map(|step| bessel(waves, waves as f32 + step as f32 * STEP)).collect();
    (1..values.len() - 1)
        .filter(move |&at| (values[at] - values[at - 1]) * (values[at + 1] - values[at]) < 0.0)
        .map(move |at| waves as f32 + at as f32 * STEP)
}

/// By Bessel's own integral.
fn bessel(order: usize, x: f32) -> f32 {
    const STEPS: usize = 24;
    let angles = (0..STEPS).map(|step| PI * (step as f32 + 0.5) / STEPS as f32);
    angles.map(|angle| (order as f32 * angle - x * angle.sin()).cos()).sum::<f32>() / STEPS as f32
}
