//! A recipe's fields and height layers, read at a set of points.

use std::{cell::OnceCell, sync::Arc};

use crate::{
    field::{Noise, Points, finest_frequency, smoothstep},
    recipe::Blend,
    simd::simd,
    terrain::compiled::{CompiledLayer, CompiledRecipe, FieldId, Mask},
};

/// The fields at a set of points, each sampled when it is first asked for.
pub struct Readings<'a> {
    pub compiled: &'a CompiledRecipe,
    pub points: Points<'a>,
    pub voxel_size: f64,
    pub finest: f64,
    fields: &'a [Arc<Noise>],
    values: Vec<OnceCell<Vec<f64>>>,
}

impl<'a> Readings<'a> {
    pub fn new(compiled: &'a CompiledRecipe, x: &'a [f64], z: &'a [f64], voxel_size: f64) -> Self {
        let values = vec![OnceCell::new(); compiled.fields.len()];
        let finest = finest_frequency(voxel_size);
        Self { compiled, points: Points { x, y: &[], z }, voxel_size, finest, fields: &compiled.fields, values }
    }

    /// For places in the space that erosion works in, where the ground's height is read. With no erosion that is the
    /// world's own.
    pub fn of_guide(compiled: &'a CompiledRecipe, x: &'a [f64], z: &'a [f64], voxel_size: f64) -> Self {
        Self { fields: &compiled.guide_fields, ..Self::new(compiled, x, z, voxel_size) }
    }

    pub fn filled(&self, value: f64) -> Vec<f64> {
        vec![value; self.points.x.len()]
    }

    pub fn field(&self, field: FieldId) -> &[f64] {
        self.values[field].get_or_init(|| {
            let mut values = self.filled(0.0);
            self.fields[field].sample(self.points, self.finest, &mut values);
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

    /// `base` plus some height layers.
    pub fn sum(&self, base: f64, layers: &[CompiledLayer]) -> Vec<f64> {
        let mut sum = self.filled(base);
        for layer in layers {
            if let Some(strength) = self.strength(&layer.mask) {
                self.lay(layer, base, strength, &mut sum);
            }
        }
        sum
    }

    /// Puts one layer on some heights. A layer that does not add is measured from `base`.
    pub fn lay(&self, layer: &CompiledLayer, base: f64, mut strength: Vec<f64>, heights: &mut [f64]) {
        let spec = &layer.spec;
        limit_to(spec.height, spec.fade, heights, &mut strength);
        let mut shaped = self.filled(0.0);
        layer.curve.map(self.field(layer.field), &mut shaped);
        let wanted: fn(f64, f64) -> f64 = match spec.blend {
            Blend::Add => return add_product(heights, &shaped, &strength, spec.amplitude),
            Blend::Max => f64::max,
            Blend::Min => f64::min,
            Blend::Replace => |_, own| own,
        };
        for ((height, shaped), strength) in heights.iter_mut().zip(shaped).zip(strength) {
            *height += (wanted(*height, base + shaped * spec.amplitude) - *height) * strength;
        }
    }

    /// The height before biomes and rivers.
    pub fn altitude(&self) -> Vec<f64> {
        self.compiled.recipe.ground.map_or_else(|| self.filled(0.0), |ground| self.sum(ground, &self.compiled.layers))
    }
}

/// Has a strength fade to 0 as its point's value leaves a span by `fade`.
pub fn limit_to(span: Option<(f64, f64)>, fade: f64, values: &[f64], strength: &mut [f64]) {
    let Some((low, high)) = span else { return };
    for (strength, value) in strength.iter_mut().zip(values) {
        *strength *= smoothstep(1.0 - (low - value).max(value - high) / fade);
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

    pub fn add_product(sum: &mut [f64], a: &[f64], b: &[f64], factor: f64) {
        for ((sum, a), b) in sum.iter_mut().zip(a).zip(b) {
            *sum += a * b * factor;
        }
    }
}
