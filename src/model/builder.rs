//! Making a model from boxes whose blocks come row by row, as files list them.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{
    ModelChunk,
    blocks::{CARVING_BYTES, FinerCarving, MAX_BYTES, MAX_CHUNKS, Model},
};
use crate::voxel::{Block, ChunkKey, Detail, VoxelBox, VoxelPos};

#[derive(Debug, thiserror::Error)]
#[error("its blocks would take more than the limit of 1 GiB, or of {MAX_CHUNKS} chunks of 32×32×32")]
pub struct ModelTooLarge;

/// Stands in a row for a cell that leaves the land alone. No block has this id, and no finished model holds it.
pub const GAP: Block = Block::from_id(u16::MAX);

/// Packs each row as it comes, so a box never takes more memory than its runs.
pub struct ModelBuilder {
    model: Model,
    bytes: usize,
    boxes: Vec<VoxelBox>,
}

impl ModelBuilder {
    /// Starts from a box of air. All that is added must lie in it.
    pub fn new(bounds: VoxelBox) -> Self {
        Self { model: Model::empty(bounds), bytes: 0, boxes: Vec::new() }
    }

    /// `read_row` fills each row along x in turn, from north to south and then upwards. Its air hides nothing.
    pub fn add_box<E: From<ModelTooLarge>>(
        &mut self,
        region: VoxelBox,
        mut read_row: impl FnMut(&mut [Block]) -> Result<(), E>,
    ) -> Result<(), E> {
        self.boxes.push(region);
        let mut row = vec![Block::AIR; region.size().x as usize];
        let mut parts: Vec<_> = region.chunks().filter_map(|key| region.overlap(key.voxels())).collect();
        parts.sort_unstable_by_key(|part| [part.min.0.y, part.min.0.z, part.min.0.x]);
        for storey in parts.chunk_by(|a, b| a.min.0.y == b.min.0.y) {
            let mut chunks: Vec<_> = storey.iter().map(|&part| ModelChunk::new(part)).collect();
            for _ in 0..storey[0].size().y {
                for strip in chunks.chunk_by_mut(|a, b| a.part.min.0.z == b.part.min.0.z) {
                    for _ in 0..strip[0].part.size().z {
                        read_row(&mut row)?;
                        self.add_row(strip, &row)?;
                    }
                }
            }
            for chunk in chunks.into_iter().filter(|chunk| !chunk.is_all_air()) {
                self.lay_over(chunk)?;
            }
        }
        Ok(())
    }

    pub fn carve(&mut self, at: VoxelPos, carving: Arc<Detail>) -> Result<(), ModelTooLarge> {
        let level = self.model.bounds.level;
        if !self.model.chunks.get(&at.chunk(level)).is_some_and(|chunk| chunk.part.contains(at)) {
            self.lay_over(ModelChunk::of_runs(VoxelBox::single(level, at), [(1, Block::AIR)]))?;
        }
        self.model.carvings.insert(at, carving);
        self.spend(CARVING_BYTES)
    }

    /// Gives nothing if it lies in no carving.
    pub fn carve_finer(&mut self, carving: FinerCarving) -> Option<Result<(), ModelTooLarge>> {
        carving.lies_in(&self.model).then(|| {
            self.model.finer_carvings.push(carving);
            self.spend(CARVING_BYTES)
        })
    }

    pub fn finish(self) -> Model {
        self.model
    }

    /// Finishes a model whose rows may have had [`GAP`]s. What lies between its boxes is a gap too.
    pub fn finish_with_gaps(self) -> Result<Model, ModelTooLarge> {
        let Self { mut model, boxes, .. } = self;
        let has_gaps = |chunk: &ModelChunk| chunk.runs().any(|(_, block)| block == GAP);
        if boxes.len() == 1 && !model.chunks.values().any(has_gaps) {
            return Ok(model);
        }
        let mark = Block::built_in("stone");
        let mut air = Self::new(model.bounds);
        for part in boxes.iter().flat_map(|region| region.chunks().filter_map(|key| region.overlap(key.voxels()))) {
            let mut blocks = model.read(part);
            blocks.iter_mut().for_each(|block| *block = if *block == GAP { Block::AIR } else { mark });
            let mut chunk = ModelChunk::new(part);
            chunk.append(&blocks);
            air.spend(chunk.bytes())?;
            air.lay_over(chunk)?;
        }
        for chunk in model.chunks.values_mut().filter(|chunk| has_gaps(chunk)) {
            let runs = chunk.runs().map(|(end, block)| (end, if block == GAP { Block::AIR } else { block }));
            *chunk = ModelChunk::of_runs(chunk.part, runs);
        }
        let carved: FxHashSet<_> = model.carvings.keys().map(|at| at.chunk(model.bounds.level)).collect();
        model.chunks.retain(|key, chunk| !chunk.is_all_air() || carved.contains(key));
        Ok(Model { stated_air: Some(Arc::new(air.finish())), ..model })
    }

    fn add_row(&mut self, strip: &mut [ModelChunk], mut row: &[Block]) -> Result<(), ModelTooLarge> {
        let mut added = 0;
        for chunk in strip {
            let (own, rest) = row.split_at(chunk.part.size().x as usize);
            let before = chunk.bytes();
            chunk.append(own);
            added += chunk.bytes().saturating_sub(before);
            row = rest;
        }
        self.spend(added)
    }

    fn lay_over(&mut self, mut chunk: ModelChunk) -> Result<(), ModelTooLarge> {
        let key: ChunkKey = chunk.part.min.chunk(chunk.part.level);
        if let Some(under) = self.model.chunks.get(&key) {
            let part = under.part.union(chunk.part);
            // This counts work as memory, so that thousands of thin boxes in the same chunks are soon refused.
            self.spend(part.volume() as usize)?;
            let mut blocks = self.model.read(part);
            let mut over = vec![Block::AIR; chunk.part.volume() as usize];
            chunk.read(0, &mut over);
            for (at, block) in chunk.part.iter().zip(over).filter(|(_, block)| *block != Block::AIR) {
                let under = &mut blocks[part.index_of(at)];
                *under = if block == GAP && *under != Block::AIR { *under } else { block };
            }
            chunk = ModelChunk::new(part);
            chunk.append(&blocks);
        }
        chunk.shrink_to_fit();
        self.model.chunks.insert(key, chunk);
        if self.model.chunks.len() > MAX_CHUNKS { Err(ModelTooLarge) } else { Ok(()) }
    }

    fn spend(&mut self, bytes: usize) -> Result<(), ModelTooLarge> {
        self.bytes += bytes;
        if self.bytes > MAX_BYTES { Err(ModelTooLarge) } else { Ok(()) }
    }
}
