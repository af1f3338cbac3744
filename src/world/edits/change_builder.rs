//! Completes a change: it removes the finer edits under what was written, and updates the summaries above it.

use std::{hash::Hash, sync::Arc};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Cell, Change, ChunkBox, ChunkData, ChunkSwap, EditChunk, EditSlot, Edits, identity};
use crate::voxel::{ChunkKey, Level};

/// Fewer chunks than this are done sooner than another thread can be woken.
pub const CHUNKS_PER_THREAD: usize = 8;

pub struct ChangeBuilder<'a> {
    edits: &'a Edits,
    pub swaps: FxHashMap<ChunkKey, ChunkSwap>,
}

impl<'a> ChangeBuilder<'a> {
    /// Starts from edited chunks of one level, in which each written cell has lost its summary.
    pub fn new(edits: &'a Edits, written: impl IntoIterator<Item = (ChunkKey, ChunkSwap)>) -> Self {
        let mut builder = Self { edits, swaps: FxHashMap::default() };
        builder.write(written);
        builder
    }

    /// Goes on from a change that is complete.
    pub fn resumed(edits: &'a Edits, swaps: FxHashMap<ChunkKey, ChunkSwap>) -> Self {
        Self { edits, swaps }
    }

    /// Adds more such chunks, of any one level, each edited from what [`Self::get`] gives.
    pub fn write(&mut self, written: impl IntoIterator<Item = (ChunkKey, ChunkSwap)>) {
        let mut parents = Vec::new();
        for (key, swap) in written.into_iter().filter(|(_, swap)| swap.before != swap.after) {
            parents.extend(in_parent(key, swap.part));
            self.replace(key, swap);
        }
        self.summarise(parents);
    }

    /// A chunk as the change so far leaves it.
    pub fn get(&self, key: ChunkKey) -> EditSlot {
        match self.swaps.get(&key) {
            Some(swap) => swap.after.clone(),
            None if self.is_pruned(key) => None,
            None => self.edits.get(key),
        }
    }

    /// Whether a chunk that has no swap lies inside one that was emptied without a look at what it held.
    fn is_pruned(&self, key: ChunkKey) -> bool {
        let is_emptied = |level| self.swaps.get(&key.ancestor(level)).is_some_and(|swap| swap.after.is_none());
        !self.edits.has_undo() && key.level.up_to(Level::MAX).any(is_emptied)
    }

    /// Records a swap, and removes the finer edits under each cell that no longer sums them up.
    fn replace(&mut self, key: ChunkKey, swap: ChunkSwap) {
        let parent = swap.before.as_ref().filter(|_| swap.after.is_some() || self.edits.has_undo());
        for octant in (0..8).filter(|&octant| parent.is_some_and(|chunk| chunk.has_child(octant))) {
            let Some(part) = swap.part.in_child(octant) else { continue };
            let before = self.get(key.child(octant));
            let [x0, y0, z0] = [0, 1, 2].map(|axis| (octant >> axis & 1) * 16);
            let after = swap.after.as_deref().filter(|parent| parent.has_child(octant)).and_then(|parent| {
                EditChunk::patched(&before, part, |y, z, row| {
                    let above = EditChunk::row(Some(parent), y0 + y / 2, z0 + z / 2);
                    for x in part.along(0).filter(|x| !above[x0 + x / 2].is_carved()) {
                        row[x] = Cell::EMPTY;
                    }
                })
            });
            if after != before {
                self.replace(key.child(octant), ChunkSwap { before, after, part });
            }
        }
        match self.swaps.get_mut(&key) {
            Some(earlier) => (earlier.after, earlier.part) = (swap.after, earlier.part.union(swap.part)),
            None => drop(self.swaps.insert(key, swap)),
        }
    }

    /// Sums up the finer edits anew in these parts of these chunks, and then in their ancestors while they change.
    fn summarise(&mut self, mut stale: Vec<(ChunkKey, ChunkBox)>) {
        while let Some(level) = stale.iter().map(|(key, _)| key.level).min() {
            let mut parts = FxHashMap::<ChunkKey, ChunkBox>::default();
            for (key, part) in stale.extract_if(.., |(key, _)| key.level == level) {
                parts.entry(key).and_modify(|all| *all = all.union(part)).or_insert(part);
            }
            let inputs: Vec<_> = (parts.into_iter())
                .map(|(key, part)| {
                    let old = self.get(key);
                    let wanted = |octant| level > Level::MIN && part.in_child(octant).is_some();
                    let children = std::array::from_fn(|octant| wanted(octant).then(|| self.get(key.child(octant)))?);
                    (key, part, old, children)
                })
                .collect();
            let outputs = map_distinct(
                &inputs,
                |(_, part, old, children)| (*part, identity(old), children.each_ref().map(identity)),
                |(_, part, old, children)| summarised(old, *part, children, level.offset(-1)),
            );
            for ((key, part, old, _), after) in inputs.into_iter().zip(outputs) {
                if after != old || self.swaps.contains_key(&key) {
                    let swap = self.swaps.entry(key).or_insert(ChunkSwap { before: old, after: None, part });
                    (swap.after, swap.part) = (after, swap.part.union(part));
                    stale.extend(in_parent(key, part));
                }
            }
        }
    }
}

impl Change {
    /// The same change, fitted to edits that may have moved on since it was prepared. Where both changed a voxel, this
    /// one wins; the rest of what happened meanwhile stays.
    pub(super) fn rebased(mut self, edits: &Edits) -> Self {
        let mut overtaken = Vec::new();
        for (&key, swap) in &mut self.swaps {
            let now = edits.get(key);
            if now != swap.before {
                let cells = EditChunk::patched(&now, swap.part, |y, z, row| {
                    let [before, after] = [&swap.before, &swap.after].map(|slot| EditChunk::row(slot.as_deref(), y, z));
                    for x in swap.part.along(0).filter(|&x| before[x].own() != after[x].own()) {
                        row[x] = row[x].with_own(after[x].own());
                    }
                });
                swap.after = cells.map(|cells| with_changed_data(cells, swap));
                swap.before = now;
                overtaken.push((key, swap.part));
            }
        }
        let mut builder = ChangeBuilder { edits, swaps: self.swaps };
        builder.summarise(overtaken);
        Self { swaps: builder.swaps, regions: self.regions }
    }
}

/// Gives a chunk the texts and things that a swap changes.
fn with_changed_data(chunk: Arc<EditChunk>, swap: &ChunkSwap) -> Arc<EditChunk> {
    let none = ChunkData::new();
    let [before, after] = [&swap.before, &swap.after].map(|slot| slot.as_ref().map_or(&none, |chunk| chunk.data()));
    if before == after {
        return chunk;
    }
    let mut data = chunk.data().clone();
    data.retain(|index, _| before.get(index) == after.get(index));
    data.extend(after.clone().into_iter().filter(|(index, new)| before.get(index) != Some(new)));
    Arc::unwrap_or_clone(chunk).with_data(data).into()
}

fn in_parent(key: ChunkKey, part: ChunkBox) -> Option<(ChunkKey, ChunkBox)> {
    (key.level < Level::MAX).then(|| (key.ancestor(key.level.offset(1)), part.in_parent(key.octant())))
}

/// `old`, with the cells of `part` summing up its `children` anew.
pub fn summarised(old: &EditSlot, part: ChunkBox, children: &[EditSlot; 8], child_level: Level) -> EditSlot {
    EditChunk::patched(old, part, |y, z, row| {
        for half in 0..2 {
            let xs = part.along(0).start.max(half * 16)..part.along(0).end.min(half * 16 + 16);
            if xs.is_empty() {
                continue;
            }
            let child = children[half | (y / 16) << 1 | (z / 16) << 2].as_deref();
            let rows = [0, 1, 2, 3].map(|row| EditChunk::row(child, y % 16 * 2 + row / 2, z % 16 * 2 + row % 2));
            for x in xs {
                let parts = std::array::from_fn(|i| rows[i / 2][x % 16 * 2 + i % 2]);
                row[x] = Cell::summarise(parts, child_level).with_own(row[x].own());
            }
        }
    })
}

/// Maps in parallel, but only once for each signature, and shares the results. A filled box of any size has at most
/// 27 different chunks at each level.
pub fn map_distinct<T: Sync, S: Eq + Hash>(
    inputs: &[T],
    signature: impl Fn(&T) -> S,
    make: impl Fn(&T) -> EditSlot + Sync,
) -> Vec<EditSlot> {
    let mut seen = FxHashMap::default();
    let mut distinct = Vec::new();
    let mut place = |input| {
        *seen.entry(signature(input)).or_insert_with(|| {
            distinct.push(input);
            distinct.len() - 1
        })
    };
    let places: Vec<_> = inputs.iter().map(&mut place).collect();
    let made: Vec<_> = distinct.into_par_iter().with_min_len(CHUNKS_PER_THREAD).map(&make).collect();
    places.into_iter().map(|place| made[place].clone()).collect()
}
