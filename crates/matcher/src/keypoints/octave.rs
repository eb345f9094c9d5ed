//! A picture at ever wider blurs, up to where it can be halved and the same done again.

use crate::{blur::gaussian, plane::Plane};

/// Blurs an octave, and the first of them in pixels.
pub const STEPS: usize = 3;
const FIRST_BLUR: f32 = 1.1;
/// What resizing has left in the plane already.
const RESIZING_BLUR: f32 = 0.45;
const SHORTEST_SIDE: usize = 10;

pub struct Octave {
    /// From step 0 to one past the last.
    pub levels: Vec<Plane>,
    /// The taps of one more, which is needed at so few places that it is worked out only there.
    last_blur: [f32; 7],
}

/// In pixels of the octave.
pub fn blur(step: f32) -> f32 {
    FIRST_BLUR * (step / STEPS as f32).exp2()
}

/// What takes a level to the next.
fn further_blur(step: usize) -> f32 {
    (blur(step as f32 + 1.0).powi(2) - blur(step as f32).powi(2)).sqrt()
}

impl Octave {
    pub fn first(plane: &Plane) -> Option<Self> {
        Self::above(plane.blurred((FIRST_BLUR.powi(2) - RESIZING_BLUR.powi(2)).sqrt()))
    }

    pub fn next(self) -> Option<Self> {
        let base = self.levels[STEPS].halved();
        drop(self);
        Self::above(base)
    }

    fn above(base: Plane) -> Option<Self> {
        (base.width.min(base.height) >= SHORTEST_SIDE).then(|| {
            let mut levels = vec![base];
            for step in 0..=STEPS {
                levels.push(levels[step].blurred(further_blur(step)));
            }
            Self { levels, last_blur: gaussian(further_blur(STEPS + 1)) }
        })
    }

    pub fn width(&self) -> usize {
        self.levels[0].width
    }

    pub fn height(&self) -> usize {
        self.levels[0].height
    }

    /// What a pixel loses from this step's blur to the next.
    #[inline(always)]
    pub fn difference(&self, step: usize, x: usize, y: usize) -> f32 {
        let level = &self.levels[step];
        level.at(x, y)
            - match self.levels.get(step + 1) {
                Some(next) => next.at(x, y),
                None => level.filtered_at(&self.last_blur, x, y),
            }
    }
}
