//! The voxels that a tool may change.

use serde::{Deserialize, Serialize};

use super::serial;
use crate::{
    voxel::{Block, Chunk, Level, Side, VoxelPos},
    world::land::Land,
};

/// By default it allows every voxel.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Mask {
    /// Only these blocks, if there are any. One in its default states stands for it in every state.
    #[serde(with = "serial")]
    pub only: Vec<Block>,
    /// Only solid voxels that have an open side.
    pub surface: bool,
}

impl Mask {
    pub fn allows_all(&self) -> bool {
        self.only.is_empty() && !self.surface
    }

    pub(super) fn allows_at(&self, land: &Land, level: Level, at: VoxelPos) -> bool {
        self.allows_all() || self.allows(land, level, at, &land.chunk(at.chunk(level)))
    }

    /// `chunk` is the one that has the voxel.
    pub(super) fn allows(&self, land: &Land, level: Level, at: VoxelPos, chunk: &Chunk) -> bool {
        let present = chunk.get(at.index());
        let block_at = |beside: VoxelPos| match beside.chunk(level) == at.chunk(level) {
            true => chunk.get(beside.index()),
            false => land.block(level, beside),
        };
        let is_open = |side| !block_at(at.step(side)).is_solid();
        self.lists(present) && (!self.surface || (present.is_solid() && Side::ALL.into_iter().any(is_open)))
    }

    fn lists(&self, present: Block) -> bool {
        let has_states = present.shaped().is_some() || present.kind().lies;
        self.only.is_empty()
            || self.only.iter().any(|&block| block == present || block.mixes_with(present))
            || (has_states && self.only.contains(&present.unplaced()))
    }
}
