//! What work on many voxels shares: sorting them by chunk, and telling how far it has come.

use rustc_hash::FxHashMap;

use super::{Block, ChunkKey, Level, VoxelBox, VoxelPos};

/// Hears the share of the work that is done, from 0 to 1, from any thread. Its answer says whether to go on.
pub type Progress<'a> = &'a (dyn Fn(f64) -> Result<(), Cancelled> + Sync);

/// Work was stopped through its [`Progress`], before it had changed anything.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("it was cancelled")]
pub struct Cancelled;

/// For each chunk, the box around its voxels, and their indices and blocks in the order in which they came.
pub type VoxelsByChunk = FxHashMap<ChunkKey, (VoxelBox, Vec<(u16, Block)>)>;

pub fn add_by_chunk(chunks: &mut VoxelsByChunk, level: Level, at: VoxelPos, block: Block) {
    let single = VoxelBox::single(level, at);
    let (region, blocks) = chunks.entry(at.chunk(level)).or_insert((single, Vec::new()));
    *region = region.union(single);
    blocks.push((at.index() as u16, block));
}
