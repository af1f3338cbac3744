//! A model at a place, turned about the upright axis and perhaps mirrored.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::blocks::{FinerCarving, Model};
use crate::voxel::{Block, BlockData, ChunkKey, Detail, Level, Turn, VoxelBox, VoxelPos};

#[derive(Clone, Copy)]
pub struct PlacedModel<'a> {
    pub model: &'a Model,
    pub level: Level,
    /// The lowest corner of its box, after the turn.
    pub corner: VoxelPos,
    pub turn: Turn,
}

impl<'a> PlacedModel<'a> {
    pub fn at_origin(model: &'a Model) -> Self {
        Self { model, level: Level::BLOCK, corner: VoxelPos::default(), turn: Turn::default() }
    }

    pub fn bounds(self) -> VoxelBox {
        let far = self.corner.0.saturating_add(self.turn.size(self.model.size()) - 1);
        VoxelBox::new(self.level, self.corner, VoxelPos(far))
    }

    /// For each chunk that it has blocks in, a box in that chunk that holds them; always in the same order.
    pub fn parts(self) -> Vec<VoxelBox> {
        let mut parts = FxHashMap::<ChunkKey, VoxelBox>::default();
        for source in self.model.parts() {
            let moved = VoxelBox::new(self.level, self.outward(source.min), self.outward(source.max));
            for (key, part) in moved.chunks().filter_map(|key| Some((key, moved.overlap(key.voxels())?))) {
                parts.entry(key).and_modify(|all| *all = all.union(part)).or_insert(part);
            }
        }
        let mut parts: Vec<_> = parts.into_values().collect();
        parts.sort_unstable_by_key(|part| [part.min.0.y, part.min.0.z, part.min.0.x]);
        parts
    }

    /// The blocks of a small box, in the order of [`VoxelBox::iter`]. Outside the model there is air.
    pub fn read(self, region: VoxelBox) -> Vec<Block> {
        let source = VoxelBox::new(self.model.bounds.level, self.inward(region.min), self.inward(region.max));
        let blocks = self.model.read(source);
        if self.turn == Turn::default() {
            return blocks;
        }
        let mut turned = FxHashMap::default();
        let mut last = (Block::AIR, Block::AIR);
        let turn = |block: Block| {
            if block != last.0 {
                last = (block, *turned.entry(block).or_insert_with(|| block.turned(self.turn)));
            }
            last.1
        };
        region.iter().map(|at| blocks[source.index_of(self.inward(at))]).map(turn).collect()
    }

    /// The shaped and carved voxels of a small box, in the order of [`VoxelBox::iter`].
    pub fn details(self, region: VoxelBox) -> Vec<(VoxelPos, Arc<Detail>)> {
        let around = region.grown(1);
        let blocks = self.read(around);
        let model_at = |at: VoxelPos| match self.model.carvings.get(&self.inward(at)) {
            Some(carving) if self.turn == Turn::default() => Some(carving.clone()),
            Some(carving) => Some(carving.turned(self.turn)),
            None => {
                Some(blocks[around.index_of(at)].shaped()?.model(|side| blocks[around.index_of(at.step(side))]).clone())
            }
        };
        region.iter().filter_map(|at| Some((at, model_at(at)?))).collect()
    }

    /// Its carved voxels, in no order.
    pub fn carvings(self) -> Vec<(VoxelPos, Arc<Detail>)> {
        let mut turned = FxHashMap::default();
        let place = |(&at, model): (&VoxelPos, &Arc<Detail>)| {
            let model = turned.entry(Arc::as_ptr(model)).or_insert_with(|| model.turned(self.turn));
            (self.outward(at), model.clone())
        };
        self.model.carvings.iter().map(place).collect()
    }

    /// What its signs and chests hold, in no order.
    pub fn data(self) -> impl Iterator<Item = (VoxelPos, Arc<BlockData>)> {
        self.model.data.iter().map(move |(&at, data)| (self.outward(at), data.clone()))
    }

    pub fn data_at(self, at: VoxelPos) -> Option<&'a BlockData> {
        self.model.data.get(&self.inward(at)).map(|data| &**data)
    }

    /// Whether it has more than air at a voxel.
    pub fn fills(self, at: VoxelPos) -> bool {
        self.model.block(self.inward(at)) != Block::AIR
    }

    /// The carvings within its carvings that lie at one depth, in no order. Their places are voxels of that depth.
    pub fn finer_carvings(self, depth: u8) -> Vec<(VoxelPos, Arc<Detail>)> {
        let place = |finer: &FinerCarving| {
            let within = self.turn.place(finer.at, self.model.size() << finer.levels());
            (VoxelPos((self.corner.0 << finer.levels()) + within), finer.model.turned(self.turn))
        };
        self.model.finer_carvings.iter().filter(|finer| finer.depth == depth).map(place).collect()
    }

    fn outward(self, at: VoxelPos) -> VoxelPos {
        VoxelPos(self.corner.0 + self.turn.place(at.0 - self.model.bounds.min.0, self.model.size()))
    }

    fn inward(self, at: VoxelPos) -> VoxelPos {
        let size = self.turn.size(self.model.size());
        VoxelPos(self.model.bounds.min.0 + self.turn.back().place(at.0 - self.corner.0, size))
    }
}
