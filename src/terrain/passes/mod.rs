//! The passes that turn a column into voxels, and their order.
//!
//! Each pass states its bounds beside its work. Chunks of plain air or rock are skipped, and the view's top and floor
//! are found, by asking every pass in turn, so a new pass cannot be forgotten by either.

mod bounds;
mod cave_biomes;
mod cave_features;
mod caves;
mod column;
mod features;
mod fresh_water;
mod glaciers;
mod ground;
mod lodes;
mod models;
mod relief;
mod stamping;
mod strata;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use cave_features::CaveRoots;
pub use column::{Column, Columns, TRUE_TOP_STEP};
pub use relief::{Relief, ReliefMap, SURVEYED};

use crate::{
    terrain::{
        columns::{Grid, Scratch},
        compiled::CompiledRecipe,
    },
    voxel::{Block, BlockError},
};

pub struct Passes {
    /// A recipe's passes, in the order in which they run.
    list: Vec<Box<dyn Pass>>,
    pub columns: Arc<Columns>,
    pub cave_roots: Arc<CaveRoots>,
}

impl Passes {
    pub fn new(compiled: &CompiledRecipe) -> Result<Self, BlockError> {
        let columns = Arc::new(Columns::new(compiled));
        let cave_roots = Arc::new(CaveRoots::new(columns.clone()));
        let list: Vec<Box<dyn Pass>> = vec![
            Box::new(ground::Ground),
            Box::new(glaciers::Glaciers),
            Box::new(fresh_water::FreshWater),
            Box::new(caves::Caves),
            Box::new(lodes::Lodes::new(compiled)?),
            Box::new(cave_biomes::CaveBiomes),
            Box::new(cave_features::CaveFeatures(cave_roots.clone())),
            Box::new(features::Features),
            Box::new(strata::Strata),
            Box::new(models::Models),
            Box::new(bounds::Edges),
        ];
        Ok(Self { list, columns, cave_roots })
    }

    /// The block that fills a box, if the bounds of the passes show that one does.
    pub fn plain_block(&self, grid: &Grid<'_>, column: &Column) -> Option<Block> {
        match self.list.iter().fold(Contents::Mixed, |before, pass| pass.outcome(grid, column, before)) {
            Contents::All(block) => Some(block),
            Contents::Mixed => None,
        }
    }

    pub fn apply(&self, grid: &Grid<'_>, column: &Column, voxels: &mut [Block]) {
        Scratch::with(|scratch| self.list.iter().for_each(|pass| pass.apply(grid, column, voxels, scratch)));
    }

    pub fn heights(&self, compiled: &CompiledRecipe, column: &Column) -> Heights {
        let extent = self.list.iter().fold(Extent::EMPTY, |before, pass| pass.extent(compiled, column, before));
        extent.heights(column.key.level.voxel_size())
    }
}

/// One step of generation. A property test holds each one's `apply` to its `extent` and its `outcome`.
trait Pass: Send + Sync {
    /// The heights that hold the blocks of a column of chunks after this pass, given those that held them before.
    fn extent(&self, compiled: &CompiledRecipe, column: &Column, before: Extent) -> Extent;

    /// What is known of a box after this pass, given what was known before. `Mixed` is always right, but slow.
    fn outcome(&self, grid: &Grid<'_>, column: &Column, before: Contents) -> Contents;

    /// Changes the voxels of a box, which run along x, then z, then y. It must depend on nothing but each voxel's
    /// place and the block that earlier passes left there, so that chunks agree.
    fn apply(&self, grid: &Grid<'_>, column: &Column, voxels: &mut [Block], scratch: &mut Scratch);
}

/// What is known of a box without generating it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Contents {
    All(Block),
    Mixed,
}

impl Contents {
    /// What is still known after a pass: the same as before, unless the pass may change a voxel.
    fn unless(self, may_change: bool) -> Self {
        if may_change { Self::Mixed } else { self }
    }
}

/// The heights, in blocks, at which a column of chunks can hold anything.
#[derive(Clone, Copy, Debug)]
struct Extent {
    /// The lowest and highest surface. With none, the first is above the second.
    surfaces: [f64; 2],
    /// Below this lies solid ground, if the world has any.
    rock: Option<f64>,
    /// Outside these there is only air.
    limits: [f64; 2],
}

impl Extent {
    const EMPTY: Self = Self { surfaces: [f64::MAX, f64::MIN], rock: None, limits: [f64::NEG_INFINITY, f64::INFINITY] };

    /// This, and blocks from `low` to `high`.
    fn with(self, [low, high]: [f64; 2]) -> Self {
        Self { surfaces: [self.surfaces[0].min(low), self.surfaces[1].max(high)], ..self }
    }

    fn heights(self, voxel_size: f64) -> Heights {
        let [low, high] = if self.surfaces[0] > self.surfaces[1] { [0.0; 2] } else { self.surfaces };
        let clamp = |y: f64| y.clamp(self.limits[0], self.limits[1]);
        // The margins cover rounding to voxels, and the mouths of caves.
        let floor = clamp(self.rock.unwrap_or(low) - 16.0 * voxel_size.min(1.0)) - voxel_size;
        Heights { floor, top: clamp(high) + voxel_size }
    }
}

/// The heights, in blocks, between which a column of chunks meets the sky.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Heights {
    /// Below this there is solid ground, or nothing more.
    pub floor: f64,
    /// Above this there is only air. It is infinite in a world with no open sky.
    pub top: f64,
}
