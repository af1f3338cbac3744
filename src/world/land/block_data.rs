//! Reading and writing what signs and chests hold.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{EditError, Land};
use crate::{
    voxel::{BlockData, ChunkKey, Level, VoxelBox, VoxelPos},
    world::edits::{Change, ChunkBox, ChunkSwap, EditSlot},
};

/// The most that one chunk's signs and chests may take.
const MAX_DATA_BYTES: usize = 8 << 20;

impl Land {
    pub fn data(&self, level: Level, at: VoxelPos) -> Option<Arc<BlockData>> {
        self.edits.get(at.chunk(level))?.data().get(&(at.index() as u16)).cloned()
    }

    /// All of it in a box within one chunk.
    pub fn data_in(&self, part: VoxelBox) -> Vec<(VoxelPos, Arc<BlockData>)> {
        let key = part.min.chunk(part.level);
        let Some(chunk) = self.edits.get(key) else { return Vec::new() };
        let all = chunk.data().iter().map(|(&index, data)| (key.voxel(index.into()), data.clone()));
        all.filter(|(at, _)| part.contains(*at)).collect()
    }

    /// Adds to a prepared change, so that it then gives these voxels this data, or none. A voxel is passed over unless the
    /// edits will have a block there that can hold it. Of two entries for one voxel, the later stays.
    pub fn with_data(
        &self,
        change: Change,
        level: Level,
        entries: impl IntoIterator<Item = (VoxelPos, Option<Arc<BlockData>>)>,
    ) -> Result<Change, EditError> {
        let mut chunks = FxHashMap::<ChunkKey, (VoxelBox, Vec<_>)>::default();
        for (at, data) in entries {
            let voxel = VoxelBox::single(level, at);
            let (region, list) = chunks.entry(at.chunk(level)).or_insert((voxel, Vec::new()));
            *region = region.union(voxel);
            list.push((at.index(), data));
        }
        if chunks.is_empty() {
            return Ok(change);
        }
        let Change { mut swaps, mut regions } = change;
        for (key, (region, list)) in chunks {
            let part = ChunkBox::of(key, region);
            let unchanged = |now: EditSlot| ChunkSwap { before: now.clone(), after: now, part };
            let swap = swaps.entry(key).or_insert_with(|| unchanged(self.edits.get(key)));
            let Some(chunk) = swap.after.take() else { continue };
            let mut all = chunk.data().clone();
            for (index, data) in list {
                match data {
                    Some(data) if !chunk.get(index).own().is_some_and(|block| data.suits(block)) => None,
                    Some(data) => all.insert(index as u16, data),
                    None => all.remove(&(index as u16)),
                };
            }
            let chunk = Arc::unwrap_or_clone(chunk).with_data(all);
            if chunk.data_bytes() > MAX_DATA_BYTES {
                return Err(EditError::TooMuchData);
            }
            (swap.after, swap.part) = (Some(chunk.into()), swap.part.union(part));
            regions.push(region);
        }
        swaps.retain(|_, swap| swap.before != swap.after);
        Ok(Change::new(swaps, regions))
    }
}
