//! Planting the recipe's own trees and structures by hand.

use serde::{Deserialize, Serialize};

use super::{Mask, serial};
use crate::{
    field::Seed,
    voxel::{Level, Progress, Side, Turn, VoxelBox, VoxelPos},
    world::{
        edits::Change,
        land::{EditError, Land, check_box},
    },
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Planting {
    /// The name of one of the recipe's features.
    pub feature: String,
    /// Each of the feature's blocks becomes a voxel of this level, so those who are small plant small trees.
    #[serde(with = "serial")]
    pub level: Level,
    /// For each, the open voxel over the ground that it stands on.
    #[serde(with = "serial")]
    pub feet: Vec<VoxelPos>,
    /// The way that a structure is turned.
    pub look: Side,
    /// With the place, it decides each one's size and form.
    pub variant: u32,
}

impl Planting {
    /// The box of its feet.
    pub fn bounds(&self) -> Option<VoxelBox> {
        self.feet.iter().map(|&foot| VoxelBox::single(self.level, foot)).reduce(VoxelBox::union)
    }

    /// The mask is asked about the ground under each foot.
    pub(super) fn prepare(&self, land: &Land, mask: &Mask, progress: Progress) -> Result<Change, EditError> {
        let &Self { level, .. } = self;
        self.feet.iter().try_for_each(|&foot| check_box(VoxelBox::single(level, foot)))?;
        let mut blocks = Vec::new();
        for (done, &foot) in self.feet.iter().enumerate() {
            progress(done as f64 / self.feet.len() as f64)?;
            if !mask.allows_at(land, level, foot.step(Side::Down)) {
                continue;
            }
            let seed = Seed::of("planted").with(self.variant.into()).with(foot.0.x).with(foot.0.z);
            let specimen = land.generator().specimen(&self.feature, (level, foot), Turn::towards(self.look), seed);
            let specimen = specimen.ok_or_else(|| EditError::NothingToPlant(self.feature.clone()))?;
            blocks.extend(specimen.over(|at| land.block(level, at)));
        }
        land.prepare_voxels(level, blocks)
    }
}
