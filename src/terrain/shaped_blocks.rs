//! What a recipe's shaped blocks are at the levels that are not level 0.

use std::sync::Arc;

use crate::voxel::{Block, Chunk, ChunkKey, Level, VOLUME, VoxelBox, VoxelPos};

/// Whether any block of a small box of level 0, which `blocks` gives, has a shape.
pub fn has_shapes(region: VoxelBox, blocks: impl Fn(ChunkKey) -> Arc<Chunk>) -> bool {
    region.chunks().any(|key| {
        let chunk = blocks(key);
        region
            .overlap(key.voxels())
            .into_iter()
            .flat_map(VoxelBox::iter)
            .any(|at| chunk.get(at.index()).shaped().is_some())
    })
}

/// Leaves no shaped block among a chunk's voxels, padded or not. A coarser level has their material or air. A finer one
/// has their models wherever level 0, which `blocks` gives, has them, and elsewhere their material.
pub fn resolve_shapes(key: ChunkKey, voxels: &mut [Block], blocks: impl Fn(ChunkKey) -> Arc<Chunk>) {
    if key.level > Level::BLOCK {
        return voxels.iter_mut().for_each(|voxel| *voxel = voxel.simplified());
    }
    voxels.iter_mut().for_each(|voxel| *voxel = voxel.material());
    let region = key.voxels().grown((voxels.len() != VOLUME).into());
    let block_at = |at: VoxelPos| blocks(at.chunk(Level::BLOCK)).get(at.index());
    let outer = region.at_level(Level::BLOCK);
    for outer_key in outer.chunks() {
        let chunk = blocks(outer_key);
        for whole in outer.overlap(outer_key.voxels()).into_iter().flat_map(VoxelBox::iter) {
            let Some(shaped) = chunk.get(whole.index()).shaped() else { continue };
            let model = shaped.model(|side| block_at(whole.step(side)));
            let part = VoxelBox::single(Level::BLOCK, whole).at_level(key.level).overlap(region);
            for at in part.into_iter().flat_map(VoxelBox::iter) {
                voxels[region.index_of(at)] = model.at_finer(at.0, key.level.get().unsigned_abs());
            }
        }
    }
}
