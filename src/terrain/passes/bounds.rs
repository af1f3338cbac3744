//! The last pass: bedrock, and air outside a finite world.

use std::ops::Range;

use super::{Column, Contents, Extent, Pass};
use crate::{
    terrain::{
        columns::{Grid, Scratch},
        compiled::CompiledRecipe,
    },
    voxel::Block,
};

/// The voxels along each axis that are inside the world. `high` is its last block, which ends at `high + 1`; stopping a
/// quarter of a voxel short of that leaves out a coarse voxel whose centre lies on the very edge.
fn inside(grid: &Grid<'_>) -> [Range<usize>; 3] {
    let bounds = &grid.compiled.recipe.bounds;
    [(0, bounds.x), (1, bounds.y), (2, bounds.z)].map(|(axis, span)| {
        let (low, high) = span.unwrap_or((f64::MIN, f64::MAX));
        grid.between(axis, low, high + 1.0 - grid.voxel_size.min(1.0) / 4.0)
    })
}

fn bedrock_layers(grid: &Grid<'_>) -> Range<usize> {
    grid.compiled.recipe.bedrock.map_or(0..0, |y| grid.between(1, y.floor(), y.floor() + 1.0 - grid.voxel_size / 4.0))
}

/// Whether this pass leaves the box as it is.
fn is_idle(grid: &Grid<'_>) -> bool {
    inside(grid) == [0..grid.width, 0..grid.layers, 0..grid.width] && bedrock_layers(grid).is_empty()
}

pub struct Edges;

impl Pass for Edges {
    fn extent(&self, compiled: &CompiledRecipe, _: &Column, before: Extent) -> Extent {
        let extent = compiled.recipe.bedrock.map_or(before, |y| before.with([y, y + 1.0]));
        compiled
            .recipe
            .bounds
            .y
            .map_or(extent, |(bottom, ceiling)| Extent { limits: [bottom, ceiling + 1.0], ..extent })
    }

    fn outcome(&self, grid: &Grid<'_>, _: &Column, before: Contents) -> Contents {
        if inside(grid).iter().any(Range::is_empty) {
            return Contents::All(Block::AIR);
        }
        let stays_air = before == Contents::All(Block::AIR) && bedrock_layers(grid).is_empty();
        before.unless(!stays_air && !is_idle(grid))
    }

    fn apply(&self, grid: &Grid<'_>, _: &Column, voxels: &mut [Block], _: &mut Scratch) {
        if is_idle(grid) {
            return;
        }
        let [xs, ys, zs] = inside(grid);
        let bedrock = bedrock_layers(grid);
        voxels[bedrock.start * grid.area()..bedrock.end * grid.area()].fill(grid.compiled.bedrock);
        for (index, row) in voxels.chunks_exact_mut(grid.width).enumerate() {
            let kept = if ys.contains(&(index / grid.width)) && zs.contains(&(index % grid.width)) {
                xs.clone()
            } else {
                0..0
            };
            row[..kept.start].fill(Block::AIR);
            row[kept.end..].fill(Block::AIR);
        }
    }
}
