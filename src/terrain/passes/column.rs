//! All that the chunks of one column share.

use std::sync::OnceLock;

use super::relief::{ReliefMap, SURVEYED};
use crate::{
    terrain::{
        columns::{Grid, Patch, Readings, centres, inner},
        compiled::CompiledRecipe,
        features::{FindSurface, Standing, canopy, standing},
    },
    voxel::{ChunkKey, PADDED},
};

/// The true height of the ground is wanted to within this many blocks, so voxels up to this size say enough of it.
pub const TRUE_TOP_STEP: f64 = 16.0;

pub struct Column {
    /// The 34 × 34 columns of a padded chunk.
    pub padded: Patch,
    /// The lowest and highest that the surface can be, without features.
    pub surface: Option<[f64; 2]>,
    standing: OnceLock<Standing>,
    pub relief: ReliefMap,
    /// The height of the ground in the padded columns before it was fitted to coarse voxels; empty where nothing reads it.
    pub true_height: Vec<f32>,
    pub key: ChunkKey,
}

impl Column {
    pub fn new(compiled: &CompiledRecipe, key: ChunkKey) -> Self {
        let (voxel_size, corner) = (key.level.voxel_size(), key.origin().0 - 2);
        let [x, z] = centres(&[[corner.x, corner.z]], SURVEYED, voxel_size);
        let readings = Readings::new(compiled, &x, &z, voxel_size);
        let mut surveyed = Patch::survey(&readings, SURVEYED);
        let (patch, origin) = (&surveyed.patch, corner.to_array());
        let grid = Grid { compiled, patch, voxel_size, origin, width: SURVEYED, layers: 0, skin: None };
        surveyed.patch.canopy = canopy(&grid, &readings);
        let columns = inner(SURVEYED, 1);
        let padded = surveyed.patch.pick(&columns);
        let finest_fitted = if compiled.drainage.is_some() { 1.0 } else { TRUE_TOP_STEP };
        let fitted = if voxel_size > finest_fitted { &columns[..] } else { &[] };
        let canopy = padded.canopy.iter().map(|canopy| canopy.1).max().map_or(0.0, f64::from) * voxel_size;
        Self {
            surface: padded.surface_span(compiled).map(|[low, high]| [low, high + canopy]),
            standing: OnceLock::new(),
            relief: ReliefMap::new(compiled, &surveyed.land, voxel_size),
            true_height: fitted.iter().map(|&column| surveyed.land.height[column] as f32).collect(),
            padded,
            key,
        }
    }

    /// The features that stand on its ground. They are found when they are first needed.
    pub fn standing(&self, compiled: &CompiledRecipe, surface: FindSurface) -> &Standing {
        self.standing.get_or_init(|| {
            let voxel_size = self.key.level.voxel_size();
            let origin = (self.key.origin().0 - 1).to_array();
            let grid = Grid { compiled, patch: &self.padded, voxel_size, origin, width: PADDED, layers: 0, skin: None };
            standing(&grid, surface)
        })
    }

    /// Whether a box lies clear of the land: above it, or below land that floats.
    pub fn is_open(&self, grid: &Grid<'_>) -> bool {
        let [bottom, top] = grid.span();
        let [low, high] = self.surface.unwrap_or([f64::MIN; 2]);
        bottom > high + grid.voxel_size || (grid.compiled.recipe.ground.is_none() && top < low)
    }

    /// Whether a box is asked for only as a skin, and lies so deep that nothing in it can be seen from outside.
    pub fn hides(&self, grid: &Grid<'_>) -> bool {
        let (Some(skin), Some([low, _]), Some(_)) = (grid.skin, self.surface, grid.compiled.recipe.ground) else {
            return false;
        };
        grid.span()[1] < low - grid.compiled.soils.deepest().max(2.0 * skin) - grid.voxel_size
    }
}
