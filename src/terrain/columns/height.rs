//! The height of the ground at any points: layers, biomes, plain rivers, the `mountains` dial and paint.

use glam::DVec2;

use super::{
    readings::{Readings, add_product},
    regions::Blend,
};
use crate::{
    field::{area_of, smoothstep},
    simd::simd,
    terrain::compiled::{CompiledRecipe, CompiledRiver},
};

/// The height of a world that has no ground. It is finite, so that slopes are 0 rather than NaN.
const NO_GROUND: f64 = -1e12;
/// No ground lies further than this from height 0, however steep a curve's ends.
const HIGHEST: f64 = 1_048_576.0;
/// The height of a river's banks, as a share of its depth.
const BANK_HEIGHT: f64 = 0.35;

impl Readings<'_> {
    /// The height of the ground before landforms and erosion, in blocks.
    pub fn relief(&self, blend: &Blend) -> Vec<f64> {
        if self.compiled.recipe.ground.is_none() {
            return self.filled(NO_GROUND);
        }
        let mut height = self.altitude();
        for (biome, weights) in
            self.compiled.biomes.iter().zip(&blend.weights).filter(|(_, weights)| !weights.is_empty())
        {
            add_product(&mut height, &self.sum(biome.lift, &biome.layers), weights, 1.0);
        }
        let mut course = self.filled(0.0);
        for river in &self.compiled.rivers {
            // A course with no octave left would be 0, and so a river, everywhere.
            if river.course.shape.frequency <= self.finest && river.course.shape.octaves > 0 {
                river.course.sample(self.points, self.finest, &mut course);
                cut_valley(river, self.compiled.recipe.sea_level.unwrap_or(0.0), &course, &mut height);
            }
        }
        if self.compiled.recipe.dials.mountains != 1.0 {
            for height in &mut height {
                *height = self.compiled.lifted(*height);
            }
        }
        if !self.compiled.height_paint.is_empty() {
            let area = area_of(self.points);
            for (index, added) in self.compiled.height_paint.iter().flat_map(|it| it.on(self.points, area, DVec2::ZERO))
            {
                height[index] += added;
            }
        }
        height.iter_mut().for_each(|height| *height = height.clamp(-HIGHEST, HIGHEST));
        height
    }
}

impl CompiledRecipe {
    /// A height after the `mountains` dial, which leaves the sea's bed where it is.
    pub fn lifted(&self, height: f64) -> f64 {
        let base = self.recipe.sea_level.map(|sea| sea.min(height)).or(self.recipe.ground).unwrap_or(0.0);
        base + (height - base) * self.recipe.dials.mountains
    }
}

simd! {
    fn cut_valley(river: &CompiledRiver, sea: f64, course: &[f64], height: &mut [f64]) {
        let spec = &river.spec;
        // A field crosses 0 at about 1.5 times its frequency, which turns its value into a distance.
        let blocks = 1.0 / (1.5 * river.course.shape.frequency);
        let half = spec.width / 2.0;
        let up_to = spec.up_to.unwrap_or(f64::INFINITY);
        let per_half = 1.0 / half;
        let per_valley = 1.0 / spec.valley;
        let per_up_to = 1.0 / up_to;
        for (height, course) in height.iter_mut().zip(course) {
            let above = *height - sea;
            let distance = course.abs() * blocks;
            // In high land the bed climbs half as fast again as the land, until it has caught up.
            let bed = (1.5 * above - 0.5 * up_to).min(above).max(0.0);
            let across = distance * per_half;
            let depth = spec.depth * (1.0 - bed * per_up_to).max(0.0);
            // The bank climbs out of the water at once, and the valley's floor begins at its top.
            let lip = (bed + depth * BANK_HEIGHT * smoothstep((across - 1.0) * 2.0)).min(above);
            let bank = lip + (above - lip) * smoothstep((distance - half) * per_valley);
            let cut = if across < 1.0 { bed + depth * (across * across - 1.0) } else { bank };
            *height = if cut < above { sea + cut } else { *height };
        }
    }
}
