//! A recipe's fields and height layers, read at a set of points.

use std::cell::OnceCell;

use crate::{
    field::{Points, finest_frequency},
    simd::simd,
    terrain::compiled::{CompiledLayer, CompiledRecipe, FieldId, Mask},
};

/// The fields at a set of points, each sampled when it is first asked for.
pub struct Readings<'a> {
    pub compiled: &'a CompiledRecipe,
    pub points: Points<'a>,
    pub voxel_size: f64,
    pub finest: f64,
    values: Vec<OnceCell<Vec<f64>>>,
}

impl<'a> Readings<'a> {
    pub fn new(compiled: &'a CompiledRecipe, x: &'a [f64], z: &'a [f64], voxel_size: f64) -> Self {
        let values = vec![OnceCell::new(); compiled.fields.len()];
        Self { compiled, points: Points { x, y: &[], z }, voxel_size, finest: finest_frequency(voxel_size), values }
    }

    pub fn filled(&self, value: f64) -> Vec<f64> {
        vec![value; self.points.x.len()]
    }

    pub fn field(&self, field: FieldId) -> &[f64] {
        self.values[field].get_or_init(|| {
            let mut values = self.filled(0.0);
            self.compiled.fields[field].sample(self.points, self.finest, &mut values);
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
        let mut shaped = self.filled(0.0);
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
        self.compiled.recipe.ground.map_or_else(|| self.filled(0.0), |ground| self.sum(ground, &self.compiled.layers))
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
