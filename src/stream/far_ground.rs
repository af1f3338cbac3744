//! Which far columns are drawn at their true heights, and how exactly.
//!
//! From level 5 up a voxel may be as tall as a hill, so the top of each unedited column is drawn as a slab, to the
//! nearest 16 blocks or sixteenth of a voxel. Rivers and lakes are drawn at their own level at every distance, and
//! a face under one carries that level in its quad. No block changes.

use crate::{
    mesh::{ChunkMesh, GroundTop, Slabs, level_water},
    terrain::{TRUE_TOP_STEP, TrueTop},
    voxel::{ChunkKey, PADDED, Padded},
    world::Land,
};

/// Far ground is drawn in steps of [`TRUE_TOP_STEP`], or of this share of a voxel if that is more. Finer steps would
/// be under a pixel high, and would stop faces from merging.
const STEP_SHARE: f64 = 1.0 / 16.0;

/// What a coarse chunk's mesh needs beyond its voxels.
pub struct FarGround {
    key: ChunkKey,
    tops: Vec<TrueTop>,
    slabs: Option<Slabs>,
}

impl FarGround {
    /// Nothing, if the chunk's voxels say all there is. Some of `voxels` may be taken off.
    pub fn cut(land: &Land, key: ChunkKey, voxels: &mut Padded) -> Option<Self> {
        let size = key.level.voxel_size();
        let recipe = land.generator().recipe();
        if size <= TRUE_TOP_STEP && !recipe.has_fresh_water() {
            return None;
        }
        let tops = Some(land.generator().true_tops(key)).filter(|tops| !tops.is_empty())?;
        let slabs = (size > TRUE_TOP_STEP).then(|| {
            let edited = land.edited_columns(key);
            let step = TRUE_TOP_STEP.max(size * STEP_SHARE);
            let shore = recipe.sea_height().map_or(f64::MIN, |sea| (sea / step).ceil() * step);
            let floor = key.corner().0.y - size;
            let per_step = 1.0 / step;
            let per_voxel = 1.0 / size;
            let top = |(column, top): (usize, &TrueTop)| {
                let is_edited = edited[column / PADDED] >> (column % PADDED) & 1 == 1;
                let steps = (top.ground * per_step + 0.5f64.copysign(top.ground)) as i64;
                let height = (steps as f64 * step).max(shore);
                (!is_edited).then_some(GroundTop {
                    rounded: ((top.voxel_top - floor) * per_voxel) as i64,
                    wanted: (height - floor) * per_voxel,
                })
            };
            Slabs::cut(voxels, tops.iter().enumerate().map(top))
        });
        Some(Self { key, tops, slabs })
    }

    /// Completes the mesh of the voxels that were left.
    pub fn finish(&self, mesh: &mut ChunkMesh, voxels: &Padded) {
        if let Some(slabs) = &self.slabs {
            slabs.add_to(mesh, voxels);
        }
        if self.tops.iter().any(|top| top.water.is_finite()) {
            let level =
                |x: usize, z: usize| Some(self.tops[(z + 1) * PADDED + x + 1].water).filter(|level| level.is_finite());
            level_water(mesh, |x, z| Some((level(x, z)? - self.key.corner().0.y) / self.key.level.voxel_size()));
        }
    }
}
