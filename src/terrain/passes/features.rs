//! The pass that puts trees, plants, stones and balls into the voxels.

use super::{
    Column, Contents, Extent, Pass,
    stamping::{may_touch, stamp},
};
use crate::{
    terrain::{
        columns::{Grid, Scratch},
        compiled::{CompiledFeature, CompiledRecipe},
        features::{Over, balls},
        ground::holds_any,
    },
    voxel::Block,
};

pub struct Features;

impl Pass for Features {
    fn extent(&self, compiled: &CompiledRecipe, column: &Column, before: Extent) -> Extent {
        let balls = compiled.features.iter().filter(|feature| feature.adds()).filter_map(|feature| feature.ball_span());
        balls.fold(before.with(column.standing(compiled).span), Extent::with)
    }

    fn outcome(&self, grid: &Grid<'_>, column: &Column, before: Contents) -> Contents {
        let Contents::All(block) = before else { return before };
        let [bottom, top] = grid.span();
        let standing = column.standing(grid.compiled);
        // The sea may be of the same block as the rock.
        let is_open = block == grid.fluid(0) && (block == Block::AIR || column.is_open(grid));
        let can_change = |feature: &CompiledFeature, over: Over| match over {
            _ if !feature.inside.is_empty() => feature.goes_into(block),
            Over::All => true,
            Over::Soft | Over::Clear => !block.is_opaque(),
        };
        let mut parts = standing.parts.iter().flat_map(|(index, parts)| {
            parts.iter().filter(|part| can_change(&grid.compiled.features[*index], part.over))
        });
        let is_touched =
            bottom <= standing.span[1] && top >= standing.span[0] && parts.any(|part| may_touch(grid, part));
        let mut balls = grid.compiled.features.iter().filter(|it| it.has_balls_in(grid) && can_change(it, Over::All));
        before.unless(is_touched || balls.any(|feature| !is_open || feature.adds()))
    }

    fn apply(&self, grid: &Grid<'_>, column: &Column, voxels: &mut [Block], _: &mut Scratch) {
        let mut standing = column.standing(grid.compiled).parts.iter().peekable();
        for (index, feature) in grid.compiled.features.iter().enumerate() {
            let parts = standing.next_if(|parts| parts.0 == index);
            let has_balls = feature.has_balls_in(grid);
            if (!has_balls && parts.is_none()) || !(feature.inside.is_empty() || holds_any(voxels, &feature.inside)) {
                continue;
            }
            match parts {
                Some((_, parts)) => stamp(grid, feature, parts, voxels),
                None => stamp(grid, feature, &balls(grid, feature), voxels),
            }
        }
    }
}
