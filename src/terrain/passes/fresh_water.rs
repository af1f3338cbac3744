//! Rivers and lakes: the water that stands above the sea.

use super::{Column, Contents, Extent, Pass};
use crate::{
    field::extremes,
    terrain::{
        columns::{Grid, Scratch},
        compiled::CompiledRecipe,
    },
    voxel::Block,
};

pub struct FreshWater;

fn highest(column: &Column) -> Option<f64> {
    (!column.padded.water.is_empty()).then(|| extremes(&column.padded.water)[1])
}

impl Pass for FreshWater {
    fn extent(&self, _: &CompiledRecipe, column: &Column, before: Extent) -> Extent {
        highest(column).map_or(before, |level| before.with([level; 2]))
    }

    fn outcome(&self, grid: &Grid<'_>, column: &Column, before: Contents) -> Contents {
        before
            .unless(before == Contents::All(Block::AIR) && highest(column).is_some_and(|level| grid.span()[0] < level))
    }

    fn apply(&self, grid: &Grid<'_>, _: &Column, voxels: &mut [Block], _: &mut Scratch) {
        for (column, &level) in grid.patch.water.iter().enumerate().filter(|(_, level)| level.is_finite()) {
            for layer in grid.between(1, grid.patch.height[column], level.next_down()) {
                let voxel = &mut voxels[layer * grid.area() + column];
                *voxel = if *voxel == Block::AIR { grid.compiled.sea } else { *voxel };
            }
        }
    }
}
