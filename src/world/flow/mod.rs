//! Which voxels may move, and when. Only a change wakes any, so generated land stays at rest until it is disturbed.
//!
//! Water and sand are woken by the voxels that a change wrote, never by loading, and move in ticks of bounded work
//! on another thread. Their moves join the latest step of the history, and what is awake is saved with the edits.

mod rules;

#[cfg(test)]
pub use rules::MAX_MOVES;
use rules::{FlowTick, support_of};

use super::{
    edits::{AwakeVoxels, Change, ChunkSwap, EditChunk},
    land::{EditError, Land},
};
use crate::voxel::{Block, ChunkKey, Side, VoxelBox, VoxelPos, local_index};

/// With this many voxels awake there is no time to show sand on its way down.
const CROWD: usize = 4096;

/// Prepares the next moment's moves, with a bounded amount of work. Apply them before the next call.
///
/// If some edits cannot be read, all that was awake stays so, and moves on once they can.
pub fn prepare_flow(awake: &mut AwakeVoxels, land: &Land) -> Result<Change, EditError> {
    let Some(level) = awake.queue.front().map(|voxel| voxel.0).or(awake.edits.front().map(|edit| edit.0.level)) else {
        return Ok(Change::default());
    };
    let mark = land.begin_change()?;
    let mut tick = FlowTick::new(land, level);
    let mut examined = Vec::new();
    while let Some((key, swap)) = awake.edits.pop_front_if(|edit| edit.0.level == level && !tick.is_half_spent()) {
        wake_around(awake, key, &swap, &mut tick);
        examined.push((key, swap));
    }
    tick.hurries = awake.queue.len() > CROWD;
    let mut of_other_levels = Vec::new();
    let mut advanced = Vec::new();
    while let Some(voxel) = awake.queue.pop_front_if(|_| !tick.is_spent()) {
        if voxel.0 != level {
            of_other_levels.push(voxel);
        } else if let Some(moves) = awake.moves.remove(&voxel) {
            tick.advance(voxel.1, moves);
            advanced.push((voxel, moves));
        }
    }
    awake.queue.extend(of_other_levels);
    let change = land.prepare_voxels(level, tick.written.iter().map(|(&at, &(block, _))| (at, block)));
    if let Err(error) = land.edits().check_whole_since(mark) {
        awake.edits.extend(examined);
        for (voxel, moves) in advanced {
            awake.wake(voxel, moves);
        }
        return Err(EditError::Unchangeable(error));
    }
    for (&at, &(_, moves)) in tick.written.iter().filter(|_| change.is_ok()) {
        for at in with_neighbours(at) {
            awake.wake((level, at), moves);
        }
    }
    change
}

/// Wakes those voxels in and beside one chunk's edits that are ready to move.
fn wake_around(awake: &mut AwakeVoxels, key: ChunkKey, swap: &ChunkSwap, tick: &mut FlowTick<'_>) {
    let [xs, ys, zs] = [0, 1, 2].map(|axis| swap.part.along(axis));
    let [first, last] = [local_index(xs.start, ys.start, zs.start), local_index(xs.end - 1, ys.end - 1, zs.end - 1)];
    let around = VoxelBox::new(key.level, key.voxel(first), key.voxel(last)).grown(1);
    let is_loose =
        |block: &Block| *block != Block::AIR && (!block.is_solid() || block.falls() || support_of(*block).is_some());
    if !around.chunks().any(|key| tick.chunk(key).palette().iter().any(is_loose)) {
        return;
    }
    let mut near = vec![false; around.volume() as usize];
    for (y, z) in swap.part.rows() {
        let [before, after] = [&swap.before, &swap.after].map(|slot| EditChunk::row(slot.as_deref(), y, z));
        for x in swap.part.along(0).filter(|&x| before[x] != after[x]) {
            for at in with_neighbours(key.voxel(local_index(x, y, z))) {
                near[around.index_of(at)] = true;
            }
        }
    }
    for (at, _) in around.iter().zip(near).filter(|&(at, near)| near && tick.would_move(at)) {
        awake.wake((key.level, at), 0);
    }
}

/// A voxel and all whose moves depend on it: its neighbours, and those to which water on top of it would spread.
fn with_neighbours(at: VoxelPos) -> impl Iterator<Item = VoxelPos> {
    Side::ALL
        .map(|side| at.step(side))
        .into_iter()
        .chain(Side::LEVEL.map(|side| at.step(Side::Up).step(side)))
        .chain([at])
}
