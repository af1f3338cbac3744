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
    let mut openings = vec![Openings::OPEN; WIDTH.pow(3)];
    let mut drawn = Vec::new();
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
    // Each place along an axis, outwards from the middle, with the sides that lead further out from it.
    let outwards = |[more, less]: [Side; 2]| {
        let bit = |side: Side, along: i64| u8::from((0..RADIUS).contains(&along)) << side as u8;
        (0..=RADIUS).chain((-RADIUS..0).rev()).map(|at| (at, bit(more, at) | bit(less, -at))).collect::<Vec<_>>()
    };
    let [xs, ys, zs] = [0, 2, 4].map(|side| outwards([Side::ALL[side], Side::ALL[side + 1]]));
    let steps =
        Side::ALL.map(|side| (index(side.normal()).wrapping_sub(index(I64Vec3::ZERO)), 1 << side.opposite() as u8));
    for (&(z, z_sides), &(y, y_sides)) in zs.iter().flat_map(|z| ys.iter().map(move |y| (z, y))) {
        for &(x, x_sides) in &xs {
            let here = index(I64Vec3::new(x, y, z));
            let mut exits = openings[here].exits(entries[here]) & (x_sides | y_sides | z_sides);
            while exits != 0 {
                let (step, entry) = steps[exits.trailing_zeros() as usize];
                entries[here.wrapping_add(step)] |= entry;
                exits &= exits - 1;
            }
        }
    }
    drawn.into_iter().filter(|key| entries[index(key.pos.0 - eye.pos.0)] == 0).collect()
}
