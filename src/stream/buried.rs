//! Finds the chunks that no opening leads to from the eye (Checchi, 2014).

use glam::{I64Vec3, USizeVec3};
use rustc_hash::FxHashSet;

use super::tree::Tree;
use crate::{
    mesh::Openings,
    voxel::{ChunkKey, Level, Side},
};

/// Chunks farther than this from the eye's, along any axis, are never counted as buried.
const RADIUS: i64 = 9;
const WIDTH: usize = 2 * RADIUS as usize + 1;

/// The level-0 chunks that are drawn but cannot be seen from anywhere in the chunk `eye`.
///
/// A line of sight only ever moves away from the eye on each axis. So one sweep outwards finds every side through
/// which one could enter each chunk.
pub fn buried(tree: &Tree, eye: ChunkKey) -> FxHashSet<ChunkKey> {
    let index = |offset: I64Vec3| (offset + RADIUS).as_usizevec3().dot(USizeVec3::new(1, WIDTH, WIDTH * WIDTH));
    let region = eye.voxels().grown(RADIUS * 32);
    let (mut openings, mut drawn) = (vec![Openings::OPEN; WIDTH.pow(3)], Vec::new());
    tree.walk(|node| {
        let inside = || region.at_level(node.key.level).overlap(node.key.voxels()).is_some();
        let Some(shown) = &node.shown else { return node.key.level > Level::BLOCK && inside() };
        if node.key.level == Level::BLOCK && node.key != eye && inside() {
            openings[index(node.key.pos.0 - eye.pos.0)] = shown.built.openings;
            drawn.extend(shown.drawn.map(|_| node.key));
        }
        false
    });

    let mut entries = vec![0u8; openings.len()];
    entries[index(I64Vec3::ZERO)] = 1;
    let outwards = || (0..=RADIUS).chain((-RADIUS..0).rev());
    for (z, y) in outwards().flat_map(|z| outwards().map(move |y| (z, y))) {
        for offset in outwards().map(|x| I64Vec3::new(x, y, z)) {
            let here = index(offset);
            let (entered, openings) = (entries[here], openings[here]);
            if entered == 0 {
                continue;
            }
            for exit in Side::ALL {
                let along = offset[exit.axis()] * if exit.is_positive() { 1 } else { -1 };
                let joined = |entry: Side| entered >> entry as u8 & 1 == 1 && openings.joins(entry, exit);
                if (0..RADIUS).contains(&along) && (openings == Openings::OPEN || Side::ALL.into_iter().any(joined)) {
                    entries[index(offset + exit.normal())] |= 1 << exit.opposite() as u8;
                }
            }
        }
    }
    drawn.into_iter().filter(|key| entries[index(key.pos.0 - eye.pos.0)] == 0).collect()
}
