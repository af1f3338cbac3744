//! A change in the making: it keeps the levels below and above an edit in step with it.

use std::{hash::Hash, sync::Arc};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{
    Cell, EditChunk, Edits,
    change::Swap,
    edit_chunk::{Part, Slot},
};
use crate::voxel::{ChunkKey, Level};

/// Fewer chunks than this are done sooner than another thread can be woken.
pub const CHUNKS_PER_THREAD: usize = 8;

pub struct Draft<'a> {
    pub edits: &'a Edits,
    pub swaps: FxHashMap<ChunkKey, Swap>,
}

impl<'a> Draft<'a> {
    /// Starts from edited chunks of one level, in which each written cell has lost its summary.
    pub fn new(edits: &'a Edits, written: impl IntoIterator<Item = (ChunkKey, Swap)>) -> Self {
        let mut draft = Self { edits, swaps: FxHashMap::default() };
        let mut parents = Vec::new();
        for (key, swap) in written.into_iter().filter(|(_, swap)| swap.before != swap.after) {
            parents.extend(in_parent(key, swap.part));
            draft.replace(key, swap);
        }
        draft.summarise(parents);
        draft
    }

    fn get(&self, key: ChunkKey) -> Slot {
        self.swaps.get(&key).map_or_else(|| self.edits.get(key), |swap| swap.after.clone())
    }

    /// Records a swap, and removes the finer edits under each cell that no longer sums them up.
    fn replace(&mut self, key: ChunkKey, swap: Swap) {
        for octant in (0..8).filter(|&octant| swap.before.as_ref().is_some_and(|chunk| chunk.has_child(octant))) {
            let Some(part) = swap.part.in_child(octant) else { continue };
            let before = self.edits.get(key.child(octant));
            let [x0, y0, z0] = [0, 1, 2].map(|axis| (octant >> axis & 1) * 16);
            let after = swap.after.as_deref().filter(|parent| parent.has_child(octant)).and_then(|parent| {
                EditChunk::patched(&before, part, |y, z, row| {
                    let above = EditChunk::row(Some(parent), y0 + y / 2, z0 + z / 2);
                    part.along(0).filter(|x| !above[x0 + x / 2].is_carved()).for_each(|x| row[x] = Cell::EMPTY);
                })
            });
            if after != before {
                self.replace(key.child(octant), Swap { before, after, part });
            }
        }
        self.swaps.insert(key, swap);
    }

    /// Sums up the finer edits anew in these parts of these chunks, and then in their ancestors while they change.
    pub fn summarise(&mut self, mut stale: Vec<(ChunkKey, Part)>) {
        while let Some(level) = stale.iter().map(|(key, _)| key.level).min() {
            let mut parts = FxHashMap::<ChunkKey, Part>::default();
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
                |(_, part, old, children)| summarised(old, *part, children),
            );
            for ((key, part, old, _), after) in inputs.into_iter().zip(outputs) {
                if after != old || self.swaps.contains_key(&key) {
                    let swap = self.swaps.entry(key).or_insert(Swap { before: old, after: None, part });
                    (swap.after, swap.part) = (after, swap.part.union(part));
                    stale.extend(in_parent(key, part));
                }
            }
        }
    }
}

fn in_parent(key: ChunkKey, part: Part) -> Option<(ChunkKey, Part)> {
    (key.level < Level::MAX).then(|| (key.ancestor(key.level.offset(1)), part.in_parent(key.octant())))
}

fn summarised(old: &Slot, part: Part, children: &[Slot; 8]) -> Slot {
    EditChunk::patched(old, part, |y, z, row| {
        for half in 0..2 {
            let xs = part.along(0).start.max(half * 16)..part.along(0).end.min(half * 16 + 16);
            if xs.is_empty() {
                continue;
            }
            let child = children[half | (y / 16) << 1 | (z / 16) << 2].as_deref();
            let rows = [0, 1, 2, 3].map(|row| EditChunk::row(child, y % 16 * 2 + row / 2, z % 16 * 2 + row % 2));
            for x in xs {
                row[x] =
                    Cell::summarise(std::array::from_fn(|i| rows[i / 2][x % 16 * 2 + i % 2])).with_own(row[x].own());
            }
        }
    })
}

/// A number that two slots share only if they hold the very same chunk.
pub fn identity(slot: &Slot) -> usize {
    slot.as_ref().map_or(0, |chunk| Arc::as_ptr(chunk).addr())
}

/// Maps in parallel, but only once for each signature, and shares the results. A filled box of any size has at most
/// 27 different chunks at each level.
pub fn map_distinct<T: Sync, S: Eq + Hash>(
    inputs: &[T],
    signature: impl Fn(&T) -> S,
    make: impl Fn(&T) -> Slot + Sync,
) -> Vec<Slot> {
    let (mut seen, mut distinct) = (FxHashMap::default(), Vec::new());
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
