//! Blocks that are in no world: a copied box, or the voxels of a file.

use std::sync::Arc;

use glam::I64Vec3;
use rustc_hash::FxHashMap;

use super::ModelChunk;
use crate::voxel::{
    Block, BlockData, BlockSet, ChunkKey, DETAIL_LEVELS, Detail, Level, VoxelBox, VoxelPos, VoxelsByChunk, add_by_chunk,
};

/// A model may have blocks in this many chunks, and take this much memory.
pub const MAX_CHUNKS: usize = 1 << 18;
pub const MAX_BYTES: usize = 1 << 30;
/// About what a carved voxel takes, if no other is like it.
pub const CARVING_BYTES: usize = 2048;

/// A box of blocks, of which only the chunks that hold more than air take memory.
#[derive(PartialEq)]
pub struct Model {
    /// Where it was taken from.
    pub bounds: VoxelBox,
    pub chunks: FxHashMap<ChunkKey, ModelChunk>,
    /// The voxels that are carved. Each lies in one of `chunks`, which has the block that it shows as from afar.
    pub carvings: FxHashMap<VoxelPos, Arc<Detail>>,
    pub finer_carvings: Vec<FinerCarving>,
    /// What its signs and chests hold.
    pub data: FxHashMap<VoxelPos, Arc<BlockData>>,
    /// If some of its empty cells mean "leave the land alone": a model with a block in each of the others.
    pub stated_air: Option<Arc<Model>>,
}

/// The carving of a voxel that is itself a part of a carving.
#[derive(Clone, PartialEq)]
pub struct FinerCarving {
    /// How many carvings it lies in: 1 or 2.
    pub depth: u8,
    /// Counted in its own voxels, from the lowest corner of the model.
    pub at: I64Vec3,
    pub model: Arc<Detail>,
}

impl FinerCarving {
    pub const DEPTHS: std::ops::RangeInclusive<u8> = 1..=2;

    /// How many levels finer its voxel is than the model's.
    pub fn levels(&self) -> i32 {
        i32::from(self.depth) * DETAIL_LEVELS
    }

    /// Whether it is at a depth that there is, and inside a carved voxel of `model`.
    pub fn lies_in(&self, model: &Model) -> bool {
        let voxel = || VoxelPos(model.bounds.min.0.saturating_add(self.at >> self.levels()));
        Self::DEPTHS.contains(&self.depth) && model.carvings.contains_key(&voxel())
    }
}

impl Model {
    /// A box of air.
    pub fn empty(bounds: VoxelBox) -> Self {
        Self {
            bounds,
            chunks: FxHashMap::default(),
            carvings: FxHashMap::default(),
            finer_carvings: Vec::new(),
            data: FxHashMap::default(),
            stated_air: None,
        }
    }

    pub fn size(&self) -> I64Vec3 {
        self.bounds.size()
    }

    pub fn is_empty(&self) -> bool {
        self.chunks.is_empty()
    }

    /// The same with the blocks of another set that have its blocks' names, if any of those differs.
    pub fn renewed(&self, blocks: &BlockSet) -> Option<Self> {
        let all_carvings = self.carvings.values().chain(self.finer_carvings.iter().map(|finer| &finer.model));
        let carved = all_carvings.flat_map(|carving| carving.runs()).map(|run| run.1);
        if self.counts().into_keys().chain(carved).all(|block| blocks.counterpart(block) == block) {
            return None;
        }
        let chunks = self.chunks.iter().map(|(&key, chunk)| {
            (key, ModelChunk::of_runs(chunk.part, chunk.runs().map(|(end, block)| (end, blocks.counterpart(block)))))
        });
        let carvings = self.carvings.iter().map(|(&at, carving)| (at, blocks.counterpart_of_carving(carving)));
        let finer = self
            .finer_carvings
            .iter()
            .map(|finer| FinerCarving { model: blocks.counterpart_of_carving(&finer.model), ..*finer });
        Some(Self {
            bounds: self.bounds,
            chunks: chunks.collect(),
            carvings: carvings.collect(),
            finer_carvings: finer.collect(),
            data: self.data.clone(),
            stated_air: self.stated_air.clone(),
        })
    }

    /// Whether any voxel is shaped or carved.
    pub fn has_details(&self) -> bool {
        let mut runs = self.chunks.values().flat_map(ModelChunk::runs);
        !self.carvings.is_empty() || runs.any(|(_, block)| block.shaped().is_some())
    }

    /// How many of its voxels are not air.
    pub fn block_count(&self) -> u64 {
        let count = |chunk: &ModelChunk| {
            let mut start = 0;
            let lengths = chunk.runs().map(|(end, block)| (end - std::mem::replace(&mut start, end), block));
            lengths.filter(|(_, block)| *block != Block::AIR).map(|(length, _)| u64::from(length)).sum::<u64>()
        };
        self.chunks.values().map(count).sum()
    }

    /// How many there are of each block but air.
    pub fn counts(&self) -> FxHashMap<Block, u64> {
        let mut counts = FxHashMap::default();
        for chunk in self.chunks.values() {
            let mut start = 0;
            for (end, block) in chunk.runs() {
                *counts.entry(block).or_default() += u64::from(end - std::mem::replace(&mut start, end));
            }
        }
        counts.remove(&Block::AIR);
        counts
    }

    /// Boxes that hold all of its blocks.
    pub fn parts(&self) -> impl Iterator<Item = VoxelBox> {
        self.chunks.values().map(|chunk| chunk.part)
    }

    pub fn block(&self, at: VoxelPos) -> Block {
        self.read(VoxelBox::single(self.bounds.level, at))[0]
    }

    /// The blocks of a small box, in the order of [`VoxelBox::iter`]. Outside the model there is air.
    pub fn read(&self, region: VoxelBox) -> Vec<Block> {
        let mut out = vec![Block::AIR; region.volume() as usize];
        for chunk in region.chunks().filter_map(|key| self.chunks.get(&key)) {
            let Some(shared) = chunk.part.overlap(region) else { continue };
            for at in row_starts(shared) {
                chunk.read(chunk.part.index_of(at), &mut out[region.index_of(at)..][..shared.size().x as usize]);
            }
        }
        out
    }
}

/// Its blocks would swamp a log.
impl std::fmt::Debug for Model {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Model").field("bounds", &self.bounds).field("chunks", &self.chunks.len()).finish()
    }
}

/// The first voxel of each row along x.
pub fn row_starts(region: VoxelBox) -> impl Iterator<Item = VoxelPos> {
    VoxelBox { max: VoxelPos(region.max.0.with_x(region.min.0.x)), ..region }.iter()
}

#[derive(Debug, thiserror::Error)]
#[error("its voxels are spread over more than {MAX_CHUNKS} chunks of 32×32×32")]
pub struct ModelTooScattered;

/// Gathers a model from voxels that come in any order.
#[derive(Default)]
pub struct LooseVoxels(VoxelsByChunk);

impl LooseVoxels {
    /// Of two blocks at one place, the later stays.
    pub fn add(&mut self, at: VoxelPos, block: Block) -> Result<(), ModelTooScattered> {
        add_by_chunk(&mut self.0, Level::BLOCK, at, block);
        if self.0.len() > MAX_CHUNKS {
            return Err(ModelTooScattered);
        }
        Ok(())
    }

    /// The model whose box just holds the voxels, if there are any.
    pub fn into_model(self) -> Option<Model> {
        let bounds = self.0.values().map(|(part, _)| *part).reduce(VoxelBox::union)?;
        let pack = |(key, (part, mut blocks)): (ChunkKey, (VoxelBox, Vec<(u16, Block)>))| {
            blocks.sort_by_key(|(index, _)| *index);
            let mut chunk = ModelChunk::new(part);
            for &(index, block) in blocks.chunk_by(|a, b| a.0 == b.0).filter_map(<[_]>::last) {
                let place = part.index_of(key.voxel(index.into()));
                chunk.extend_to(place, Block::AIR);
                chunk.extend_to(place + 1, block);
            }
            chunk.extend_to(part.volume() as usize, Block::AIR);
            (key, chunk)
        };
        Some(Model { chunks: self.0.into_iter().map(pack).collect(), ..Model::empty(bounds) })
    }
}
