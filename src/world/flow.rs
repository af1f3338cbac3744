//! Which voxels may move, and when. Only a change wakes any, so generated land stays at rest until it is disturbed.

use std::collections::{VecDeque, hash_map::Entry};

use rustc_hash::FxHashMap;

use super::{Change, EditChunk, Land, change::Swap, motion::Tick};
use crate::voxel::{Block, ChunkKey, Level, Side, VoxelBox, VoxelPos, local_index};

/// A change that writes to more chunks than a cube 500 voxels wide sets nothing moving.
const MAX_DISTURBED_CHUNKS: usize = 17 * 17 * 17;
/// With this many voxels awake there is no time to show sand on its way down.
const CROWD: usize = 4096;

/// The water, sand and plants that may be about to move. Each moves at the level of the edit that woke it.
#[derive(Clone, Default)]
pub struct Flow {
    /// Edits whose surroundings have not been looked at yet.
    edits: VecDeque<(ChunkKey, Swap)>,
    queue: VecDeque<(Level, VoxelPos)>,
    /// For each voxel in the queue, the fewest moves that lead to it from an edit.
    moves: FxHashMap<(Level, VoxelPos), u16>,
}

impl Flow {
    pub fn is_at_rest(&self) -> bool {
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

    /// Adds all that is awake in another flow.
    pub fn merge(&mut self, other: Self) {
        self.edits.extend(other.edits);
        other.queue.into_iter().for_each(|voxel| self.wake(voxel, other.moves[&voxel]));
    }

    /// Prepares the next moment's moves, with a bounded amount of work. Apply them before the next call.
    pub fn step(&mut self, land: &Land) -> Result<Change, String> {
        let Some(level) = self.queue.front().map(|voxel| voxel.0).or(self.edits.front().map(|edit| edit.0.level))
        else {
            return Ok(Change::default());
        };
        let mut tick = Tick::new(land, level);
        while let Some((key, swap)) = self.edits.pop_front_if(|edit| edit.0.level == level && !tick.is_half_spent()) {
            self.look_around(key, &swap, &mut tick);
        }
        tick.hurries = self.queue.len() > CROWD;
        let mut others = Vec::new();
        while let Some(voxel) = self.queue.pop_front_if(|_| !tick.is_spent()) {
            if voxel.0 != level {
                others.push(voxel);
            } else if let Some(moves) = self.moves.remove(&voxel) {
                tick.advance(voxel.1, moves);
            }
        }
        self.queue.extend(others);
        for (&at, &(_, moves)) in &tick.written {
            with_neighbours(at).for_each(|at| self.wake((level, at), moves));
        }
        land.prepare_voxels(level, tick.written.into_iter().map(|(at, (block, _))| (at, block)))
    }

    fn wake(&mut self, voxel: (Level, VoxelPos), moves: u16) {
        match self.moves.entry(voxel) {
            Entry::Occupied(mut known) => *known.get_mut() = moves.min(*known.get()),
            Entry::Vacant(new) => {
                new.insert(moves);
                self.queue.push_back(voxel);
            }
        }
    }

    /// Wakes those voxels in and beside one chunk's edits that are ready to move.
    fn look_around(&mut self, key: ChunkKey, swap: &Swap, tick: &mut Tick<'_>) {
        let [xs, ys, zs] = [0, 1, 2].map(|axis| swap.part.along(axis));
        let [first, last] =
            [local_index(xs.start, ys.start, zs.start), local_index(xs.end - 1, ys.end - 1, zs.end - 1)];
        let around = VoxelBox::new(key.level, key.voxel(first), key.voxel(last)).grown(1);
        let is_loose = |block: &Block| *block != Block::AIR && (!block.is_solid() || block.kind().falls);
        if !around.chunks().any(|key| tick.chunk(key).palette().iter().any(is_loose)) {
            return;
        }
        let mut near = vec![false; around.volume() as usize];
        for (y, z) in swap.part.rows() {
            let [before, after] = [&swap.before, &swap.after].map(|slot| EditChunk::row(slot.as_deref(), y, z));
            for x in swap.part.along(0).filter(|&x| before[x] != after[x]) {
                with_neighbours(key.voxel(local_index(x, y, z))).for_each(|at| near[around.index_of(at)] = true);
            }
        }
        for (at, _) in around.iter().zip(near).filter(|&(at, near)| near && tick.is_restless(at)) {
            self.wake((key.level, at), 0);
        }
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
