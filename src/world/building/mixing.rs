//! Which block of a mix goes at a place. It depends on the place alone, so building twice gives the same.

use std::sync::LazyLock;

use crate::{
    field::{Mixer, Seed, value_3d},
    voxel::{Block, Mix, MixPattern, VoxelBox, VoxelPos},
};

const SEED: Seed = Seed(0x6d69_7865_645f_7570);
/// About the width of a patch, in voxels.
const PATCH: f64 = 3.7;

pub struct MixPicker {
    /// Each block, and the value up to which it is picked.
    ends: Vec<(Block, f64)>,
    pattern: MixPattern,
    /// A gradient's lowest voxel, and its height.
    span: (i64, f64),
}

impl MixPicker {
    /// A gradient runs from the bottom of `region` to its top. In a single layer it is scattered.
    pub fn new(mix: Mix, region: VoxelBox) -> Self {
        let height = region.size().y;
        let pattern =
            if mix.pattern == MixPattern::Gradient && height == 1 { MixPattern::Scatter } else { mix.pattern };
        let mut ends = mix.ends();
        if pattern == MixPattern::Noise {
            ends.iter_mut().for_each(|part| part.1 = patches_below(part.1));
        }
        Self { ends, pattern, span: (region.min.0.y, height as f64) }
    }

    pub fn at(&self, at: VoxelPos) -> Block {
        let chance = || SEED.with(at.0.x).with(at.0.y).with(at.0.z).unit();
        let value = match self.pattern {
            _ if self.ends.len() == 1 => 0.0,
            MixPattern::Scatter => chance(),
            MixPattern::Gradient => {
                let blur = (chance() - 0.5) / self.ends.len() as f64;
                ((at.0.y - self.span.0) as f64 + 0.5) / self.span.1 + blur
            }
            MixPattern::Noise => patches(at),
        };
        let passed = self.ends.iter().filter(|part| part.1 <= value).count();
        self.ends[passed.min(self.ends.len() - 1)].0
    }
}

fn patches(at: VoxelPos) -> f64 {
    let place = at.0.as_dvec3() / PATCH;
    value_3d(Mixer::new(SEED), place.x, place.y, place.z)
}

/// The value that a share of all places lie below. Noise is mostly near 0, so even steps would not give even shares.
fn patches_below(share: f64) -> f64 {
    static SORTED: LazyLock<Vec<f64>> = LazyLock::new(|| {
        let places = (0..1 << 14).map(|n| VoxelPos::new(n % 32 * 11, n / 32 % 32 * 13, n / 1024 * 17));
        let mut values: Vec<_> = places.map(patches).collect();
        values.sort_by(f64::total_cmp);
        values
    });
    SORTED[(share * (SORTED.len() - 1) as f64) as usize]
}
