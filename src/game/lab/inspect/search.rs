//! Finding the nearest place where a height layer applies.

use bevy::math::DVec2;

use crate::{
    field::{Curve, Points},
    recipe::Layer,
    terrain::{Generator, RINGS, ring_around},
    voxel::Level,
};

/// A search for a mask takes this many steps to one wave of its field.
const STEPS_PER_WAVE: f64 = 32.0;
/// A layer applies where its mask has this share of the most that it has anywhere in the search.
const STRONG: f64 = 0.8;

/// The nearest place where a layer's mask lets most of it through, on dry land if there is any.
pub fn nearest_strong(generator: &Generator, layer: &Layer, from: DVec2) -> Option<DVec2> {
    let recipe = generator.recipe();
    let curve = Curve::new(&layer.mask_curve);
    let mask = recipe.field_index(&layer.mask)?;
    let widths = [recipe.bounds.x, recipe.bounds.z].into_iter().flatten().map(|(low, high)| high - low);
    let step = widths.fold(1.0 / recipe.fields[mask].frequency, f64::min) / STEPS_PER_WAVE;
    let places = (0..=RINGS).flat_map(|ring| ring_around(recipe, from, ring, step));
    let (x, z): (Vec<_>, Vec<_>) = places.map(|at| (at.x, at.y)).unzip();
    if x.is_empty() {
        return None;
    }
    let values = generator.field(mask, Level::BLOCK, Points { x: &x, y: &[], z: &z });
    let strength = |index: usize| curve.at(values[index]).clamp(0.0, 1.0);
    let most = (0..x.len()).map(strength).reduce(f64::max).filter(|most| *most > 0.0)?;
    let mut strong = (0..x.len()).filter(|&index| strength(index) >= STRONG * most).map(|i| DVec2::new(x[i], z[i]));
    let is_dry = |at: &DVec2| generator.survey(generator.survey_level(step), &[at.x], &[at.y]).water[0].is_infinite();
    strong.clone().find(is_dry).or_else(|| strong.next())
}
