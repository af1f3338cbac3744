//! All that the chunks of one column share.

use std::sync::{Arc, OnceLock, Weak};

use glam::{DVec2, Vec3Swizzles};

use super::relief::{ReliefMap, SURVEYED};
use crate::{
    terrain::{
        columns::{Grid, Patch, Readings, centres, inner},
        compiled::CompiledRecipe,
        features::{GIVES_WAY_WITHIN, Ground, Standing, canopy, standing},
        structures::{Nearby, Structures},
    },
    voxel::{Block, Cache, ChunkKey, PADDED},
};

/// The true height of the ground is wanted to within this many blocks, so voxels up to this size say enough of it.
pub const TRUE_TOP_STEP: f64 = 16.0;

/// Enough for the finest ring and the columns that are being built, at 35 to 100 KiB each.
const CACHED_COLUMNS: usize = 320;

/// The columns that are kept may have about twice this many tries at dense features among them.
const CACHED_TRIES: f64 = 5e5;
/// Enough for the columns that are being built.
const FEWEST_CACHED_COLUMNS: usize = 4;

/// The columns and structures that have been worked out lately.
pub struct Columns {
    cache: Cache<ChunkKey, Column>,
    pub structures: Structures,
}

impl Columns {
    /// A recipe whose features are very dense keeps fewer columns.
    pub fn new(compiled: &CompiledRecipe) -> Self {
        let in_view = compiled.features.iter().filter(|it| it.is_on_the_land() && it.is_visible(1.0));
        let cells = |cell_width: f64| 32.0 * 32.0 / (cell_width * cell_width);
        let tries = in_view.map(|it| f64::from(it.spec.count) * it.spec.chance * cells(it.spec.cell_width()));
        let tries: f64 = tries.filter(|&tries| tries > CACHED_TRIES / CACHED_COLUMNS as f64).sum();
        let columns = ((CACHED_TRIES / tries.max(1.0)) as usize).clamp(FEWEST_CACHED_COLUMNS, CACHED_COLUMNS);
        Self { cache: Cache::new(columns), structures: Structures::new() }
    }

    pub fn get(self: &Arc<Self>, compiled: &CompiledRecipe, mut key: ChunkKey) -> Arc<Column> {
        key.pos.0.y = 0;
        let erode = || compiled.erode_around(key.corner().0.xz() + key.width() / 2.0, key.level.voxel_size());
        self.cache.get_prepared(key, erode, |()| Column::new(compiled, self, key))
    }

    pub fn forget(&self) {
        self.cache.forget(|_| true);
        self.structures.forget();
    }

    /// The structures that a feature between two corners, or one that reaches in there, may have to give way to.
    pub fn structures_around(&self, compiled: &CompiledRecipe, [low, high]: [DVec2; 2], voxel_size: f64) -> Nearby {
        let reaches = compiled.features.iter().filter(|it| it.is_on_the_land()).map(|feature| feature.reach());
        let margin = 2.0 * reaches.fold(1.0, f64::max).min(GIVES_WAY_WITHIN) + 3.0 + voxel_size;
        self.structures.near(compiled, [low - margin, high + margin], voxel_size)
    }
}

pub struct Column {
    pub structures: Nearby,
    columns: Weak<Columns>,
    /// The 34 × 34 columns of a padded chunk.
    pub padded: Patch,
    unpadded: OnceLock<Patch>,
    /// The lowest and highest that the surface can be, without features.
    pub surface: Option<[f64; 2]>,
    standing: OnceLock<Standing>,
    pub relief: ReliefMap,
    /// The height of the ground in the padded columns before it was fitted to coarse voxels; empty where nothing reads it.
    pub true_height: Vec<f32>,
    pub key: ChunkKey,
}

impl Column {
    fn new(compiled: &CompiledRecipe, columns: &Arc<Columns>, key: ChunkKey) -> Self {
        let voxel_size = key.level.voxel_size();
        let corner = key.origin().0 - 2;
        let [x, z] = centres(&[[corner.x, corner.z]], SURVEYED, voxel_size);
        let readings = Readings::new(compiled, &x, &z, voxel_size);
        let corners = [0, x.len() - 1].map(|index| DVec2::new(x[index], z[index]));
        let structures = columns.structures_around(compiled, corners, voxel_size);
        let pads = structures.pads(corners);
        let mut surveyed = Patch::survey(&readings, SURVEYED, &pads);
        let patch = &surveyed.patch;
        let origin = corner.to_array();
        let grid = Grid { compiled, patch, voxel_size, origin, width: SURVEYED, layers: 0, skin: None };
        surveyed.patch.canopy = canopy(&grid, &readings);
        for (column, leaves) in surveyed.patch.canopy.iter_mut().enumerate().filter(|_| !pads.is_empty()) {
            if pads.iter().any(|pad| pad.distance(DVec2::new(x[column], z[column])) < 6.0) {
                *leaves = (Block::AIR, 0);
            }
        }
        let padded = surveyed.patch.inner(SURVEYED);
        let finest_fitted = if compiled.has_fresh_water { 1.0 } else { TRUE_TOP_STEP };
        let fitted = inner(if voxel_size > finest_fitted { &surveyed.land.height[..] } else { &[] }, SURVEYED);
        let canopy = padded.canopy.iter().map(|canopy| canopy.1).max().map_or(0.0, f64::from) * voxel_size;
        Self {
            surface: padded.surface_span(compiled).map(|[low, high]| [low, high + canopy]),
            unpadded: OnceLock::new(),
            standing: OnceLock::new(),
            relief: ReliefMap::new(
                compiled,
                &surveyed.land,
                readings.overlay(&surveyed.patch.soil).as_deref(),
                voxel_size,
            ),
            true_height: fitted.iter().map(|&height| height as f32).collect(),
            padded,
            key,
            structures,
            columns: Arc::downgrade(columns),
        }
    }

    /// The 32 × 32 columns of a chunk.
    pub fn unpadded(&self) -> &Patch {
        self.unpadded.get_or_init(|| self.padded.inner(PADDED))
    }

    /// The features that stand on its ground. They are found when they are first needed.
    pub fn standing(&self, compiled: &CompiledRecipe) -> &Standing {
        self.standing.get_or_init(|| {
            let voxel_size = self.key.level.voxel_size();
            let origin = (self.key.origin().0 - 1).to_array();
            let grid = Grid { compiled, patch: &self.padded, voxel_size, origin, width: PADDED, layers: 0, skin: None };
            let columns = self.columns.upgrade().filter(|_| voxel_size < 0.5);
            let coarser = columns.map(|columns| columns.get(compiled, self.key.ancestor(self.key.level.offset(1))));
            let ground = Ground { compiled, structures: &self.structures };
            standing(&grid, ground, coarser.as_ref().map(|column| column.standing(compiled)))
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
