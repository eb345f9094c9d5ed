//! How unlike the two aligned pictures are in each small window, once tone and sharpness are evened out.

use ethos_domain::Region;

use super::align::Aligned;
use crate::plane::{Plane, middle};

/// Two blurs that come to one pixel, which hides what re-encoding does. Sampling between pixels
/// blurs by a varying amount, so half is done before that.
const BLUR: f32 = 0.7;
/// The most by which noise all over the post raises the bar of `FAINT`.
const MOST_NOISE: f32 = 32.0;
/// In squared grey levels: detail this faint does not count, since compression alone makes it.
const FAINT: f32 = 20.0;
/// The post's outermost pixels may be blended with a frame or a turned corner's fill.
const EDGE: f32 = 1.5;
/// Further blurs to try on whichever picture is the sharper.
const SOFTENINGS: [f32; 4] = [0.5, 0.8, 1.1, 1.5];
const TONES: usize = 32;
/// Differences are reported on a grid of this many pixels.
const TILE: usize = 8;

pub struct Difference {
    /// For each window: 0 where they are the same, about 1 where they have nothing in common.
    unlikeness: Plane,
    /// The unlikeness of each window in which the listed picture has detail, sorted.
    in_detail: Vec<f32>,
}

impl Difference {
    pub fn of(aligned: &Aligned) -> Self {
        let Aligned { listed, posted, map } = aligned;
        let shown = Plane::from_fn(listed.width, listed.height, |x, y| {
            let at = middle(x, y);
            f32::from(listed.holds(at, EDGE) & posted.holds(map.apply(at), EDGE))
        });
        let posted = posted.blurred(BLUR);
        let theirs =
            Plane::from_fn(listed.width, listed.height, |x, y| posted.sample(map.apply(middle(x, y))));
        let ours = retoned(&listed.blurred(BLUR + 0.05), &theirs, &shown);
        let [ours, theirs] = details([ours, theirs], &shown);
        let (ours, theirs) = equally_sharp(ours, theirs);
        let gain = (dot(&theirs, &theirs) / dot(&ours, &ours).max(1.0)).sqrt();
        let ours = ours.map(|value| value * gain);

        let squared = ours.zip(&theirs, |ours, theirs| (ours - theirs) * (ours - theirs)).window_means();
        let energy = ours.zip(&theirs, |ours, theirs| ours * ours + theirs * theirs).window_means();
        let noise = quantile(&sorted(squared.values.iter().step_by(41).copied()), 0.5);
        let floor = FAINT + (4.0 * noise).min(MOST_NOISE);
        let unlikeness = squared.zip(&energy, |squared, energy| squared / (energy + floor));
        let own = ours.map(|value| value * value).window_means();
        let in_detail = sorted(
            unlikeness
                .values
                .iter()
                .zip(&own.values)
                .step_by(17)
                .filter(|(_, own)| **own > FAINT / 2.0)
                .map(|(value, _)| *value),
        );

        Self { unlikeness, in_detail }
    }

    /// The unlikeness that this share of the detailed windows stay under.
    pub fn usual(&self, share: f32) -> f32 {
        quantile(&self.in_detail, share)
    }

    /// The share of the detailed windows that are at most this unlike.
    pub fn share_under(&self, limit: f32) -> f32 {
        self.in_detail.partition_point(|value| *value <= limit) as f32 / self.in_detail.len().max(1) as f32
    }

    /// The tiles with a window over `limit`, joined along each row.
    pub fn regions(&self, limit: f32) -> Vec<Region> {
        let Plane { width, height, .. } = self.unlikeness;
        let mut regions = Vec::new();
        for top in (0..height).step_by(TILE) {
            let rows = top..height.min(top + TILE);
            let differs = |left: usize| {
                rows.clone()
                    .any(|y| self.unlikeness.row(y)[left..].iter().take(TILE).any(|value| *value > limit))
            };
            let tiles: Vec<_> = (0..width).step_by(TILE).map(|left| (left, differs(left))).collect();
            for run in tiles.chunk_by(|a, b| a.1 == b.1).filter(|run| run[0].1) {
                let (left, length) = (run[0].0, (run.len() * TILE).min(width - run[0].0));
                let (width, height) = (width as f32, height as f32);
                regions.push(Region {
                    left: left as f32 / width,
                    top: top as f32 / height,
                    width: length as f32 / width,
                    height: rows.len() as f32 / height,
                });
            }
        }
        regions
    }
}

/// Gives the listed picture the post's tones, by a curve that only rises: it can follow brightness,
/// contrast and clipping, but cannot turn one content into another.
fn retoned(listed: &Plane, posted: &Plane, shown: &Plane) -> Plane {
    let mut bins = [[0.0f32; 3]; TONES];
    for ((ours, theirs), shown) in listed.values.iter().zip(&posted.values).zip(&shown.values).step_by(5) {
        let bin = &mut bins[(*ours as usize * TONES / 256).min(TONES - 1)];
        *bin = [bin[0] + shown, bin[1] + shown * ours, bin[2] + shown * theirs];
    }
    // A tone with few pixels is pooled with the next, as is one that would make the curve fall.
    let mut pools: Vec<[f32; 3]> = Vec::new();
    for mut bin in bins.into_iter().filter(|bin| bin[0] > 0.0) {
        while let Some(last) = pools.pop_if(|last| last[0] < 25.0 || last[2] / last[0] > bin[2] / bin[0]) {
            bin = [0, 1, 2].map(|part| bin[part] + last[part]);
        }
        pools.push(bin);
    }
    let knots: Vec<_> = pools.iter().map(|[count, ours, theirs]| (ours / count, theirs / count)).collect();
    if knots.len() < 2 {
        return listed.clone();
    }
    let curve: [f32; 257] = std::array::from_fn(|tone| {
        let after = knots.partition_point(|(ours, _)| *ours < tone as f32).clamp(1, knots.len() - 1);
        let ((x0, y0), (x1, y1)) = (knots[after - 1], knots[after]);
        (y0 + (y1 - y0) * (tone as f32 - x0) / (x1 - x0).max(1.0)).clamp(0.0, 255.0)
    });
    listed.map(|tone| {
        let below = tone as u8;
        let (from, to) = (curve[usize::from(below)], curve[usize::from(below) + 1]);
        from + (tone - f32::from(below)) * (to - from)
    })
}

/// Each picture less the mean of its surroundings, from the shown pixels alone.
fn details(planes: [Plane; 2], shown: &Plane) -> [Plane; 2] {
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

fn sorted(values: impl Iterator<Item = f32>) -> Vec<f32> {
    let mut values: Vec<_> = values.collect();
    values.sort_unstable_by(f32::total_cmp);
    values
}

fn quantile(sorted: &[f32], share: f32) -> f32 {
    sorted.get((sorted.len() as f32 * share) as usize).copied().unwrap_or(1.0)
}
