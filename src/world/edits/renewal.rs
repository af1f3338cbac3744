//! Keeping edits true to their blocks' names when the packs change.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{EditChunk, EditSlot};
use crate::voxel::{Block, BlockSet};

/// Gives every voxel the block of another set that has its name. Chunks that were shared stay shared.
pub fn renew_blocks<'a>(slots: impl Iterator<Item = &'a mut EditSlot>, blocks: &BlockSet) {
    replace_blocks(slots, |block| blocks.counterpart(block));
}

pub fn replace_blocks<'a>(slots: impl Iterator<Item = &'a mut EditSlot>, replace: impl Fn(Block) -> Block) {
    let mut current = FxHashMap::default();
    let mut renew = |block: Block| *current.entry(block).or_insert_with(|| replace(block));
    let mut renewed = FxHashMap::default();
    for chunk in slots.flatten() {
        let runs = chunk.runs().map(|(length, mut cell)| {
            cell.block = renew(cell.block);
            (length, cell.with_own(cell.own().map(&mut renew)))
        });
        // The old one is held, so that its address is not used again.
        let (_, new) = renewed.entry(Arc::as_ptr(chunk)).or_insert_with(|| {
            let new =
                EditChunk::from_runs(runs).map(|new| new.with_data(chunk.data().clone())).filter(|new| new != &**chunk);
            (chunk.clone(), new.map_or_else(|| chunk.clone(), Arc::new))
        });
        *chunk = new.clone();
    }
}
