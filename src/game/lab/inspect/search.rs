//! Finding the nearest place that has a biome, or where a height layer applies.

use bevy::math::DVec2;

use crate::{
    field::{Curve, Points},
    recipe::{Layer, Recipe},
    terrain::Generator,
    voxel::{Level, WORLD_REACH},
};

/// A search goes out this many steps: first of a quarter of a region, then of a whole one.
pub const RINGS: i64 = 96;
/// A search for a mask takes this many steps to one wave of its field.
const STEPS_PER_WAVE: f64 = 32.0;
/// A layer applies where its mask has this share of the most that it has anywhere in the search.
const STRONG: f64 = 0.8;

/// The nearest place well inside a biome, on dry land if it has any.
pub fn nearest_biome(generator: &Generator, biome: usize, from: DVec2) -> Option<DVec2> {
    let (recipe, mut wet) = (generator.recipe(), None);
    let survey = |places: &[DVec2], level: Level| {
        let (x, z): (Vec<_>, Vec<_>) = places.iter().map(|at| (at.x, at.y)).unzip();
        generator.survey(level, &x, &z)
    };
    let is_amid = |at: DVec2, level: Level| {
        let around = [DVec2::ZERO, DVec2::X, DVec2::NEG_X, DVec2::Y, DVec2::NEG_Y]
            .map(|way| at + way * recipe.regions.size / 8.0);
        let found = survey(&around, level);
        found.water[0].is_infinite() && found.biome.iter().all(|&found| usize::from(found) == biome)
    };
    let rings = (0..RINGS).map(|ring| (ring, 0.25)).chain((RINGS / 4..=RINGS).map(|ring| (ring, 1.0)));
    for (ring, step) in rings {
        let places: Vec<_> = ring_around(recipe, from, ring, step * recipe.regions.size).collect();
        if places.is_empty() {
            continue;
        }
        let level = generator.survey_level(4.0 * step * recipe.regions.size);
        let found = survey(&places, level);
        for (_, &at) in places.iter().enumerate().filter(|(index, _)| usize::from(found.biome[*index]) == biome) {
            if is_amid(at, level) && is_amid(at, Level::BLOCK) {
                return Some(at);
            }
            wet = wet.or(Some(at));
        }
    }
    wet
}

/// Places about `step` blocks apart and `ring` steps from `middle`, as far as they are in the world.
fn ring_around(recipe: &Recipe, middle: DVec2, ring: i64, step: f64) -> impl Iterator<Item = DVec2> {
    let (radius, count) = (ring as f64 * step, (ring * 6).max(1));
    let within = |span: Option<(f64, f64)>, at: f64| span.is_none_or(|(low, high)| (low..=high).contains(&at));
    let turns = (0..count).map(move |index| index as f64 / count as f64 * std::f64::consts::TAU);
    turns.map(move |turn| middle + DVec2::from_angle(turn) * radius).filter(move |at| {
        within(recipe.bounds.x, at.x) && within(recipe.bounds.z, at.y) && at.abs().max_element() < WORLD_REACH
    })
}

/// The nearest place where a layer's mask lets most of it through, on dry land if there is any.
pub fn nearest_strong(generator: &Generator, layer: &Layer, from: DVec2) -> Option<DVec2> {
    let (recipe, curve) = (generator.recipe(), Curve::new(&layer.mask_curve));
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
