//! Marks on a coarse grid over the listed picture, and the regions that they are reported as.

use ethos_domain::Region;

use crate::plane::Plane;

/// The side of a tile, in pixels.
pub const TILE: usize = 8;

/// The highest value in each tile.
pub fn highest(plane: &Plane) -> Plane {
    let mut tiles = Plane::blank(plane.width.div_ceil(TILE), plane.height.div_ceil(TILE));
    for y in 0..plane.height {
        let row = &mut tiles.values[y / TILE * tiles.width..];
        for (tile, values) in row.iter_mut().zip(plane.row(y).chunks(TILE)) {
            *tile =
                values.iter().fold(*tile, |highest, &value| if value > highest { value } else { highest });
        }
    }
    tiles
}

/// The tiles over `limit`, joined along each row. `size` is the picture's, in pixels.
pub fn regions(tiles: &Plane, limit: f32, size: [usize; 2]) -> Vec<Region> {
    let share = |tiles: usize, axis: usize| (tiles * TILE).min(size[axis]) as f32 / size[axis] as f32;
    let mut regions = Vec::new();
    for y in 0..tiles.height {
        let mut x = 0;
        for run in tiles.row(y).chunk_by(|a, b| (*a > limit) == (*b > limit)) {
            let (left, top) = (share(x, 0), share(y, 1));
            x += run.len();
            if run[0] > limit {
                regions.push(Region { left, top, width: share(x, 0) - left, height: share(y + 1, 1) - top });
            }
        }
    }
    regions
}
