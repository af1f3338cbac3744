//! Putting the parts of features into voxels.

use glam::DVec3;

use crate::{
    simd::simd,
    terrain::{columns::Grid, compiled::CompiledFeature, features::FeaturePart},
    voxel::Block,
};

/// What stands in a cave stays this many blocks under the surface.
pub const CAVE_COVER: f64 = 2.0;
/// Along rows of more voxels than this, empty space is stepped over.
const LONG_ROW: usize = 10;

/// Whether a part may hold the centre of any voxel of `grid`.
pub fn may_touch(grid: &Grid<'_>, part: &FeaturePart) -> bool {
    let [low, high] = part.solid.bounds();
    let first = DVec3::from([0, 1, 2].map(|axis| grid.centre(axis, 0)));
    let last = first
        + DVec3::new(grid.width as f64 - 1.0, grid.layers as f64 - 1.0, grid.width as f64 - 1.0) * grid.voxel_size;
    let low = low.max(first);
    let high = high.min(last);
    // Only a part that is large against the voxels can pass by a box that its bounds meet.
    let is_large = || (high - low).min_element() > LONG_ROW as f64 * grid.voxel_size;
    let is_clear = || part.solid.clearance((low + high) / 2.0) > low.distance(high) / 2.0 + grid.voxel_size;
    low.cmple(high + grid.voxel_size / 4.0).all() && !(is_large() && is_clear())
}

simd! {
    pub fn stamp<'a>(grid: &Grid<'a>, feature: &CompiledFeature, parts: &[FeaturePart], voxels: &mut [Block]) {
        let is_in_cave = feature.spec.place.is_in_cave() && !feature.is_balls();
        for part in parts.iter().filter(|part| may_touch(grid, part)) {
            let [low, high] = part.solid.bounds();
            let xs = grid.between(0, low.x, high.x);
            let zs = grid.between(2, low.z, high.z);
            for y in grid.between(1, low.y, high.y) {
                let (block, wet) = if part.block == Block::AIR { grid.hollow(y) } else { (part.block, &[][..]) };
                for z in zs.clone() {
                    let mut next = xs.start;
                    while next < xs.end {
                        let x = next;
                        let column = z * grid.width + next;
                        let point = DVec3::new(grid.centre(0, x), grid.centre(1, y), grid.centre(2, z));
                        next += 1;
                        if !part.solid.holds(point) {
                            if xs.len() > LONG_ROW {
                                next += ((part.solid.clearance(point) / grid.voxel_size - 0.5) as usize).min(xs.len());
                            }
                            continue;
                        }
                        let voxel = &mut voxels[y * grid.area() + column];
                        let gives_way = match part.over {
                            _ if is_in_cave => *voxel == Block::AIR && point.y < grid.patch.height[column] - CAVE_COVER,
                            _ if !feature.inside.is_empty() => feature.goes_into(*voxel),
                            over => over.displaces(*voxel),
                        };
                        if gives_way && wet.get(column).is_none_or(|&wet| (point.y as f32) < wet) {
                            *voxel = block;
                        }
                    }
                }
            }
        }
    }
}
