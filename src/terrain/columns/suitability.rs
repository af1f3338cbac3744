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

    /// Whether one that lies `inside` other blocks replaces this one. A ball's lining is put down first, and its core then
    /// goes into that.
    #[inline(always)]
    pub fn goes_into(&self, block: Block) -> bool {
        self.inside.contains(&block) || self.spec.lining > 0.0 && block == self.trunk
    }

    pub fn suits(&self, lie: Lie) -> bool {
        within(self.spec.water, lie.shore.into())
            && (self.spec.slope.is_none() || within(self.spec.slope, lie.rise().length()))
    }
}
