//! Which soil each column has.

use super::{readings::Readings, topography::Topography};
use crate::{
    field::{Noise, extremes},
    simd::simd,
    terrain::compiled::{BiomeSet, SoilRule, Soils},
};

impl Soils {
    /// The index into [`Self::all`] at each point.
    pub fn choose(&self, readings: &Readings<'_>, land: &Topography, slope: &[f64]) -> Vec<u8> {
        let biomes = &land.blend.biome;
        let height = &land.height;
        let mut soils = biomes.to_vec();
        let mut matches = vec![false; biomes.len()];
        let present = BiomeSet::among(biomes);
        let [lowest, highest] = extremes(height);
        for (soil, rule) in (self.first_rule as u8..).zip(&self.rules) {
            let spec = &rule.spec;
            let wander = if rule.ragged.is_some() { spec.ragged_by * Noise::PEAK } else { 0.0 };
            if spec.height.is_some_and(|(low, high)| highest + wander < low || lowest - wander > high) {
                continue;
            }
            if rule.biomes.meets(present) {
                apply(rule, readings, land, slope, &mut matches);
                soils.iter_mut().zip(&matches).for_each(|(own, &matches)| *own = if matches { soil } else { *own });
            }
        }
        for (soil, cover) in soils.iter_mut().zip(&land.covers) {
            *soil = cover.unwrap_or(*soil);
        }
        soils
    }
}

simd! {
    /// Marks the points that a rule matches.
    fn apply<'a>(rule: &SoilRule, readings: &Readings<'a>, land: &Topography, slope: &[f64], matches: &mut [bool]) {
        let spec = &rule.spec;
        let biomes = &land.blend.biome;
        let height = &land.height[..];
        let any = |matches: &[bool]| matches.iter().fold(false, |any, &matches| any | matches);
        let set = rule.biomes;
        let [low, high] = spec.slope.map_or([f64::NEG_INFINITY, f64::INFINITY], Into::into);
        for ((matches, &biome), &slope) in matches.iter_mut().zip(biomes).zip(slope) {
            *matches = set.has(biome) & (low <= slope) & (slope <= high);
        }
        let watershed = land.watershed.as_ref();
        let climate = land.climate.as_ref();
        // Voxels too wide to show erosion are neither crest nor hollow.
        let is_smooth = watershed.is_none() && readings.compiled.drainage.is_some();
        let hollow = spec.hollow.filter(|&(low, high)| !(is_smooth && low <= 0.0 && 0.0 <= high));
        for (span, values) in [
            (spec.water, watershed.map(|watershed| &watershed.shore)),
            (hollow, watershed.map(|watershed| &watershed.hollow)),
            (spec.heat, climate.map(|climate| &climate.heat)),
            (spec.moisture, climate.map(|climate| &climate.moisture)),
        ] {
            match (span, values) {
                (Some((low, high)), Some(values)) => {
                    matches.iter_mut().zip(values).for_each(|(matches, &at)| *matches &= (low <= at) & (at <= high));
                }
                (Some(_), None) => matches.fill(false),
                (None, _) => {}
            }
        }
        // A field is sampled only if something still depends on it.
        if let Some((low, high)) = spec.height.filter(|_| any(matches)) {
            let (ragged, by) = rule.ragged.map_or((height, 0.0), |field| (readings.field(field), spec.ragged_by));
            for ((matches, height), ragged) in matches.iter_mut().zip(height).zip(ragged) {
                *matches &= (low <= height + ragged * by) & (height + ragged * by <= high);
            }
        }
        if let Some(field) = rule.field.filter(|_| any(matches)) {
            let threshold = spec.threshold;
            matches.iter_mut().zip(readings.field(field)).for_each(|(matches, &at)| *matches &= at > threshold);
        }
    }
}
