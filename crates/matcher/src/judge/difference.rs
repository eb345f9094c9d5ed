//! How unlike the two aligned pictures are in each small window, once tone and sharpness are evened out.

use super::{align::Aligned, tones::Tones};
use crate::plane::{Plane, middle};

/// Two blurs that come to one pixel, which hides what re-encoding does. Sampling between pixels
/// blurs by a varying amount, so half is done before that.
const BLUR: f32 = 0.7;
/// The most by which noise all over the post raises the bar of `FAINT`.
const MOST_NOISE: f32 = 32.0;
/// In squared grey levels: detail this faint does not count, since compression alone makes it.
pub const FAINT: f32 = 20.0;
/// The post's outermost pixels may be blended with a frame or a turned corner's fill.
const EDGE: f32 = 1.5;
/// How much contrast is evened out after the tones. With more, loud text in one picture would fade all of the other.
const GAIN: (f32, f32) = (0.65, 1.5);
/// Further blurs to try on whichever picture is the sharper.
const SOFTENINGS: [f32; 5] = [0.5, 0.8, 1.1, 1.5, 2.1];

pub struct Difference {
    /// For each window: 0 where they are the same, about 1 where they have nothing in common.
    pub unlikeness: Plane,
    /// The unlikeness of some of the windows in which the listed picture has detail.
    pub in_detail: Vec<f32>,
    /// What was compared of the listed picture, and of the post.
    pub details: [Plane; 2],
}

impl Difference {
    pub fn of(aligned: &Aligned, faint: f32) -> (Self, Tones) {
        let (ours, theirs, shown) = overlaid(aligned);
        let tones = Tones::between(&ours, &theirs, &shown);
        let [ours, theirs] = details([tones.apply(&ours), theirs], &shown);
        let (ours, theirs) = equally_sharp(ours, theirs);
        let gain = (dot(&theirs, &theirs) / dot(&ours, &ours).max(1.0)).sqrt().clamp(GAIN.0, GAIN.1);
        (Self::between(ours.map(|value| value * gain), theirs, faint), tones)
    }

    /// With the tones of the whole: fitted to a part that holds only an address, they would fade it away.
    pub fn of_part(aligned: &Aligned, tones: &Tones, faint: f32) -> Self {
        let (ours, theirs, shown) = overlaid(aligned);
        let [ours, theirs] = details([tones.apply(&ours), theirs], &shown);
        let (ours, theirs) = equally_sharp(ours, theirs);
        Self::between(ours, theirs, faint)
    }

    fn between(ours: Plane, theirs: Plane, faint: f32) -> Self {
        let squared = ours.zip(&theirs, |ours, theirs| (ours - theirs) * (ours - theirs)).window_means();
        let energy = ours.zip(&theirs, |ours, theirs| ours * ours + theirs * theirs).window_means();
        let noise = quantile(&mut squared.values.iter().step_by(41).copied().collect::<Vec<_>>(), 0.5);
        let floor = faint + (4.0 * noise.unwrap_or(0.0)).min(MOST_NOISE);
        let unlikeness = squared.zip(&energy, |squared, energy| squared / (energy + floor));
        let own = ours.map(|value| value * value).window_means();
        let windows = unlikeness.values.iter().zip(&own.values).step_by(17);
        let in_detail = windows.filter(|(_, own)| **own > faint / 2.0).map(|(value, _)| *value).collect();
        Self { unlikeness, in_detail, details: [ours, theirs] }
    }
}

/// Both pictures on the listed one's pixels, and 1 where the post shows it.
fn overlaid(Aligned { listed, posted, map }: &Aligned) -> (Plane, Plane, Plane) {
    let shown = Plane::from_fn(listed.width, listed.height, |x, y| {
        let at = middle(x, y);
        f32::from(listed.holds(at, EDGE) & posted.holds(map.apply(at), EDGE))
    });
    let theirs = posted.blurred(BLUR).warped(*map, listed.width, listed.height);
    (listed.blurred(BLUR + 0.05), theirs, shown)
}

/// Each picture less the mean of its surroundings, from the shown pixels alone.
pub fn details(planes: [Plane; 2], shown: &Plane) -> [Plane; 2] {
    let weight = shown.blurred(BLUR);
    let [near, around] = [&weight, &weight.window_means()]
        .map(|weight| shown.zip(weight, |shown, weight| shown / (weight + 1e-6)));
    let times = |a: f32, b: f32| a * b;
    planes.map(|plane| {
        let sums = plane.zip(shown, times).blurred(BLUR);
        sums.zip(&near, times).zip(&sums.window_means().zip(&around, times), |value, mean| value - mean)
    })
}

/// Blurs the sharper one for as long as that makes the two more alike as a whole.
fn equally_sharp(ours: Plane, theirs: Plane) -> (Plane, Plane) {
    let likeness = |a: &Plane, b: &Plane| dot(a, b) / (dot(a, a) * dot(b, b)).sqrt().max(1.0);
    let softened = |sharp: &Plane, other: &Plane| {
        let mut best = (likeness(sharp, other), None);
        for sigma in SOFTENINGS {
            let soft = sharp.blurred(sigma);
            match likeness(&soft, other) {
                better if better > best.0 + 0.0005 => best = (better, Some(soft)),
                _ => break,
            }
        }
        best
    };
    match (softened(&ours, &theirs), softened(&theirs, &ours)) {
        ((a, Some(soft)), (b, _)) if a >= b => (soft, theirs),
        (_, (_, soft)) => (ours, soft.unwrap_or(theirs)),
    }
}

/// In eight running sums, which vector instructions can keep side by side.
fn dot(a: &Plane, b: &Plane) -> f32 {
    let mut sums = [0.0; 8];
    for (a, b) in a.values.as_chunks::<8>().0.iter().zip(b.values.as_chunks::<8>().0) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    sums.iter().sum()
}

/// The value that this share of them stay under.
pub fn quantile(values: &mut [f32], share: f32) -> Option<f32> {
    let place = (values.len() as f32 * share) as usize;
    (place < values.len()).then(|| *values.select_nth_unstable_by(place, f32::total_cmp).1)
}
