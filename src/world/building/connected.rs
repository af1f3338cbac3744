//! Finding how far a building or a tree reaches.

use glam::I64Vec3;
use rustc_hash::FxHashSet;

use crate::{
    voxel::{Block, Group, Level, VoxelBox, VoxelPos},
    world::land::{Land, VoxelReader},
};

/// The search is made within a frame, so it gives up after this many voxels, or this far from its start.
const MOST_VOXELS: usize = 150_000;
const MOST_REACH: i64 = 128;

/// The box around all that hangs together with a voxel, by sides or by edges. Anything but natural ground hangs together,
/// and ground only with the same block. There is no box if that reaches too far.
pub fn connected_box(land: &Land, level: Level, start: VoxelPos) -> Option<VoxelBox> {
    let voxels = VoxelReader::new(land);
    let is_natural = |block: Block| {
        let group = block.kind().group;
        block.shaped().is_none() && matches!(group, Group::Ground | Group::Rock | Group::Ore | Group::Liquid)
    };
    let first = voxels.block(level, start);
    let belongs =
        |block: Block| if is_natural(first) { block == first } else { block.is_solid() && !is_natural(block) };
    let steps = (0..27).map(|index| I64Vec3::new(index % 3, index / 3 % 3, index / 9) - 1);
    let steps: Vec<_> = steps.filter(|step| matches!(step.length_squared(), 1 | 2)).collect();
    let mut bounds = VoxelBox::single(level, start);
    let mut found = FxHashSet::from_iter([start]);
    let mut waiting = vec![start];
    while let Some(at) = waiting.pop() {
        if found.len() > MOST_VOXELS || (at.0 - start.0).abs().max_element() > MOST_REACH {
            return None;
        }
        bounds = bounds.union(VoxelBox::single(level, at));
        let around = steps.iter().map(|step| VoxelPos(at.0 + step));
        waiting.extend(around.filter(|&beside| belongs(voxels.block(level, beside)) && found.insert(beside)));
    }
    Some(bounds)
}
