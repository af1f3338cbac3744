//! The globes that lead from the outermost land to another.

use std::sync::Arc;

use crate::voxel::{LandId, VoxelPos};

/// A globe that was gone into, and the land that it stands in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub outer: LandId,
    pub globe: VoxelPos,
}

/// A land may come up in it any number of times. The default is the outermost land.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Way {
    /// The outermost first.
    pub steps: Arc<[Step]>,
    /// Where it leads.
    pub land: LandId,
}

impl Way {
    pub fn depth(&self) -> usize {
        self.steps.len()
    }

    pub fn deeper(&self, globe: VoxelPos, land: LandId) -> Self {
        Self { steps: self.steps.iter().copied().chain([Step { outer: self.land, globe }]).collect(), land }
    }

    /// The way as it was at a lesser depth, and the globe by which it went on from there.
    pub fn back_to(&self, depth: usize) -> Option<(Self, VoxelPos)> {
        let step = self.steps.get(depth)?;
        Some((Self { steps: self.steps[..depth].into(), land: step.outer }, step.globe))
    }
}
