//! Where a shrunk player stands at the first spawn.

use glam::DVec3;

use crate::{
    voxel::{Level, Side, WorldPos, direction},
    world::Land,
};

/// A view is open if nothing stands within this many voxels.
const CLEAR: i32 = 9;

/// A place near `feet`, which stand on the surface of level 0, where the small world leaves a view along `yaw`.
pub fn on_ground(land: &Land, feet: WorldPos, yaw: f64, level: Level) -> WorldPos {
    let size = level.voxel_size();
    let ahead = direction(yaw, 0.0);
    let is_open = |feet: &WorldPos| {
        let rays = [-30.0, 0.0, 30.0].map(|turn| direction(yaw + turn, 0.0));
        let eye = |ray: DVec3, step: i32| WorldPos(feet.0 + (DVec3::Y * 1.6 + ray * f64::from(step)) * size);
        rays.iter().all(|&ray| (0..CLEAR).all(|step| !land.block(level, eye(ray, step).voxel(level)).is_solid()))
    };
    let aside = direction(yaw + 90.0, 0.0);
    let steps = (0..64).map(|step| (ahead * f64::from(step / 8) + aside * f64::from(step % 8)) * 5.0 * size);
    // From the feet downwards, the first thing to stand on may be a blade of grass.
    let grounded = |at: DVec3| {
        let ground = land.generator().survey(level, &[at.x], &[at.z]).height[0];
        WorldPos(if level < Level::BLOCK && (ground - at.y).abs() <= 1.0 { at.with_y(ground) } else { at })
    };
    let mut places = steps.map(|step| surface(land, grounded(feet.0 + step), level));
    places.find(|feet| level >= Level::BLOCK || is_open(feet)).unwrap_or_else(|| surface(land, feet, level))
}

/// The surface of `level` over or under `feet`.
pub fn surface(land: &Land, feet: WorldPos, level: Level) -> WorldPos {
    let mut at = feet.voxel(level);
    let size = level.voxel_size();
    let is_solid = |at| land.block(level, at).is_solid();
    let side = if is_solid(at) { Side::Up } else { Side::Down };
    for _ in 0..4 + (2.0 / size) as usize {
        if !is_solid(at) && is_solid(at.step(Side::Down)) {
            return WorldPos(feet.0.with_y(at.0.y as f64 * size));
        }
        at = at.step(side);
    }
    feet
}
