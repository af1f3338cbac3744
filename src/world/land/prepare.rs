//! The ways to prepare a change. Each may run on any thread, and alters nothing until its result is applied.

use std::sync::atomic::{AtomicUsize, Ordering};

use glam::I64Vec3;
use rayon::prelude::*;

use super::{EditError, Land};
use crate::{
    voxel::{
        Block, Cancelled, Chunk, ChunkKey, Level, Progress, VoxelBox, VoxelPos, VoxelsByChunk, add_by_chunk,
        local_index,
    },
    world::edits::{
        CHUNKS_PER_THREAD, Cell, Change, ChangeBuilder, ChunkBox, ChunkSwap, EditChunk, ReadMark, identity,
        map_distinct,
    },
};

/// The most chunks that one change may touch: a cube 4,096 voxels wide, or a sheet of 2^31 voxels.
pub const MAX_CHUNKS: f64 = (1 << 21) as f64;
/// The most voxels that a rule may be asked about, one by one.
pub const MAX_RULE_VOXELS: f64 = (1 << 30) as f64;

/// A rule over this many chunks reads them through the cache; more would only flush it.
const CACHED_CHUNKS: usize = 64;

impl Land {
    /// Puts one block, at once.
    #[cfg(test)]
    pub fn set(&self, level: Level, at: VoxelPos, block: Block) -> Result<super::Applied, EditError> {
        Ok(self.apply(self.prepare_voxels(level, [(at, block)])?))
    }

    /// Prepares to fill a box. It reads no terrain.
    pub fn prepare_fill(&self, region: VoxelBox, block: Block, progress: Progress) -> Result<Change, EditError> {
        check_box(region)?;
        let mark = self.begin_change()?;
        let inputs: Vec<_> =
            region.chunks().map(|key| (key, ChunkBox::of(key, region), self.edits().get(key))).collect();
        progress(0.2)?;
        let filled = map_distinct(
            &inputs,
            |(_, part, before)| (*part, identity(before)),
            |(_, part, before)| {
                EditChunk::patched(before, *part, |_, _, row| row[part.along(0)].fill(Cell::new(Some(block))))
            },
        );
        progress(0.5)?;
        let written =
            inputs.into_iter().zip(filled).map(|((key, part, before), after)| (key, ChunkSwap { before, after, part }));
        self.finish(mark, written, vec![region], progress)
    }

    /// Prepares to put, at each voxel of a box, what `rule` gives for its place and its chunk as that is now.
    pub fn prepare_rule(
        &self,
        region: VoxelBox,
        rule: impl Fn(VoxelPos, &Chunk) -> Option<Block> + Sync,
        progress: Progress,
    ) -> Result<Change, EditError> {
        check_voxel_count(region)?;
        let mark = self.begin_change()?;
        let keys: Vec<_> = region.chunks().collect();
        let done = AtomicUsize::new(0);
        let write = |&key: &ChunkKey| {
            let part = ChunkBox::of(key, region);
            let before = self.edits().get(key);
            let present = if keys.len() <= CACHED_CHUNKS { self.chunk(key) } else { self.compose(key).into() };
            let after = EditChunk::patched(&before, part, |y, z, row| {
                for x in part.along(0) {
                    let at = VoxelPos(key.origin().0 + I64Vec3::new(x as i64, y as i64, z as i64));
                    if let Some(block) = rule(at, &present) {
                        row[x] = Cell::new(Some(block));
                    }
                }
            });
            progress(0.9 * (done.fetch_add(1, Ordering::Relaxed) + 1) as f64 / keys.len() as f64)?;
            Ok((key, ChunkSwap { before, after, part }))
        };
        let written =
            keys.par_iter().with_min_len(CHUNKS_PER_THREAD).map(write).collect::<Result<Vec<_>, Cancelled>>()?;
        self.finish(mark, written, vec![region], progress)
    }

    /// Prepares to put these blocks. Of two at one place, the later stays.
    pub fn prepare_voxels(
        &self,
        level: Level,
        voxels: impl IntoIterator<Item = (VoxelPos, Block)>,
    ) -> Result<Change, EditError> {
        let mut chunks = VoxelsByChunk::default();
        for (at, block) in voxels {
            add_by_chunk(&mut chunks, level, at, block);
        }
        let regions: Vec<_> = chunks.values().map(|(region, _)| *region).collect();
        regions.iter().try_for_each(|region| check_box(*region))?;
        let mark = self.begin_change()?;
        let write = |(key, (region, mut blocks)): (ChunkKey, (VoxelBox, Vec<(u16, Block)>))| {
            let part = ChunkBox::of(key, region);
            let before = self.edits().get(key);
            blocks.sort_by_key(|(index, _)| *index);
            let mut blocks = blocks.into_iter().map(|(index, block)| (usize::from(index), block)).peekable();
            let after = EditChunk::patched(&before, part, |y, z, row| {
                let start = local_index(0, y, z);
                while let Some((index, block)) = blocks.next_if(|(index, _)| *index < start + row.len()) {
                    row[index - start] = Cell::new(Some(block));
                }
            });
            (key, ChunkSwap { before, after, part })
        };
        let written: Vec<_> =
            Vec::from_iter(chunks).into_par_iter().with_min_len(CHUNKS_PER_THREAD).map(write).collect();
        self.finish(mark, written, regions, &|_| Ok(()))
    }

    /// Prepares to put, in each of some boxes that lie in different chunks, what `blocks_of` lists for its voxels.
    pub fn prepare_parts(
        &self,
        parts: Vec<VoxelBox>,
        blocks_of: impl Fn(VoxelBox) -> Vec<Option<Block>> + Sync,
        progress: Progress,
    ) -> Result<Change, EditError> {
        let mark = self.begin_change()?;
        let done = AtomicUsize::new(0);
        let write = |&region: &VoxelBox| {
            let key = region.min.chunk(region.level);
            let mut blocks = blocks_of(region).into_iter();
            let part = ChunkBox::of(key, region);
            let before = self.edits().get(key);
            let after = EditChunk::patched(&before, part, |_, _, row| {
                for (cell, block) in row[part.along(0)].iter_mut().zip(&mut blocks) {
                    *cell = if block.is_some() { Cell::new(block) } else { *cell };
                }
            });
            progress(0.9 * (done.fetch_add(1, Ordering::Relaxed) + 1) as f64 / parts.len() as f64)?;
            Ok((key, ChunkSwap { before, after, part }))
        };
        let written =
            parts.par_iter().with_min_len(CHUNKS_PER_THREAD).map(write).collect::<Result<Vec<_>, Cancelled>>()?;
        self.finish(mark, written, parts, progress)
    }

    /// Refuses while some edits cannot be read, since a change might be laid over them.
    pub fn begin_change(&self) -> Result<ReadMark, EditError> {
        self.edits().begin_reading().map_err(EditError::Unchangeable)
    }

    fn finish(
        &self,
        mark: ReadMark,
        written: impl IntoIterator<Item = (ChunkKey, ChunkSwap)>,
        regions: Vec<VoxelBox>,
        progress: Progress,
    ) -> Result<Change, EditError> {
        let builder = ChangeBuilder::new(self.edits(), written);
        self.edits().check_whole_since(mark).map_err(EditError::Unchangeable)?;
        progress(1.0)?;
        Ok(Change::new(builder.swaps, regions))
    }
}

/// Refuses a box that leaves the world, or is too large for one change.
pub fn check_box(region: VoxelBox) -> Result<(), EditError> {
    if !region.in_world() {
        Err(EditError::OutsideWorld { level: region.level })
    } else if region.chunk_count() > MAX_CHUNKS {
        Err(EditError::TooManyChunks { chunks: region.chunk_count(), limit: MAX_CHUNKS })
    } else {
        Ok(())
    }
}

/// Like [`check_box`], for a change that goes voxel by voxel.
pub fn check_voxel_count(region: VoxelBox) -> Result<(), EditError> {
    check_box(region)?;
    let too_many = EditError::TooManyVoxels { voxels: region.volume(), limit: MAX_RULE_VOXELS };
    if region.volume() > MAX_RULE_VOXELS { Err(too_many) } else { Ok(()) }
}
