//! Whether a column suits a feature.

use super::patch::Lie;
use crate::{
    field::smoothstep,
    terrain::compiled::{CompiledFeature, within},
    voxel::Block,
};

impl CompiledFeature {
    /// The share of tries that survive where the feature's field has this value.
    pub fn thinning(&self, value: f64) -> f64 {
        smoothstep((value - self.spec.threshold) * 3.0)
    }

    pub fn stands_on(&self, block: Block) -> bool {
        block.is_solid() && (self.on.is_empty() || self.on.contains(&block))
    }

    pub fn suits(&self, lie: Lie) -> bool {
        within(self.spec.water, lie.shore.into())
            && (self.spec.slope.is_none() || within(self.spec.slope, lie.rise().length()))
    }
}
