//! Finding the first voxel along a ray.

use glam::DVec3;

use super::{Level, Side, VoxelPos, WorldPos};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hit {
    pub voxel: VoxelPos,
    /// The face through which the ray came in.
    pub side: Side,
    /// In blocks.
    pub distance: f64,
}

/// The first voxel of `level` within `reach` blocks for which `stops` is true.
///
/// The voxel that the ray starts in is not tested. A direction that is zero or not finite hits nothing.
pub fn raycast(
    from: WorldPos,
    direction: DVec3,
    reach: f64,
    level: Level,
    mut stops: impl FnMut(VoxelPos) -> bool,
) -> Option<Hit> {
    // Amanatides and Woo, "A fast voxel traversal algorithm for ray tracing" (1987).
    let direction = direction.try_normalize()?;
    let size = level.voxel_size();
    let mut voxel = from.voxel(level);
    let within = from.0 / size - voxel.0.as_dvec3();
    let crossing = direction.abs().recip() * size;
    let to_wall = DVec3::select(direction.cmpgt(DVec3::ZERO), 1.0 - within, within);
    let mut next = DVec3::select(direction.cmpeq(DVec3::ZERO), DVec3::INFINITY, to_wall * crossing);
    loop {
        let axis = next.min_position();
        let distance = Some(next[axis]).filter(|&distance| distance <= reach)?;
        let heading = Side::along(axis, direction[axis] > 0.0);
        voxel = voxel.step(heading);
        next[axis] += crossing[axis];
        if stops(voxel) {
            return Some(Hit { voxel, side: heading.opposite(), distance });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_aimed_voxel_is_hit_from_every_side_across_zero_and_chunk_borders() {
        for at in [0, -1, -32, -33, 31, 32, 1_000_000_000] {
            let target = VoxelPos::new(at, at, at);
            for (side, level) in Side::ALL.into_iter().zip([0, 0, -4, 4, -12, 0].map(|l| Level::new(l).unwrap())) {
                let out = side.normal().as_dvec3();
                let from = WorldPos(target.centre(level).0 + out * 3.5 * level.voxel_size());
                let hit = raycast(from, -out, 5.0 * level.voxel_size(), level, |voxel| voxel == target);
                assert_eq!(hit, Some(Hit { voxel: target, side, distance: 3.0 * level.voxel_size() }));
            }
        }
    }

    #[test]
    fn a_ray_with_no_direction_or_too_little_reach_hits_nothing() {
        for (direction, reach) in [(DVec3::ZERO, 9.0), (DVec3::NAN, 9.0), (DVec3::X, 0.4), (DVec3::X, f64::NAN)] {
            assert_eq!(raycast(WorldPos(DVec3::splat(0.5)), direction, reach, Level::BLOCK, |_| true), None);
        }
    }
}
