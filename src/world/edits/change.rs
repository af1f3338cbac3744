//! A change to the edits, as the list of chunks that it replaces.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{ChunkBox, EditSlot};
use crate::voxel::{ChunkKey, VoxelBox};

/// Past this many regions, one box around them all is quicker to test against.
const MAX_REGIONS: usize = 64;

/// One chunk's edits before and after a change.
#[derive(Clone, Debug)]
pub struct ChunkSwap {
    pub before: EditSlot,
    pub after: EditSlot,
    /// Where the two may differ.
    pub part: ChunkBox,
}

/// Edits that are ready to be made, all at once, by `Land::apply`.
#[derive(Clone, Debug, Default)]
pub struct Change {
    pub swaps: FxHashMap<ChunkKey, ChunkSwap>,
    /// Boxes around the voxels that it writes, at the level of the edit.
    pub regions: Vec<VoxelBox>,
}

impl Change {
    pub fn new(swaps: FxHashMap<ChunkKey, ChunkSwap>, regions: Vec<VoxelBox>) -> Self {
        let mut change = Self { swaps, regions: Vec::new() };
        if !change.is_empty() {
            change.add_regions(regions);
        }
        change
    }

    /// Whether it changes nothing.
    pub fn is_empty(&self) -> bool {
        self.swaps.is_empty()
    }

    /// The memory that it keeps alive and the current edits do not.
    pub fn bytes(&self) -> usize {
        let mut seen = FxHashSet::default();
        let chunks = self.swaps.values().flat_map(|swap| &swap.after).filter(|chunk| seen.insert(Arc::as_ptr(chunk)));
        chunks.map(|chunk| chunk.bytes()).sum::<usize>() + self.swaps.len() * size_of::<(ChunkKey, ChunkSwap)>()
    }

    pub fn inverse(mut self) -> Self {
        for swap in self.swaps.values_mut() {
            std::mem::swap(&mut swap.before, &mut swap.after);
        }
        self
    }

    /// Merges in `first`, which is to be made before this change, and returns how many bytes that added. Gives `first`
    /// back if it leaves some chunk other than this change expects to find it.
    pub fn prepend(&mut self, mut first: Self) -> Result<usize, Self> {
        if first.swaps.iter().any(|(key, swap)| self.swaps.get(key).is_some_and(|own| own.before != swap.after)) {
            return Err(first);
        }
        first.swaps.retain(|key, swap| {
            let Some(own) = self.swaps.get_mut(key) else { return true };
            (own.before, own.part) = (swap.before.take(), own.part.union(swap.part));
            false
        });
        let grown = first.bytes();
        self.swaps.extend(first.swaps);
        self.add_regions(first.regions);
        Ok(grown)
    }

    fn add_regions(&mut self, regions: Vec<VoxelBox>) {
        self.regions.extend(regions);
        if self.regions.len() > MAX_REGIONS {
            let finest = self.regions.iter().map(|region| region.level).min().unwrap_or_default();
            let all = self.regions.iter().map(|region| region.at_level(finest)).reduce(VoxelBox::union);
            self.regions = all.into_iter().collect();
        }
    }
}
