//! The pass that carves caves out of the ground.

use super::{Column, Contents, Extent, Pass};
use crate::{
    terrain::{
        columns::{Grid, Scratch},
        compiled::{CompiledCave, CompiledRecipe},
        ground::carve_all,
    },
    voxel::Block,
};

pub struct Caves;

impl Pass for Caves {
    fn extent(&self, _: &CompiledRecipe, _: &Column, before: Extent) -> Extent {
        before
    }

    fn outcome(&self, grid: &Grid<'_>, column: &Column, before: Contents) -> Contents {
        let is_open = before == Contents::All(grid.fluid(0)) && column.is_open(grid);
        let highest = column.surface.map_or(f64::MAX, |[_, high]| high);
        let reaches = |(cave, opening): (&CompiledCave, &Vec<f32>)| {
            !opening.is_empty()
                || grid.compiled.recipe.ground.is_none()
                || grid.span()[0] <= highest - cave.spec.depth.0
        };
        before
            .unless(grid.compiled.caves.iter().zip(&grid.patch.opening).any(reaches) && !is_open && !column.hides(grid))
    }

    fn apply(&self, grid: &Grid<'_>, column: &Column, voxels: &mut [Block], scratch: &mut Scratch) {
        if !column.hides(grid) {
            carve_all(grid, voxels, scratch);
        }
    }
}
