//! The height of the ground at any points: layers, then biomes, then rivers.

use std::cell::OnceCell;

use super::{
    plan::{FieldId, Layer, Mask, Plan, River},
    regions::Blend,
};
use crate::{
    field::{Points, finest_frequency, smoothstep},
    simd::simd,
};

/// The height of a world that has no ground. It is finite, so that slopes are 0 rather than NaN.
pub const NO_GROUND: f64 = -1e12;
/// No ground lies further than this from height 0, however steep a curve's ends.
const HIGHEST: f64 = 1_048_576.0;
/// The height of a river's banks, as a share of its depth.
const BANK_HEIGHT: f64 = 0.35;

/// The fields at a set of points, each sampled when it is first asked for.
pub struct Readings<'a> {
    pub plan: &'a Plan,
    pub points: Points<'a>,
    pub finest: f64,
    values: Vec<OnceCell<Vec<f64>>>,
}

impl<'a> Readings<'a> {
    pub fn new(plan: &'a Plan, x: &'a [f64], z: &'a [f64], voxel_size: f64) -> Self {
        let values = vec![OnceCell::new(); plan.fields.len()];
        Self { plan, points: Points { x, y: &[], z }, finest: finest_frequency(voxel_size), values }
    }

    pub fn filled(&self, value: f64) -> Vec<f64> {
        vec![value; self.points.x.len()]
    }

    pub fn field(&self, field: FieldId) -> &[f64] {
        self.values[field].get_or_init(|| {
            let mut values = self.filled(0.0);
            self.plan.fields[field].sample(self.points, self.finest, &mut values);
            values
        })
    }

    /// A mask's strength at each point, or nothing if it is 0 at all of them.
    pub fn strength(&self, mask: &Mask) -> Option<Vec<f64>> {
        let mut strength = self.filled(1.0);
        let Some((field, curve)) = mask else { return Some(strength) };
        curve.map(self.field(*field), &mut strength);
        clamp_strength(&mut strength).then_some(strength)
    }

    fn sum(&self, base: f64, layers: &[Layer]) -> Vec<f64> {
        let (mut sum, mut shaped) = (self.filled(base), self.filled(0.0));
        for layer in layers {
            if let Some(strength) = self.strength(&layer.mask) {
                layer.curve.map(self.field(layer.field), &mut shaped);
                add_product(&mut sum, &shaped, &strength, layer.amplitude);
            }
        }
        sum
    }

    /// The height before biomes and rivers.
    pub fn altitude(&self) -> Vec<f64> {
        self.plan.recipe.ground.map_or_else(|| self.filled(0.0), |ground| self.sum(ground, &self.plan.layers))
    }

    /// The height of the ground, in blocks.
    pub fn height(&self, blend: &Blend) -> Vec<f64> {
        if self.plan.recipe.ground.is_none() {
            return self.filled(NO_GROUND);
        }
        let mut height = self.altitude();
        for (biome, weights) in self.plan.biomes.iter().zip(&blend.weights).filter(|(_, weights)| !weights.is_empty()) {
            add_product(&mut height, &self.sum(biome.lift, &biome.layers), weights, 1.0);
        }
        let mut course = self.filled(0.0);
        for river in &self.plan.rivers {
            // A course with no octave left would be 0, and so a river, everywhere.
            if river.course.shape.frequency <= self.finest && river.course.shape.octaves > 0 {
                river.course.sample(self.points, self.finest, &mut course);
                cut_valley(river, self.plan.recipe.sea_level.unwrap_or(0.0), &course, &mut height);
            }
        }
        height.iter_mut().for_each(|height| *height = height.clamp(-HIGHEST, HIGHEST));
        height
    }
}

simd! {
    /// Returns whether any strength is above 0.
    fn clamp_strength(strength: &mut [f64]) -> bool {
        let mut any = false;
        for strength in strength {
            *strength = strength.clamp(0.0, 1.0);
            any |= *strength > 0.0;
        }
        any
    }

    fn add_product(sum: &mut [f64], a: &[f64], b: &[f64], factor: f64) {
        for ((sum, a), b) in sum.iter_mut().zip(a).zip(b) {
            *sum += a * b * factor;
        }
    }

    fn cut_valley(river: &River, sea: f64, course: &[f64], height: &mut [f64]) {
        let spec = &river.spec;
        // A field crosses 0 at about 1.5 times its frequency, which turns its value into a distance.
        let blocks = 1.0 / (1.5 * river.course.shape.frequency);
        let (half, up_to) = (spec.width / 2.0, spec.up_to.unwrap_or(f64::INFINITY));
        let (per_half, per_valley, per_up_to) = (1.0 / half, 1.0 / spec.valley, 1.0 / up_to);
        for (height, course) in height.iter_mut().zip(course) {
            let (above, distance) = (*height - sea, course.abs() * blocks);
            // In high land the bed climbs half as fast again as the land, until it has caught up.
            let bed = (1.5 * above - 0.5 * up_to).min(above).max(0.0);
            let (across, depth) = (distance * per_half, spec.depth * (1.0 - bed * per_up_to).max(0.0));
            // The bank climbs out of the water at once, and the valley's floor begins at its top.
            let lip = (bed + depth * BANK_HEIGHT * smoothstep((across - 1.0) * 2.0)).min(above);
            let bank = lip + (above - lip) * smoothstep((distance - half) * per_valley);
            let cut = if across < 1.0 { bed + depth * (across * across - 1.0) } else { bank };
            *height = if cut < above { sea + cut } else { *height };
        }
    }
}
