//! The body of a glacier. The ground's height already includes it, and its top is a soil.

use super::{Column, Contents, Extent, Pass};
use crate::{
    field::extremes,
    terrain::{
        columns::{Grid, Scratch},
        compiled::CompiledRecipe,
    },
    voxel::Block,
};

pub struct Glaciers;

impl Pass for Glaciers {
    fn extent(&self, _: &CompiledRecipe, _: &Column, before: Extent) -> Extent {
        before
    }

    fn outcome(&self, grid: &Grid<'_>, _: &Column, before: Contents) -> Contents {
        let is_solid = matches!(before, Contents::All(block) if block.is_solid());
        let reaches = || grid.span()[1] >= grid.patch.height_span()[0] - extremes(&grid.patch.ice)[1];
        before.unless(is_solid && !grid.patch.ice.is_empty() && reaches())
    }

    fn apply(&self, grid: &Grid<'_>, _: &Column, voxels: &mut [Block], _: &mut Scratch) {
        for (column, &ice) in grid.patch.ice.iter().enumerate().filter(|(_, ice)| **ice > 0.0) {
            let surface = grid.patch.height[column];
            for layer in grid.between(1, surface - f64::from(ice), surface - grid.voxel_size.max(2.0)) {
                let voxel = &mut voxels[layer * grid.area() + column];
                if voxel.is_solid() {
                    *voxel = grid.compiled.ice;
                }
            }
        }
    }
}
