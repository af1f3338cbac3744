//! The pass that puts trees, plants, boulders and balls into the voxels.

use glam::DVec3;

use super::{Column, Contents, Extent, Pass, surface_probe};
use crate::{
    simd::simd,
    terrain::{
        columns::{Grid, Scratch},
        compiled::{CompiledFeature, CompiledRecipe},
        features::{FeaturePart, Over, Standing, balls},
    },
    voxel::Block,
};

pub struct Features;

fn standing<'a>(compiled: &CompiledRecipe, column: &'a Column) -> &'a Standing {
    column.standing(compiled, surface_probe::surface)
}

impl Pass for Features {
    fn extent(&self, compiled: &CompiledRecipe, column: &Column, before: Extent) -> Extent {
        let balls = compiled.features.iter().filter(|feature| feature.adds()).filter_map(|feature| feature.ball_span());
        balls.fold(before.with(standing(compiled, column).span), Extent::with)
    }

    fn outcome(&self, grid: &Grid<'_>, column: &Column, before: Contents) -> Contents {
        let Contents::All(block) = before else { return before };
        let [bottom, top] = grid.span();
        // The sea may be of the same block as the rock.
        let is_open = block == grid.fluid(0) && (block == Block::AIR || column.is_open(grid));
        let [low, high] = standing(grid.compiled, column).span;
        let mut balls = grid.compiled.features.iter().filter(|feature| feature.has_balls_in(grid));
        before.unless((bottom <= high && top >= low) || balls.any(|feature| !is_open || feature.adds()))
    }

    fn apply(&self, grid: &Grid<'_>, column: &Column, voxels: &mut [Block], _: &mut Scratch) {
        for (feature, parts) in grid.compiled.features.iter().zip(&standing(grid.compiled, column).parts) {
            let has_balls = feature.has_balls_in(grid);
            if (!has_balls && parts.is_empty()) || !(feature.inside.is_empty() || holds_any(voxels, &feature.inside)) {
                continue;
            }
            if has_balls {
                stamp(grid, feature, &balls(grid, feature), voxels);
            } else {
                stamp(grid, feature, parts, voxels);
            }
        }
    }
}

simd! {
    fn holds_any(voxels: &[Block], blocks: &[Block]) -> bool {
        blocks.iter().any(|&block| voxels.iter().fold(false, |any, &voxel| any | (voxel == block)))
    }

    fn stamp<'a>(grid: &Grid<'a>, feature: &CompiledFeature, parts: &[FeaturePart], voxels: &mut [Block]) {
        let (bottom, top) = (grid.centre(1, 0), grid.centre(1, grid.layers - 1));
        // A ball's lining is put down first, and its core then goes into that.
        let is_host = |voxel: Block| feature.inside.contains(&voxel) || feature.spec.lining > 0.0 && voxel == feature.trunk;
        for part in parts {
            let [low, high] = part.solid.bounds();
            if high.y < bottom || low.y > top {
                continue;
            }
            let (xs, zs) = (grid.between(0, low.x, high.x), grid.between(2, low.z, high.z));
            for y in grid.between(1, low.y, high.y) {
                let (block, wet) = if part.block == Block::AIR { grid.hollow(y) } else { (part.block, &[][..]) };
                for z in zs.clone() {
                    for x in xs.clone() {
                        let point = DVec3::new(grid.centre(0, x), grid.centre(1, y), grid.centre(2, z));
                        if !part.solid.holds(point) {
                            continue;
                        }
                        let column = z * grid.width + x;
                        let voxel = &mut voxels[y * grid.area() + column];
                        let gives_way = match part.over {
                            _ if !feature.inside.is_empty() => is_host(*voxel),
                            Over::Clear => voxel.is_clear(),
                            Over::Soft => !voxel.is_opaque(),
                            Over::All => true,
                        };
                        if gives_way && wet.get(column).is_none_or(|&wet| (point.y as f32) < wet) {
                            *voxel = block;
                        }
                    }
                }
            }
        }
    }
}
