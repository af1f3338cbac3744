//! A change to the edits, as the list of chunks that it replaces.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    EditChunk, Edits, Touched,
    draft::Draft,
    edit_chunk::{Part, Slot},
};
use crate::voxel::{ChunkKey, VoxelBox};

/// Past this many regions, one box around them all is quicker to test against.
const MAX_REGIONS: usize = 64;

#[derive(Clone, Debug)]
pub(super) struct Swap {
    pub before: Slot,
    pub after: Slot,
    /// Where the two may differ.
    pub part: Part,
}

/// Edits that are ready to be made, all at once, by [`Land::apply`](super::Land::apply).
#[derive(Clone, Debug, Default)]
pub struct Change {
    pub(super) swaps: FxHashMap<ChunkKey, Swap>,
    pub(super) regions: Vec<VoxelBox>,
}

/// What comes of making a change.
#[derive(Debug)]
pub struct Applied {
    pub undo: Change,
    pub touched: Touched,
}

impl Change {
    pub(super) fn new(swaps: FxHashMap<ChunkKey, Swap>, regions: Vec<VoxelBox>) -> Self {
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
    pub(super) fn bytes(&self) -> usize {
        let mut seen = FxHashSet::default();
        let chunks = self.swaps.values().flat_map(|swap| &swap.after).filter(|chunk| seen.insert(Arc::as_ptr(chunk)));
        chunks.map(|chunk| chunk.bytes()).sum::<usize>() + self.swaps.len() * size_of::<(ChunkKey, Swap)>()
    }

    pub(super) fn inverse(mut self) -> Self {
        self.swaps.values_mut().for_each(|swap| std::mem::swap(&mut swap.before, &mut swap.after));
        self
    }

    /// Takes in a change that is to be made first, and returns the bytes that it grew by. Gives `first` back if that
    /// does not lead to where this one starts.
    pub(super) fn prepend(&mut self, mut first: Self) -> Result<usize, Self> {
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

    /// The same change, fitted to edits that may have moved on since it was prepared. Where both changed a voxel, this
    /// one wins; the rest of what happened meanwhile stays.
    pub(super) fn rebased(mut self, edits: &Edits) -> Self {
        let mut overtaken = Vec::new();
        for (&key, swap) in &mut self.swaps {
            let now = edits.get(key);
            if now != swap.before {
                swap.after = EditChunk::patched(&now, swap.part, |y, z, row| {
                    let [before, after] = [&swap.before, &swap.after].map(|slot| EditChunk::row(slot.as_deref(), y, z));
                    for x in swap.part.along(0).filter(|&x| before[x].own() != after[x].own()) {
                        row[x] = row[x].with_own(after[x].own());
                    }
                });
                swap.before = now;
                overtaken.push((key, swap.part));
            }
        }
        let mut draft = Draft { edits, swaps: self.swaps };
        draft.summarise(overtaken);
        Self { swaps: draft.swaps, regions: self.regions }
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
