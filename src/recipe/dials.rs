//! What the dials do to a recipe's other keys. The generator itself follows `mountains`, `sea`, `warmth` and `wetness`.

use super::{Cave, CaveKind, Feature, Place, Recipe, Shape};
use crate::field::Curve;

/// The most tries that a feature's cell may get, and the most features.
const MOST_TRIES: f64 = 128.0;
const MOST_FEATURES: usize = 255;
/// The share of a field that lies above each of some values. A field is normal, with a deviation of 0.38.
const SHARES_ABOVE: [(f64, f64); 11] = [
    (1.52, 0.000_03),
    (1.33, 0.000_23),
    (1.14, 0.001_35),
    (0.95, 0.006_2),
    (0.76, 0.022_8),
    (0.665, 0.040_1),
    (0.57, 0.066_8),
    (0.38, 0.158_7),
    (0.19, 0.308_5),
    (0.0, 0.5),
    (-0.38, 0.841_3),
];

impl Feature {
    pub(crate) fn is_tree(&self) -> bool {
        self.shape.crown().is_some() || self.shape.branches()
    }

    fn is_settlement(&self) -> bool {
        self.shape == Shape::Model && self.place == Place::Ground
    }

    /// How many there would be on 10,000 square blocks that suit it everywhere.
    pub(crate) fn per_hectare(&self) -> f64 {
        f64::from(self.count) * self.chance * 10_000.0 / (self.cell_width() * self.cell_width())
    }

    pub(crate) fn most_per_hectare(&self) -> f64 {
        MOST_TRIES * 10_000.0 / (self.cell_width() * self.cell_width())
    }

    /// Sets its tries and their chance. As far as it can, it keeps the tries, so that what stands there now stays.
    pub(crate) fn set_per_hectare(&mut self, things: f64) {
        let per_cell = (things * self.cell_width() * self.cell_width() / 10_000.0).clamp(0.0, MOST_TRIES);
        self.count = self.count.max(per_cell.ceil() as i32);
        self.chance = per_cell / f64::from(self.count);
    }
}

impl Recipe {
    /// Why turning a dial changes nothing in this recipe, if that is so.
    pub(crate) fn why_dial_is_idle(&self, dial: &str) -> Option<&'static str> {
        let layers = self.height.iter().chain(self.biomes.iter().flat_map(|biome| &biome.height));
        let has_relief = self.ground.is_some()
            && (layers.into_iter().any(|layer| layer.enabled) || self.biomes.iter().any(|biome| biome.lift != 0.0));
        let has = |is_one: fn(&Feature) -> bool| self.features.iter().any(|it| it.enabled && is_one(it));
        let reads_heat = self.biomes.iter().any(|biome| biome.heat.is_some())
            || self.surface.iter().any(|rule| rule.heat.is_some())
            || !self.glaciers.is_off();
        let reads_moisture = self.biomes.iter().any(|biome| biome.moisture.is_some())
            || self.surface.iter().any(|rule| rule.moisture.is_some());
        let has_rivers = self.is_drained() || self.rivers.iter().any(|river| river.enabled);
        Some(match dial {
            "mountains" | "sea" if !has_relief => "no height layer shapes the ground",
            "warmth" if !reads_heat => "no biome or surface rule reads heat",
            "wetness" if !reads_moisture => "no biome or surface rule reads moisture",
            "trees" if !has(Feature::is_tree) => "no feature is a tree",
            "rivers" if !has_rivers => "the recipe has no erosion and no rivers",
            "caves" if !self.caves.iter().any(|cave| cave.enabled) => "the recipe has no caves",
            "settlements" if !has(Feature::is_settlement) => "no feature is a model on the ground",
            _ => return None,
        })
    }

    /// This recipe with the dials for trees, rivers, caves and settlements worked into its other keys.
    pub(crate) fn dialled(&self) -> Self {
        let mut recipe = Self { sea_level: self.sea_height(), ..self.clone() };
        // A dial that is at 1 must change no key by even a rounding.
        let turned = |factor: f64| Some(factor).filter(|factor| *factor != 1.0);
        if let Some(factor) = turned(self.dials.trees) {
            for tree in recipe.features.iter_mut().filter(|feature| feature.is_tree()) {
                tree.set_per_hectare(tree.per_hectare() * factor);
            }
        }
        if let Some(factor) = turned(self.dials.rivers) {
            recipe.multiply_rivers(factor);
        }
        if let Some(factor) = turned(self.dials.caves) {
            for cave in &mut recipe.caves {
                cave.multiply(factor);
            }
        }
        if let Some(factor) = turned(self.dials.settlements) {
            recipe.multiply_settlements(factor);
        }
        recipe
    }

    fn multiply_rivers(&mut self, factor: f64) {
        let erosion = &mut self.erosion;
        let mut left = factor;
        while left >= 2.0 && erosion.brooks < 6 {
            erosion.brooks += 1;
            left /= 2.0;
        }
        while left <= 0.5 && erosion.brooks > i32::from(factor > 0.0) {
            erosion.brooks -= 1;
            left *= 2.0;
        }
        erosion.river_width = (erosion.river_width * left).clamp(0.1, 8.0);
        self.streams.catchment = if factor > 0.0 { self.streams.catchment / factor } else { f64::INFINITY };
        for river in &mut self.rivers {
            river.enabled &= factor > 0.0;
            river.width = (river.width * factor).max(0.01);
        }
    }

    /// A cell holds one structure at most, so more of them need copies of the feature, which pick sites of their own.
    fn multiply_settlements(&mut self, factor: f64) {
        let mut copies = Vec::new();
        for feature in self.features.iter_mut().filter(|feature| feature.is_settlement()) {
            let per_cell = feature.chance * factor;
            feature.chance = per_cell.min(1.0);
            for copy in 1..per_cell.ceil() as u8 {
                let salt = format!("{} {} {copy}", feature.name, feature.salt);
                copies.push(Feature { salt, chance: (per_cell - f64::from(copy)).min(1.0), ..feature.clone() });
            }
        }
        self.features.extend(copies);
        self.features.truncate(MOST_FEATURES);
    }
}

impl Cave {
    fn multiply(&mut self, factor: f64) {
        self.enabled &= factor > 0.0;
        match self.kind {
            // A tunnel's cross-section grows with the square of its thickness.
            CaveKind::Tunnel => self.thickness = (self.thickness * factor.sqrt()).clamp(0.001, 1.0),
            // A cavern with no depth of its own is only where it opens.
            CaveKind::Cavern if self.depth.0 == self.depth.1 => multiply_share(&mut self.entrance_threshold, factor),
            CaveKind::Cavern => multiply_share(&mut self.threshold, factor),
        }
    }
}

/// Moves a threshold so that so many times as much of a field lies above it.
fn multiply_share(threshold: &mut f64, factor: f64) {
    let by_share = SHARES_ABOVE.map(|(value, share)| (share, value));
    let mut by_value = SHARES_ABOVE;
    by_value.reverse();
    let share = Curve::new(&by_value).at(*threshold).max(0.0);
    let threshold_of = Curve::new(&by_share);
    *threshold += threshold_of.at(share * factor) - threshold_of.at(share);
}
