//! The pass that puts trees, plants, boulders and balls into the voxels.

use glam::DVec3;

use super::{
    figures::{Figure, Over, Part},
    grid::Grid,
    harvest::{Candidate, biomes_at},
    plan::{BiomeSet, Feature, within},
};
use crate::{recipe::Shape, simd::simd, voxel::Block};

impl Feature {
    /// The heights that its balls can reach, if it is made of balls.
    pub fn ball_span(&self) -> Option<[f64; 2]> {
        let (low, high) = self.spec.height.unwrap_or((f64::NEG_INFINITY, f64::INFINITY));
        (self.spec.shape == Shape::Ball).then_some([low - self.reach(), high + self.reach()])
    }

    /// Whether it can put blocks in open space.
    pub fn adds(&self) -> bool {
        (self.block != Block::AIR || self.spec.lining > 0.0)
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

/// `rooted` has the parts that stand on the ground, for each feature.
pub fn apply(grid: &Grid<'_>, rooted: &[Vec<Part>], voxels: &mut [Block]) {
    for (feature, rooted) in grid.plan.features.iter().zip(rooted) {
        let has_balls = feature.has_balls_in(grid);
        if (!has_balls && rooted.is_empty()) || !(feature.inside.is_empty() || holds_any(voxels, &feature.inside)) {
            continue;
        }
        if has_balls {
            stamp(grid, feature, &balls(grid, feature), voxels);
        } else {
            stamp(grid, feature, rooted, voxels);
        }
    }
}

fn balls(grid: &Grid<'_>, feature: &Feature) -> Vec<Part> {
    let (mut candidates, mut parts) = (Vec::new(), Vec::new());
    let counts = [grid.width, grid.layers, grid.width];
    let mut harvest = |low: [usize; 3], high: [usize; 3]| {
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
            harvest(voxel, voxel);
        }
    } else {
        harvest([0; 3], counts.map(|count| count - 1));
    }
    feature.thin(grid.plan, &mut candidates);
    if feature.biomes != BiomeSet::ALL {
        let mut biomes = biomes_at(grid.plan, candidates.iter(), feature.own_voxel()).into_iter();
        candidates.retain(|_| biomes.next().is_some_and(|biome| feature.biomes.has(biome)));
    }
    for Candidate { at, size, dice, .. } in candidates {
        Figure { feature, root: at, size, dice, voxel_size: grid.voxel_size, parts: &mut parts }.build();
    }
    parts
}

simd! {
    fn holds_any(voxels: &[Block], blocks: &[Block]) -> bool {
        blocks.iter().any(|&block| voxels.iter().fold(false, |any, &voxel| any | (voxel == block)))
    }

    fn stamp<'a>(grid: &Grid<'a>, feature: &Feature, parts: &[Part], voxels: &mut [Block]) {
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
