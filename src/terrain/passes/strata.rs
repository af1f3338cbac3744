//! Beds of rock, in place of the world's plain rock near the surface.

use super::{Column, Contents, Extent, Pass};
use crate::{
    terrain::{
        columns::{Grid, Scratch},
        compiled::{CompiledRecipe, CompiledStrata},
    },
    voxel::Block,
};

pub struct Strata;

/// The beds, if any can show in a box.
fn beds_in<'a>(grid: &Grid<'a>, column: &Column) -> Option<&'a CompiledStrata> {
    let strata = grid.compiled.strata.as_ref().filter(|_| !grid.patch.bed_phase.is_empty() && !column.hides(grid))?;
    (grid.span()[1] > grid.patch.height_span()[0] - strata.spec.depth.max(grid.voxel_size)).then_some(strata)
}

impl Pass for Strata {
    fn extent(&self, _: &CompiledRecipe, _: &Column, before: Extent) -> Extent {
        before
    }

    fn outcome(&self, grid: &Grid<'_>, column: &Column, before: Contents) -> Contents {
        before.unless(before == Contents::All(grid.compiled.rock) && beds_in(grid, column).is_some())
    }

    fn apply(&self, grid: &Grid<'_>, column: &Column, voxels: &mut [Block], _: &mut Scratch) {
        let rock = grid.compiled.rock;
        let Some(strata) = beds_in(grid, column).filter(|_| rock != Block::AIR) else { return };
        let depth = strata.spec.depth.max(grid.voxel_size);
        for layer in grid.between(1, grid.patch.height_span()[0] - depth, f64::MAX) {
            let voxels = &mut voxels[layer * grid.area()..][..grid.area()];
            if !voxels.contains(&rock) {
                continue;
            }
            let y = grid.centre(1, layer);
            let phase = strata.phase(y);
            for ((voxel, &own), &height) in voxels.iter_mut().zip(&grid.patch.bed_phase).zip(&grid.patch.height) {
                let bed = strata.block(own.wrapping_add(phase));
                *voxel = std::hint::select_unpredictable((*voxel == rock) & (y + depth > height), bed, *voxel);
            }
        }
    }
}
