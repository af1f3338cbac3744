//! Where a new player starts: on open, dry ground, looking at the best view near the origin.

use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;

use super::{
    Generator,
    columns::centres,
    compiled::within,
    generator::Survey,
    vista::{Lookout, SUN_BEHIND, vistas},
};
use crate::{
    field::Seed,
    recipe::Shape,
    voxel::{Block, Chunk, ChunkKey, Level, VoxelPos, WorldPos},
};

/// The land is judged on a square of this many points a side.
const LOOKOUTS: usize = 56;
/// How many of those points a view reaches across.
const VIEW: i64 = 18;
const MOST_TRIES: usize = 160;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spawn {
    pub feet: WorldPos,
    /// In degrees: 0 faces −Z and 90 faces +X.
    pub yaw: f64,
    /// In degrees above the horizon.
    pub pitch: f64,
    /// Set if the world has no ground near.
    pub flying: bool,
}

/// The real voxels, for checking a place.
struct Probe<'a> {
    generator: &'a Generator,
    chunks: FxHashMap<ChunkKey, Chunk>,
}

impl Generator {
    pub(crate) fn spawn(&self) -> Spawn {
        let start = &self.recipe().start;
        if start.enabled {
            return Spawn { feet: WorldPos(start.at.into()), yaw: start.yaw, pitch: start.pitch, flying: start.flying };
        }
        let mut probe = Probe { generator: self, chunks: FxHashMap::default() };
        let bounds = &self.recipe().bounds;
        let [x, y, z] = [bounds.x, bounds.y, bounds.z].map(|span| span.map_or(0.0, |(low, high)| (low + high) / 2.0));
        let metre = 1.0 / self.recipe().block_size;
        let mut dice = Seed::of("spawn").dice();
        let drained = self.recipe().area_of_image(&self.recipe().streams.field);
        let middle = drained.map_or(DVec2::new(x, z), |[low, high]| low.midpoint(high));
        let scenic = self.recipe().is_eroded().then(|| vistas(self, middle));
        // Further and further out, in case the middle of the world is sea.
        let plain = [64.0, 256.0, 2048.0, 2.0].into_iter().map(|spacing| self.lookouts(middle, spacing * metre));
        for lookouts in scenic.into_iter().chain(plain) {
            for (tries, lookout) in lookouts.iter().take(MOST_TRIES / 4).enumerate() {
                for step in 0..4 {
                    let near = DVec2::new(dice.between(-8.0, 8.0), dice.between(-8.0, 8.0)) * metre;
                    let at = lookout.at + if step == 0 { DVec2::ZERO } else { near };
                    if let Some(feet) = probe.footing(at).filter(|&feet| tries > 20 || probe.sees(feet, lookout.facing))
                    {
                        #[allow(clippy::disallowed_methods, reason = "where the player looks decides no block")]
                        let yaw = lookout.facing.x.atan2(-lookout.facing.y).to_degrees();
                        return Spawn { feet, yaw, pitch: 0.0, flying: false };
                    }
                }
                probe.chunks.clear();
            }
        }
        let top = self.heights(WorldPos(DVec3::new(x, y, z)).voxel(Level::BLOCK).chunk(Level::BLOCK)).top;
        let start = DVec3::new(x.floor() + 0.5, if top.is_finite() { top.ceil() + 8.0 } else { y }, z.floor() + 0.5);
        let places = (0..64).map(|step| WorldPos(start + DVec3::X * f64::from(step) * 8.0 * metre));
        let feet = places.into_iter().find(|&feet| probe.is_roomy(feet) && probe.sees(feet, DVec2::NEG_Y));
        Spawn { feet: feet.unwrap_or(WorldPos(start)), yaw: 0.0, pitch: 0.0, flying: true }
    }

    /// Dry places `spacing` blocks apart, best first.
    fn lookouts(&self, middle: DVec2, spacing: f64) -> Vec<Lookout> {
        let recipe = self.recipe();
        let half = LOOKOUTS as i64 / 2;
        let [mut x, mut z] = centres(&[[-half, -half]], LOOKOUTS, spacing);
        x.iter_mut().for_each(|x| *x += middle.x - spacing / 2.0);
        z.iter_mut().for_each(|z| *z += middle.y - spacing / 2.0);
        let sea = recipe.sea_height().unwrap_or(f64::MIN);
        let Survey { height: ground, water, .. } = self.survey(self.survey_level(spacing), &x, &z);
        let metres = |column: i64, row: i64| {
            let inside = (0..LOOKOUTS as i64).contains(&column) && (0..LOOKOUTS as i64).contains(&row);
            inside
                .then(|| ground[row as usize * LOOKOUTS + column as usize])
                .map(|h| (h.max(sea) * recipe.block_size, h < sea))
        };
        let lookout = |index: usize| {
            let at = DVec2::new(x[index], z[index]);
            let column = (index % LOOKOUTS) as i64;
            let row = (index / LOOKOUTS) as i64;
            let closeness = -at.distance(middle) / spacing;
            let Some((eye, _)) = metres(column, row).filter(|_| recipe.ground.is_some()) else {
                return Lookout { at, facing: DVec2::NEG_Y, score: closeness };
            };
            // A good view falls away at first, and then shows much: water, and high land behind it.
            let view = |(dx, dz): (i64, i64)| {
                let mut horizon = f64::MIN;
                let mut score = 0.0;
                let mut sees_water = false;
                for (step, (height, is_sea)) in
                    (1..=VIEW).map_while(|i| Some((i, metres(column + dx * i, row + dz * i)?)))
                {
                    let angle = (height - eye - 2.0) / step as f64;
                    if angle > horizon {
                        score += if is_sea { 1.2 } else { 1.0 + ((height - eye) / 60.0).clamp(0.0, 5.0) };
                        horizon = angle;
                        sees_water = sees_water || is_sea;
                    }
                    score += if step <= 2 { ((eye - height) / 3.0).clamp(-10.0, 5.0) } else { 0.0 };
                }
                let facing = DVec2::new(dx as f64, dz as f64).normalize();
                let sunlit = 1.0 + 0.2 * facing.dot(SUN_BEHIND);
                (score * sunlit * if sees_water { 1.4 } else { 1.0 }, facing)
            };
            let views = [(0, -1), (1, -1), (1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1)].map(view);
            let wide = |i: usize| views[i].0 + (views[(i + 1) % 8].0 + views[(i + 7) % 8].0) / 2.0;
            let best = (0..8).rev().max_by(|&a, &b| wide(a).total_cmp(&wide(b))).unwrap_or_default();
            let lofty = (eye - sea.max(0.0) * recipe.block_size - 60.0).max(0.0) / 2.0;
            Lookout { at, facing: views[best].1, score: wide(best) + closeness * 0.3 - lofty }
        };
        let is_dry =
            |index: &usize| recipe.ground.is_none() || ground[*index] > sea + 1.0 && water[*index].is_infinite();
        let is_inside = |index: &usize| within(recipe.bounds.x, x[*index]) && within(recipe.bounds.z, z[*index]);
        let mut lookouts: Vec<_> = (0..ground.len()).filter(is_dry).filter(is_inside).map(lookout).collect();
        lookouts.sort_by(|a, b| b.score.total_cmp(&a.score));
        lookouts
    }
}

impl Probe<'_> {
    fn block(&mut self, at: VoxelPos) -> Block {
        let key = at.chunk(Level::BLOCK);
        self.chunks.entry(key).or_insert_with(|| self.generator.chunk(key)).get(at.index())
    }

    /// The highest block of a column that is not air or a plant.
    fn top(&mut self, x: i64, z: i64) -> Option<(i64, Block)> {
        let heights = self.generator.heights(VoxelPos::new(x, 0, z).chunk(Level::BLOCK));
        let top = Some(heights.top).filter(|top| top - heights.floor < 4096.0)? as i64;
        (heights.floor as i64..=top)
            .rev()
            .map(|y| (y, self.block(VoxelPos::new(x, y, z))))
            .find(|top| !top.1.is_clear())
    }

    /// Where feet would rest, if the ground there is dry, nearly level and under the open sky.
    fn footing(&mut self, at: DVec2) -> Option<WorldPos> {
        let radius = (0.3 / self.generator.recipe().block_size).ceil() as i64;
        let x = at.x.floor() as i64;
        let z = at.y.floor() as i64;
        let is_tree =
            |shape: Shape| shape.branches() || shape.is_simple() && !matches!(shape, Shape::Ball | Shape::Boulder);
        let trees = self.generator.compiled.features.iter().filter(|feature| is_tree(feature.spec.shape));
        let wood: Vec<_> =
            trees.flat_map(|it| [it.block, it.trunk].into_iter().chain(it.wood).chain(it.mix.clone())).collect();
        let is_built_on =
            !self.generator.passes.columns.structures.near(&self.generator.compiled, [at; 2], 1.0).0.is_empty();
        if is_built_on {
            return None;
        }
        let (middle, _) = self.top(x, z)?;
        let mut highest = middle;
        for (dx, dz) in (-radius..=radius).flat_map(|dx| (-radius..=radius).map(move |dz| (dx, dz))) {
            let is_ground =
                |&(y, block): &(i64, Block)| block.is_solid() && !wood.contains(&block) && (y - middle).abs() <= radius;
            let (y, _) = self.top(x + dx, z + dz).filter(is_ground)?;
            // A body narrower than a block stands on that block alone.
            highest = if 0.3 / self.generator.recipe().block_size > 0.5 { highest.max(y) } else { middle };
        }
        Some(WorldPos(DVec3::new(x as f64 + 0.5, (highest + 1) as f64, z as f64 + 0.5)))
    }

    fn is_clear(&mut self, feet: WorldPos, metres: DVec3) -> bool {
        let at = WorldPos(feet.0 + metres / self.generator.recipe().block_size);
        self.block(at.voxel(Level::BLOCK)).is_clear()
    }

    fn is_roomy(&mut self, feet: WorldPos) -> bool {
        (0..27)
            .all(|i| self.is_clear(feet, DVec3::new(f64::from(i % 3 - 1), f64::from(i / 9), f64::from(i / 3 % 3 - 1))))
    }

    /// Whether nothing stands close in front of the eyes.
    fn sees(&mut self, feet: WorldPos, facing: DVec2) -> bool {
        let rays = [-0.3, 0.0, 0.3].map(|spread| facing + facing.perp() * spread);
        // Eroded land offers better places, so its view must be clear at the sides too.
        let sides = [-1.0, -0.6, 0.6, 1.0].map(|spread| facing + facing.perp() * spread);
        let is_clear_beside = !self.generator.recipe().is_eroded()
            || (1..10).map(f64::from).all(|step| {
                sides.iter().all(|ray| self.is_clear(feet, DVec3::new(ray.x * step, 1.7 + step * 0.2, ray.y * step)))
            });
        is_clear_beside
            && (1..30).all(|step| {
                let step = f64::from(step);
                rays.iter().all(|ray| self.is_clear(feet, DVec3::new(ray.x * step, 1.7 + step * 0.08, ray.y * step)))
            })
    }
}
