//! Balls, which lie anywhere in space and not only on the ground.

use std::ops::RangeInclusive;

use glam::DVec2;

use super::{
    build,
    builder::{FeatureBuilder, Rooted},
    scatter::{Candidate, biomes_at},
    solid::FeaturePart,
};
use crate::{
    terrain::{
        columns::Grid,
        compiled::{BiomeSet, CompiledFeature, CompiledRecipe, within},
    },
    voxel::Block,
};

impl CompiledFeature {
    /// The heights that its balls can reach, if it is made of balls.
    pub fn ball_span(&self) -> Option<[f64; 2]> {
        let (low, high) = self.spec.height.unwrap_or((f64::NEG_INFINITY, f64::INFINITY));
        self.is_balls().then_some([low - self.reach(), high + self.reach()])
    }

    /// Whether it can put blocks in open space.
    pub fn adds(&self) -> bool {
        (self.block != Block::AIR || self.spec.lining > 0.0 || self.mix.iter().any(|&it| it != Block::AIR))
            && (self.inside.is_empty() || self.inside.iter().any(|block| !block.is_solid()))
    }

    /// Whether any of its balls can touch `grid`.
    pub fn has_balls_in(&self, grid: &Grid<'_>) -> bool {
        // Balls smaller than a voxel still count where a voxel's centre is inside one, which keeps their share of
        // the volume. That would be noise from afar, and would swap whole blocks for their interiors.
        let is_sampled = grid.skin.is_none() && self.spec.chop >= 0 && self.inside.is_empty();
        self.ball_span().is_some_and(|[low, high]| !grid.between(1, low, high).is_empty())
            && (is_sampled || self.is_visible(grid.voxel_size))
    }
}

/// The parts of the balls of one feature that touch `grid`.
pub fn balls(grid: &Grid<'_>, feature: &CompiledFeature) -> Vec<FeaturePart> {
    let mut candidates = Vec::new();
    let mut parts = Vec::new();
    let counts = [grid.width, grid.layers, grid.width];
    let mut gather = |low: [usize; 3], high: [usize; 3]| {
        let cells = [0, 1, 2].map(|axis| feature.cells(grid.centre(axis, low[axis]), grid.centre(axis, high[axis])));
        feature.candidates(cells, |ball| {
            let touches =
                |axis: usize| !grid.between(axis, ball.at[axis] - ball.size, ball.at[axis] + ball.size).is_empty();
            if within(feature.spec.height, ball.at.y) && (0..3).all(touches) {
                candidates.push(ball);
            }
        });
    };
    if grid.voxel_size > 3.0 * feature.spec.cell_width() {
        // Most cells lie between the voxels' centres.
        for index in 0..grid.area() * grid.layers {
            let voxel = [index % grid.width, index / grid.area(), index / grid.width % grid.width];
            gather(voxel, voxel);
        }
    } else {
        gather([0; 3], counts.map(|count| count - 1));
    }
    for ball in chosen(grid.compiled, feature, 0, candidates) {
        build(feature, ball, grid.voxel_size, FeatureBuilder::EVERYWHERE, &mut parts);
    }
    parts
}

/// The balls in some cells of the feature of that index.
pub fn balls_around(compiled: &CompiledRecipe, index: usize, cells: [RangeInclusive<i64>; 3]) -> Vec<Rooted> {
    let feature = &compiled.features[index];
    let mut candidates = Vec::new();
    feature.candidates(cells, |ball| candidates.extend(within(feature.spec.height, ball.at.y).then_some(ball)));
    chosen(compiled, feature, index, candidates)
}

/// The candidates that the feature's field and biomes allow.
fn chosen(
    compiled: &CompiledRecipe,
    feature: &CompiledFeature,
    index: usize,
    mut candidates: Vec<Candidate>,
) -> Vec<Rooted> {
    feature.thin(compiled, &mut candidates);
    if feature.biomes != BiomeSet::ALL {
        // Balls may be strewn over all of a far chunk, so their biome is that of the land before erosion.
        let mut biomes =
            biomes_at(compiled, candidates.iter(), feature.own_voxel, |at| at.guide_blend().biome).into_iter();
        candidates.retain(|_| biomes.next().is_some_and(|biome| feature.biomes.has(biome)));
    }
    let rooted = |Candidate { at, size, dice, .. }| Rooted { feature: index, root: at, size, dice, rise: DVec2::ZERO };
    candidates.into_iter().map(rooted).collect()
}
