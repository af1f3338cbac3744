//! Beds of rock: which lies at each height, and how they step a slope.

use glam::DVec2;

use super::Mask;
use crate::{
    field::{Curve, Kernels, Noise, NoiseShape, Seed, unit_vector},
    recipe::{self, Recipe},
    voxel::{Block, BlockError, BlockSet},
};

/// One repeat of the beds is cut into 2 to this power steps.
const TABLE_BITS: u32 = 12;

pub struct CompiledStrata {
    pub spec: recipe::Strata,
    /// The thickness of all the beds together, after which they repeat.
    pub period: f64,
    /// How far the beds rise for each block along x and z.
    pub rise: DVec2,
    pub folds: Noise,
    pub mask: Mask,
    /// From a height within one repeat to the height that the ledges give it.
    pub ledges: Curve,
    /// The furthest that the ledges move any ground.
    pub ledge_reach: f64,
    table: Box<[Block; 1 << TABLE_BITS]>,
}

impl CompiledStrata {
    /// Nothing, if the recipe has no beds.
    pub fn new(recipe: &Recipe, blocks: &BlockSet, seed: Seed, kernels: Kernels) -> Result<Option<Self>, BlockError> {
        let spec = recipe.strata.clone();
        let period: f64 = spec.beds.iter().map(|bed| bed.depth).sum();
        if spec.beds.is_empty() {
            return Ok(None);
        }
        // A hard bed climbs its thickness within less of the old slope, and so is steeper.
        let all_runs: f64 = spec.beds.iter().map(|bed| bed.depth / bed.hardness).sum();
        let mut corners = vec![(0.0, 0.0)];
        let mut table = Box::new([Block::AIR; 1 << TABLE_BITS]);
        for bed in spec.beds.iter().rev() {
            let (before, floor) = corners[corners.len() - 1];
            let first = (floor / period * table.len() as f64) as usize;
            table[first..].fill(blocks.named(&bed.block)?);
            corners.push((before + bed.depth / bed.hardness * period / all_runs, floor + bed.depth));
        }
        let [cosine, sine] = unit_vector(spec.dip).into();
        Ok(Some(Self {
            period,
            // A bearing of 0 is north, which is a quarter turn back from east.
            rise: -unit_vector(spec.towards - 90.0) * (sine / cosine),
            folds: Noise::new(NoiseShape::plain(1.0 / spec.fold_width, 2, kernels), seed.salted("folds")),
            mask: recipe.field_index(&spec.mask).map(|field| (field, Curve::new(&spec.mask_curve))),
            ledge_reach: corners.iter().map(|(before, after)| (after - before).abs()).fold(0.0, f64::max) * spec.ledges,
            ledges: Curve::new(&corners),
            table,
            spec,
        }))
    }

    /// How far through a repeat a height lies, in 2^32nds. The phases of two heights add up, wrapping, to their sum's.
    pub fn phase(&self, height: f64) -> u32 {
        let repeats = height / self.period;
        ((repeats - repeats.floor()) * 4_294_967_296.0) as u32
    }

    #[inline(always)]
    pub fn block(&self, phase: u32) -> Block {
        self.table[(phase >> (32 - TABLE_BITS)) as usize]
    }

    /// Whether voxels of this size show the beds. Wider ones would show only their beat against the voxels.
    pub fn shows(&self, voxel_size: f64) -> bool {
        voxel_size * 3.0 <= self.period
    }
}
