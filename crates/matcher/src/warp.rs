//! Reads a plane between its pixels, sixteen places at a time.

use ethos_domain::Placement;

use crate::{
    lanes::{LANES, Lanes, blocks, whole},
    plane::{Plane, middle},
    simd::vectorised,
};

/// A pixel and its right neighbour for each lane. Fetching goes a lane at a time, so it takes both in one move.
pub type Neighbours = [[f32; 2]; LANES];

/// Along one axis: the pixel before each place, and how far the place is from that to the next.
#[derive(Clone, Copy, Default)]
pub struct Between {
    pub pixels: [u32; LANES],
    pub shares: Lanes,
}

impl Between {
    /// Pixel 0 spans 0 to 1, and there must be two. A place past an edge stays at the edge.
    #[inline(always)]
    pub fn new(places: Lanes, length: usize) -> Self {
        let (last, mut between) = ((length - 1) as f32, Self::default());
        for lane in 0..LANES {
            let place = (places.0[lane] - 0.5).max(0.0).min(last);
            let pixel = place.floor().min(last - 1.0);
            (between.pixels[lane], between.shares.0[lane]) = (whole(pixel), place - pixel);
        }
        between
    }
}

/// From the upper and the lower neighbours.
#[inline(always)]
pub fn interpolate([upper, lower]: &[Neighbours; 2], across: &Between, down: &Between) -> Lanes {
    let (upper, lower) = (blend(upper, across.shares), blend(lower, across.shares));
    upper + down.shares * (lower - upper)
}

#[inline(always)]
fn blend(pairs: &Neighbours, shares: Lanes) -> Lanes {
    Lanes::from_fn(|lane| pairs[lane][0] + shares.0[lane] * (pairs[lane][1] - pairs[lane][0]))
}

impl Plane {
    /// A new plane, whose pixels `map` carries to their places in this one.
    pub fn warped(&self, map: Placement, width: usize, height: usize) -> Self {
        if width < LANES || self.width.min(self.height) < 2 {
            return Self::from_fn(width, height, |x, y| self.sample(map.apply(middle(x, y))));
        }
        let (mut warped, steps) = (Self::unfilled(width, height), Lanes::from_fn(|lane| lane as f32));
        let mut places = vec![[Between::default(); 2]; width.div_ceil(LANES)];
        let mut fetched = vec![[Neighbours::default(); 2]; places.len()];
        vectorised(
            #[inline(always)]
            || {
                for (y, row) in warped.rows_mut().enumerate() {
                    for (places, left) in places.iter_mut().zip(blocks(width)) {
                        let [x, y] = middle(left, y);
                        for (axis, length) in [self.width, self.height].into_iter().enumerate() {
                            let along = Lanes::from_fn(|lane| {
                                (x + steps.0[lane]) * map.across[axis] + y * map.down[axis] + map.origin[axis]
                            });
                            places[axis] = Between::new(along, length);
                        }
                    }
                    for ([upper, lower], [across, down]) in fetched.iter_mut().zip(&places) {
                        for lane in 0..LANES {
                            let at = down.pixels[lane] as usize * self.width + across.pixels[lane] as usize;
                            let values = &self.values[at..][..self.width + 2];
                            upper[lane].copy_from_slice(&values[..2]);
                            lower[lane].copy_from_slice(&values[self.width..]);
                        }
                    }
                    for ((fetched, [across, down]), left) in fetched.iter().zip(&places).zip(blocks(width)) {
                        interpolate(fetched, across, down).write(&mut row[left..]);
                    }
                }
            },
        );
        warped
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_gives_what_sampling_each_place_does_even_past_the_edges() {
        let plane = Plane::from_fn(23, 9, |x, y| ((x * 37 + y * y * 11) % 101) as f32);
        let map = Placement { across: [0.8, 0.3], down: [-0.3, 0.8], origin: [-2.0, -4.0] };
        for width in [3, 16, 41] {
            let sampled = Plane::from_fn(width, 20, |x, y| plane.sample(map.apply(middle(x, y))));
            let errors = plane.warped(map, width, 20).zip(&sampled, |a, b| (a - b).abs());
            assert!(errors.values.iter().all(|error| *error < 1e-3));
        }
    }
}
