//! The voxels that edits have woken and that may still move. `flow` has the rules by which they do.

use std::collections::{VecDeque, hash_map::Entry};

use rustc_hash::FxHashMap;

use super::{Change, ChunkSwap};
use crate::voxel::{ChunkKey, Level, VoxelPos};

/// A change that writes to more chunks than a cube 500 voxels wide sets nothing moving.
const MAX_DISTURBED_CHUNKS: usize = 17 * 17 * 17;

/// The water, sand and plants that may be about to move. Each moves at the level of the edit that woke it.
#[derive(Clone, Default)]
pub struct AwakeVoxels {
    /// Edits whose surroundings have not been looked at yet.
    pub edits: VecDeque<(ChunkKey, ChunkSwap)>,
    pub queue: VecDeque<(Level, VoxelPos)>,
    /// For each voxel in the queue, the fewest moves that lead to it from an edit.
    pub moves: FxHashMap<(Level, VoxelPos), u16>,
}

impl AwakeVoxels {
    pub fn is_empty(&self) -> bool {
        self.edits.is_empty() && self.queue.is_empty()
    }

    /// Wakes the voxels that a change writes, and their neighbours.
    pub fn disturb(&mut self, change: &Change) {
        let level = change.regions.first().map(|region| region.level);
        let written = || change.swaps.iter().filter(|(key, _)| Some(key.level) == level);
        if written().nth(MAX_DISTURBED_CHUNKS).is_none() {
            self.edits.extend(written().map(|(key, swap)| (*key, swap.clone())));
        }
    }

    pub fn merge(&mut self, other: Self) {
        self.edits.extend(other.edits);
        for voxel in other.queue {
            self.wake(voxel, other.moves[&voxel]);
        }
    }

    /// Queues a voxel that lies `moves` moves from an edit, unless it is queued already.
    pub fn wake(&mut self, voxel: (Level, VoxelPos), moves: u16) {
        match self.moves.entry(voxel) {
            Entry::Occupied(mut known) => *known.get_mut() = moves.min(*known.get()),
            Entry::Vacant(new) => {
                new.insert(moves);
                self.queue.push_back(voxel);
            }
        }
    }
}
