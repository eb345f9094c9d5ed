//! The vibrations of a disc, which are to a circle what cosines are to a square, and which of them a turning code keeps.

use std::{
    f32::consts::{PI, TAU},
    sync::LazyLock,
};

use super::{
    code::{BITS, FLIPPED_BY_MIRROR},
    patch::SAMPLES,
};

/// Each has a cosine part and a sine part.
pub const MODES: usize = 40;
/// Modes that are summed together, as many as the processor has room for.
pub const GROUP: usize = 8;
/// The most waves around the circle. With more, a small error in the direction would flip the bit.
pub const MOST_WAVES: usize = 7;
/// A blob's lean is read from the second mode with one, two and three waves around.
pub const LEANING_WAVES: usize = 3;
pub const DIRECTIONS: usize = 32;
/// The disc's radius, in samples.
const RADIUS: f32 = 6.2;

pub static DISC: LazyLock<Disc> = LazyLock::new(Disc::new);

/// For each group of modes, the weights of each sample in the disc's upper half.
type Weights = [Vec<[f32; GROUP]>; MODES / GROUP];

pub struct Disc {
    /// The row and the column of each sample in the upper half.
    pub places: Vec<(usize, usize)>,
    /// Of the cosine parts and of the sine parts. The lower half has the same, but for the sines' signs.
    pub weights: [Weights; 2],
    /// How many waves around the circle each mode has.
    pub waves: [usize; MODES],
    pub leaning: [usize; LEANING_WAVES],
    /// The cosine and the sine of one, two and three times each direction.
    pub compass: [[[f32; 2]; LEANING_WAVES]; DIRECTIONS],
    /// Which part gives each bit. The sine parts are numbered after the cosine parts.
    pub parts: [usize; BITS],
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
            (0..MODES).filter(|&mode| modes[mode].1 > 0 && mode != leaning[0]).map(|mode| MODES + mode);
        let parts = std::array::from_fn(|bit| match FLIPPED_BY_MIRROR >> bit & 1 {
            _ if bit == 0 => 0,
            0 => even.next().unwrap_or_default(),
            _ => odd.next().unwrap_or_default(),
        });
        let compass = std::array::from_fn(|at| {
            std::array::from_fn(|index| {
                [f32::cos, f32::sin].map(|wave| wave(TAU * ((index + 1) * at) as f32 / DIRECTIONS as f32))
            })
        });
        let waves = std::array::from_fn(|mode| modes[mode].1);
        let frequencies = std::array::from_fn(|mode| modes[mode].0);
        let (places, weights) = weights(&blob, waves, frequencies);
        Self { places, weights, waves, leaning, compass, parts }
    }
}

/// Each part is made blind to those of lower frequencies, which are far stronger in a picture and would decide its sign.
fn weights(
    ignored: &[f32],
    waves: [usize; MODES],
    frequencies: [f32; MODES],
) -> (Vec<(usize, usize)>, [Weights; 2]) {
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
    let upper_half = &places[..places.len() / 2];
    let weights = [0, 1].map(|part| {
        std::array::from_fn(|group| {
            let weights = |at| std::array::from_fn(|mode| covers[at] * parts[GROUP * group + mode][part][at]);
            (0..upper_half.len()).map(weights).collect()
        })
    });
    (upper_half.iter().map(|place| (place / SAMPLES, place % SAMPLES)).collect(), weights)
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
