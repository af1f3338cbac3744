//! A model at a place, turned about the upright axis.

use glam::I64Vec3;
use rustc_hash::FxHashMap;

use super::{Model, serial::SerialForm};
use crate::voxel::{Block, ChunkKey, Level, VoxelBox, VoxelPos};

/// Quarter turns, clockwise as seen from above.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Turn(u8);

impl Turn {
    pub fn next(self) -> Self {
        Self((self.0 + 1) % 4)
    }

    pub fn degrees(self) -> u32 {
        u32::from(self.0) * 90
    }

    /// The size of a box after the turn.
    pub fn size(self, size: I64Vec3) -> I64Vec3 {
        if self.0.is_multiple_of(2) { size } else { I64Vec3::new(size.z, size.y, size.x) }
    }

    /// Where a voxel of a box of `size` is after the turn. Both places count from the box's lowest corner.
    pub fn place(self, at: I64Vec3, size: I64Vec3) -> I64Vec3 {
        let back = size - 1 - at;
        let (x, z) = [(at.x, at.z), (back.z, at.x), (back.x, back.z), (at.z, back.x)][usize::from(self.0)];
        I64Vec3::new(x, at.y, z)
    }

    fn back(self) -> Self {
        Self((4 - self.0) % 4)
    }
}

impl SerialForm for Turn {
    type Serialised = u8;

    fn to_form(&self) -> u8 {
        self.0
    }

    fn from_form<E: serde::de::Error>(quarters: u8) -> Result<Self, E> {
        Ok(Self(quarters % 4))
    }
}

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
        region.iter().map(|at| blocks[source.index_of(self.inward(at))]).collect()
    }

    fn outward(self, at: VoxelPos) -> VoxelPos {
        VoxelPos(self.corner.0 + self.turn.place(at.0 - self.model.bounds.min.0, self.model.size()))
    }

    fn inward(self, at: VoxelPos) -> VoxelPos {
        let size = self.turn.size(self.model.size());
        VoxelPos(self.model.bounds.min.0 + self.turn.back().place(at.0 - self.corner.0, size))
    }
}
