//! The curve that gives the listed picture the post's tones. It only rises: it can follow brightness, contrast and
//! clipping, but cannot turn one content into another.

use crate::plane::Plane;

const BINS: usize = 32;

pub struct Tones([f32; 257]);

impl Tones {
    pub fn between(listed: &Plane, posted: &Plane, shown: &Plane) -> Self {
        let mut bins = [[0.0f32; 3]; BINS];
        for ((ours, theirs), shown) in listed.values.iter().zip(&posted.values).zip(&shown.values).step_by(5)
        {
            let bin = &mut bins[(*ours as usize * BINS / 256).min(BINS - 1)];
            *bin = [bin[0] + shown, bin[1] + shown * ours, bin[2] + shown * theirs];
        }
        // A tone with few pixels is pooled with the next, as is one that would make the curve fall.
        let mut pools: Vec<[f32; 3]> = Vec::new();
        for mut bin in bins.into_iter().filter(|bin| bin[0] > 0.0) {
            while let Some(last) = pools.pop_if(|last| last[0] < 25.0 || last[2] / last[0] > bin[2] / bin[0])
            {
                bin = [0, 1, 2].map(|part| bin[part] + last[part]);
            }
            pools.push(bin);
        }
        let knots: Vec<_> =
            pools.iter().map(|[count, ours, theirs]| (ours / count, theirs / count)).collect();
        if knots.len() < 2 {
            return Self(std::array::from_fn(|tone| tone as f32));
        }
        Self(std::array::from_fn(|tone| {
            let after = knots.partition_point(|(ours, _)| *ours < tone as f32).clamp(1, knots.len() - 1);
            let ((x0, y0), (x1, y1)) = (knots[after - 1], knots[after]);
            (y0 + (y1 - y0) * (tone as f32 - x0) / (x1 - x0).max(1.0)).clamp(0.0, 255.0)
        }))
    }

    pub fn apply(&self, listed: &Plane) -> Plane {
        listed.map(|tone| {
            let below = tone as u8;
            let (from, to) = (self.0[usize::from(below)], self.0[usize::from(below) + 1]);
            from + (tone - f32::from(below)) * (to - from)
        })
    }
}
