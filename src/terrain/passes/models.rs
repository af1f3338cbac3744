//! The pass that puts models into the voxels.

use super::{Column, Contents, Extent, Pass};
use crate::{
    terrain::{
        columns::{Grid, Scratch},
        compiled::CompiledRecipe,
    },
    voxel::{Block, WorldPos},
};

pub struct Models;

impl Pass for Models {
    fn extent(&self, _: &CompiledRecipe, column: &Column, before: Extent) -> Extent {
        let size = column.key.level.voxel_size();
        let own = column.key.voxels().grown(3).corners();
        let boxes = column.structures.pieces().map(|piece| piece.bounds().corners());
        let meets =
            |[low, high]: &[WorldPos; 2]| [0, 2].iter().all(|&i| low.0[i] <= own[1].0[i] && high.0[i] >= own[0].0[i]);
        let slack = if size > 1.0 { 1.5 * size } else { 0.0 };
        boxes.filter(meets).fold(before, |extent, [low, high]| extent.with([low.0.y, high.0.y + slack]))
    }

    fn outcome(&self, grid: &Grid<'_>, column: &Column, before: Contents) -> Contents {
        before.unless(column.structures.pieces().any(|piece| piece.touches(grid)))
    }

    fn apply(&self, grid: &Grid<'_>, column: &Column, voxels: &mut [Block], _: &mut Scratch) {
        column.structures.pieces().filter(|piece| piece.touches(grid)).for_each(|piece| piece.stamp(grid, voxels));
    }
}
