//! Heat and moisture column by column, and the biomes that follow them.

use glam::DVec2;

use super::{readings::Readings, regions::Blend};
use crate::{
    field::extremes,
    recipe::{Biome, Layout, Regions},
    simd::simd,
    terrain::compiled::{Claim, CompiledRecipe},
};

/// What heat, moisture and altitude count for: 400 blocks are as much as 1 of the others.
const SCALES: [f64; 3] = [1.0, 1.0, 1.0 / 400.0];
/// A `blend` of 1 is this much heat or moisture.
const BLEND_SCALE: f64 = 0.4;
/// How well any climate suits a biome that asks for none: a little better than the edge of what suits another.
const INDIFFERENT: f64 = 0.01;

/// Where biomes have shares, a biome suits a climate less by this much times the square of its distance from the
/// biome's own. That settles which of two gets a climate that lies equally far outside both.
const HOMING: f64 = 0.12;

pub struct Climate {
    pub heat: Vec<f64>,
    pub moisture: Vec<f64>,
}

impl Claim {
    pub fn adjustment(self, heat: f64, moisture: f64) -> f64 {
        self.bias - HOMING * self.home.distance_squared(DVec2::new(heat, moisture))
    }
}

impl Readings<'_> {
    /// The heat and the moisture that the recipe's fields and dials give.
    pub fn climate_at_sea_level(&self) -> [Vec<f64>; 2] {
        let recipe = &self.compiled.recipe;
        [(&recipe.regions.heat, recipe.dials.warmth), (&recipe.regions.moisture, recipe.dials.wetness)].map(
            |(name, dial)| {
                let Some(field) = recipe.field_index(name) else { return self.filled(dial) };
                self.field(field).iter().map(|value| value + dial).collect()
            },
        )
    }

    /// The climate of ground at some heights. Laid out in cells, it is that of the two fields alone.
    pub fn climate(&self, height: &[f64]) -> Climate {
        let recipe = &self.compiled.recipe;
        let [heat, moisture] = self.climate_at_sea_level();
        let mut climate = Climate { heat, moisture };
        if recipe.regions.layout == Layout::Climate {
            let sea = recipe.sea_level.unwrap_or(0.0);
            let per_block = recipe.regions.cooling / 1000.0;
            for (heat, height) in climate.heat.iter_mut().zip(height) {
                *heat = (*heat - (height - sea).max(0.0) * per_block).max(-4.0);
            }
        }
        climate
    }

    /// Adds what varies from spot to spot: the damp beside water, and the mixing of borders.
    pub fn localise(&self, climate: &mut Climate, shore: Option<&[f64]>) {
        let spec = &self.compiled.recipe.regions;
        let mut spots = self.filled(0.0);
        self.compiled.regions.mixing.sample(self.points, self.finest, &mut spots);
        vary(climate, spec, shore.unwrap_or_default(), &spots);
    }

    /// Gives each point the biome whose spans it lies deepest in, or else nearest to.
    pub fn blend_by_climate(&self, climate: &Climate, altitude: &[f64]) -> Blend {
        let compiled = self.compiled;
        let count = altitude.len();
        let mut blend = Blend { biome: vec![0; count], weights: vec![Vec::new(); compiled.biomes.len()] };
        let width = compiled.recipe.regions.blend * BLEND_SCALE;
        let claims = compiled.claims();
        let live = if claims.is_empty() {
            contenders(compiled, [&climate.heat[..], &climate.moisture, altitude].map(extremes), width)
        } else {
            compiled.regions.live.clone()
        };
        let mut best = vec![f64::MIN; count];
        let mut fits = vec![0.0; count * live.len()];
        for (&index, fits) in live.iter().zip(fits.chunks_exact_mut(count.max(1))) {
            fit(&compiled.recipe.biomes[usize::from(index)], [&climate.heat, &climate.moisture, altitude], fits);
            if let Some(claim) = claims.get(usize::from(index)) {
                for ((fit, &heat), &moisture) in fits.iter_mut().zip(&climate.heat).zip(&climate.moisture) {
                    *fit += claim.adjustment(heat, moisture);
                }
            }
            keep_best(fits, index, &mut best, &mut blend.biome);
        }
        let mut totals = vec![0.0; count];
        for (&index, fits) in live.iter().zip(fits.chunks_exact_mut(count.max(1))) {
            if to_weights(fits, &best, width, &mut totals) {
                blend.weights[usize::from(index)] = fits.to_vec();
            }
        }
        blend.weights.iter_mut().for_each(|weights| divide(weights, &totals));
        blend
    }
}

/// The biomes that may come within `width` of the best fit, somewhere between some extremes of climate.
fn contenders(compiled: &CompiledRecipe, extremes: [[f64; 2]; 3], width: f64) -> Vec<u8> {
    // A fit only rises with the distance from each end of each span, so the extremes bound it.
    let bound = |index: u8, from_low: usize| {
        let biome = &compiled.recipe.biomes[usize::from(index)];
        let spans = biome.spans().into_iter().zip(extremes).zip(SCALES);
        let inside = spans.filter_map(|((span, ends), scale)| {
            span.map(|(low, high)| (ends[from_low] - low).min(high - ends[1 - from_low]) * scale)
        });
        weighted(biome, inside.reduce(f64::min).unwrap_or(INDIFFERENT))
    };
    let live = compiled.regions.live.iter().copied();
    let sure = live.clone().map(|index| bound(index, 0)).fold(f64::MIN, f64::max);
    live.filter(|&index| bound(index, 1) > sure - 1.001 * width).collect()
}

#[inline(always)]
fn weighted(biome: &Biome, fit: f64) -> f64 {
    if fit > 0.0 { fit * (2.0 * biome.weight / (1.0 + biome.weight)) } else { fit }
}

simd! {
    fn vary(climate: &mut Climate, spec: &Regions, shore: &[f64], spots: &[f64]) {
        let within = spec.watered_within;
        let watering = spec.watering;
        let mixing = spec.mixing;
        for (moisture, shore) in climate.moisture.iter_mut().zip(shore) {
            let distance = shore / within;
            *moisture += watering / (1.0 + 3.0 * distance * distance);
        }
        for ((heat, moisture), spot) in climate.heat.iter_mut().zip(&mut climate.moisture).zip(spots) {
            *heat = (*heat + spot * mixing).clamp(-4.0, 4.0);
            *moisture = (*moisture + spot * mixing).clamp(-4.0, 4.0);
        }
    }

    /// How far inside a biome's spans each climate is; negative outside.
    pub fn fit(biome: &Biome, climate: [&[f64]; 3], fits: &mut [f64]) {
        let spans = biome.spans();
        if spans == [None; 3] {
            return fits.fill(weighted(biome, INDIFFERENT));
        }
        let lower = |a: f64, b: f64| if b < a { b } else { a };
        let [heats, moistures, altitudes] = spans.map(|span| span.unwrap_or((f64::NEG_INFINITY, f64::INFINITY)));
        let inside = |(low, high): (f64, f64), value: f64| lower(high - value, value - low);
        let gain = weighted(biome, 1.0);
        for (((fit, &heat), &moisture), &altitude) in fits.iter_mut().zip(climate[0]).zip(climate[1]).zip(climate[2]) {
            let by_weather = lower(inside(heats, heat) * SCALES[0], inside(moistures, moisture) * SCALES[1]);
            let least = lower(by_weather, inside(altitudes, altitude) * SCALES[2]);
            *fit = least * if least > 0.0 { gain } else { 1.0 };
        }
    }

    fn divide(weights: &mut [f64], totals: &[f64]) {
        weights.iter_mut().zip(totals).for_each(|(weight, total)| *weight /= total);
    }

    fn keep_best(fits: &[f64], biome: u8, best: &mut [f64], biomes: &mut [u8]) {
        for ((&fit, best), own) in fits.iter().zip(best).zip(biomes) {
            *own = if fit > *best { biome } else { *own };
            *best = if fit > *best { fit } else { *best };
        }
    }

    /// A biome's weight falls to 0 as it fits `width` worse than the best. Returns whether any is above 0.
    fn to_weights(fits: &mut [f64], best: &[f64], width: f64, totals: &mut [f64]) -> bool {
        let per_width = 1.0 / width;
        let mut any = false;
        for ((fit, best), total) in fits.iter_mut().zip(best).zip(totals) {
            let nearness = 1.0 - (best - *fit) * per_width;
            *fit = if nearness > 0.0 { nearness * nearness } else { 0.0 };
            *total += *fit;
            any |= nearness > 0.0;
        }
        any
    }
}
