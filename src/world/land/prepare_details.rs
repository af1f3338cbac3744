//! Writing models into the land: each as a block of its own level, and the finer edits that carve it.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{EditError, Land, details::finer_level, prepare::check_box};
use crate::{
    voxel::{Block, ChunkKey, DETAIL_EDGE, DETAIL_VOLUME, Detail, Level, VoxelBox, VoxelPos, local_index},
    world::edits::{CHUNKS_PER_THREAD, Cell, Change, ChangeBuilder, ChunkBox, ChunkSwap, EditChunk},
};

/// The block that a model is carved from: its material if that leaves less to write, or else air.
fn blank_for(model: &Detail) -> Block {
    if usize::from(model.filled) * 2 > DETAIL_VOLUME { model.material } else { Block::AIR }
}

impl Land {
    /// Adds to a prepared change, so that it then puts these models at these voxels, whatever they held. A model that is
    /// a plain cube or plain air leaves no finer edit, and nor does any at a level that shows no carving.
    pub fn with_carvings(
        &self,
        change: Change,
        level: Level,
        carvings: Vec<(VoxelPos, Arc<Detail>)>,
    ) -> Result<Change, EditError> {
        if carvings.is_empty() {
            return Ok(change);
        }
        let mark = self.begin_change()?;
        let mut builder = ChangeBuilder::resumed(self.edits(), change.swaps);
        let mut regions = change.regions;
        let mut written = Vec::new();
        for (key, (region, models)) in by_chunk(&carvings, level, level) {
            check_box(region)?;
            regions.push(region);
            let blanks: FxHashMap<_, _> = models.iter().map(|(at, model)| (at.index(), blank_for(model))).collect();
            let part = ChunkBox::of(key, region);
            let before = builder.get(key);
            let after = EditChunk::patched(&before, part, |y, z, row| {
                for x in part.along(0) {
                    row[x] = blanks.get(&local_index(x, y, z)).map_or(row[x], |&blank| Cell::new(Some(blank)));
                }
            });
            written.push((key, ChunkSwap { before, after, part }));
        }
        builder.write(written);

        let carve = |(key, (region, models)): (ChunkKey, ChunkCarvings<'_>)| {
            let part = ChunkBox::of(key, region);
            let before = builder.get(key);
            let after = EditChunk::patched(&before, part, |y, z, row| {
                for (at, model) in &models {
                    let start = (at.0 & 1i64).as_usizevec3() * DETAIL_EDGE;
                    let y = y.wrapping_sub(start.y);
                    let z = z.wrapping_sub(start.z);
                    let blank = blank_for(model);
                    for x in (0..DETAIL_EDGE).filter(|_| y < DETAIL_EDGE && z < DETAIL_EDGE) {
                        row[start.x + x] = Cell::new(Some(model.get([x, y, z])).filter(|&block| block != blank));
                    }
                }
            });
            (key, ChunkSwap { before, after, part })
        };
        let fine = Vec::from_iter(finer_level(level).into_iter().flat_map(|finer| by_chunk(&carvings, level, finer)));
        let written: Vec<_> = fine.into_par_iter().with_min_len(CHUNKS_PER_THREAD).map(carve).collect();
        builder.write(written);
        self.edits().check_whole_since(mark).map_err(EditError::Unchangeable)?;
        builder.swaps.retain(|_, swap| swap.before != swap.after);
        Ok(Change::new(builder.swaps, regions))
    }
}

type ChunkCarvings<'a> = (VoxelBox, Vec<&'a (VoxelPos, Arc<Detail>)>);
type CarvingsByChunk<'a> = FxHashMap<ChunkKey, ChunkCarvings<'a>>;

/// For each chunk of `chunk_level`, the voxels of `level` that lie in it, and the box around them.
fn by_chunk(carvings: &[(VoxelPos, Arc<Detail>)], level: Level, chunk_level: Level) -> CarvingsByChunk<'_> {
    let mut chunks = CarvingsByChunk::default();
    for carving in carvings {
        let voxels = VoxelBox::single(level, carving.0).at_level(chunk_level);
        let (region, list) = chunks.entry(voxels.min.chunk(chunk_level)).or_insert((voxels, Vec::new()));
        *region = region.union(voxels);
        list.push(carving);
    }
    chunks
}
