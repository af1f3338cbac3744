//! The first pass: rock, sea and air, with soil on the rock.

use super::{Column, Contents, Extent, Pass};
use crate::{
    terrain::{
        columns::{Grid, Scratch},
        compiled::CompiledRecipe,
        ground::{PUSHED_MARGIN, fill, only_soil},
    },
    voxel::Block,
};

pub struct Ground;

impl Pass for Ground {
    fn extent(&self, compiled: &CompiledRecipe, column: &Column, _: Extent) -> Extent {
        let sea = compiled.recipe.sea_level.map(|level| [level - 1.0, level]);
        let extent = column.surface.into_iter().chain(sea).fold(Extent::EMPTY, Extent::with);
        Extent { rock: column.surface.filter(|_| compiled.recipe.ground.is_some()).map(|[low, _]| low), ..extent }
    }

    fn outcome(&self, grid: &Grid<'_>, column: &Column, _: Contents) -> Contents {
        if column.is_open(grid) {
            return Contents::All(grid.fluid(0)).unless(grid.fluid(0) != grid.fluid(grid.layers - 1));
        }
        let ground = column.surface.filter(|_| grid.compiled.recipe.ground.is_some());
        let is_pushed = grid.patch.strength.iter().any(|term| !term.is_empty());
        if let Some(block) = ground.filter(|_| !is_pushed).and_then(|span| within_one_layer(grid, span)) {
            return Contents::All(block);
        }
        let soil = grid.compiled.soils.deepest() + grid.voxel_size * if is_pushed { PUSHED_MARGIN + 1.0 } else { 1.0 };
        Contents::All(grid.compiled.rock).unless(ground.is_none_or(|[low, _]| grid.span()[1] >= low - soil))
    }

    fn apply(&self, grid: &Grid<'_>, _: &Column, voxels: &mut [Block], scratch: &mut Scratch) {
        fill(grid, voxels, scratch);
    }
}

/// The block of a box that lies wholly in one layer of soil, or under all of them, given the span of the surface.
fn within_one_layer(grid: &Grid<'_>, [low, high]: [f64; 2]) -> Option<Block> {
    let [bottom, top] = grid.span();
    let least = low - top - 2.0 * grid.voxel_size;
    let most = high - bottom + grid.voxel_size;
    Some((least > 0.0).then(|| only_soil(grid))??.only_block(least, most)?.unwrap_or(grid.compiled.rock))
}
