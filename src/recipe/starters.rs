//! Ready-made parts to add to a recipe, from `assets/starters.ron`.

use std::sync::LazyLock;

use serde::Deserialize;

use super::{Biome, Recipe, paths::unused_name};
use crate::pack::Content;

/// A sea that a starter brings lies this far up the land's range of heights.
const SEA_SHARE: f64 = 0.2;
const SUMMIT_SHARE: f64 = 0.68;

/// A new item for one of a recipe's lists, with whatever it needs in the others.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Starter {
    list: String,
    pub label: String,
    pub help: String,
    #[serde(default)]
    anchor: Anchor,
    parts: Recipe,
}

/// What the heights of a starter's surface rules are measured from.
#[derive(Debug, Default, Deserialize)]
enum Anchor {
    #[default]
    Zero,
    /// A world that has no sea gets one.
    Sea,
    Summits,
}

impl Starter {
    /// The starters for one of the lists at a recipe's top level.
    pub fn of(list: &str) -> impl Iterator<Item = &'static Self> {
        static ALL: LazyLock<Vec<Starter>> = LazyLock::new(|| {
            super::ron_options().from_str(include_str!("../../assets/starters.ron")).expect("starters.ron is valid")
        });
        ALL.iter().filter(move |starter| starter.list == list)
    }

    pub(super) fn add_to(&self, recipe: &mut Recipe, [low, high]: [f64; 2]) {
        let mut parts = self.parts.clone();
        let at = |share: f64| (low + (high - low) * share).round() + 0.0;
        let base = match self.anchor {
            Anchor::Zero => 0.0,
            Anchor::Sea => *recipe.sea_level.get_or_insert(at(SEA_SHARE)),
            Anchor::Summits => at(SUMMIT_SHARE),
        };
        for (low, high) in parts.surface.iter_mut().filter_map(|rule| rule.height.as_mut()) {
            *low += base;
            *high += base;
        }
        // A lone biome would cover the whole world, so the land as it was stays on beside it.
        if recipe.biomes.is_empty() && !parts.biomes.is_empty() {
            recipe.biomes.push(Biome { name: "plains".into(), ..Biome::default() });
        }
        for index in 0..parts.fields.len() {
            parts.rename_field(index, &unused_name(&parts.fields[index].name, &recipe.names("fields")));
            parts.fields[index].salt.clear();
        }
        for index in 0..parts.biomes.len() {
            parts.rename_biome(index, &unused_name(&parts.biomes[index].name, &recipe.names("biomes")));
        }
        for index in 0..parts.cave_biomes.len() {
            parts.rename_cave_biome(index, &unused_name(&parts.cave_biomes[index].name, &recipe.names("cave_biomes")));
        }
        parts.read_models(recipe, Content::built_in());
        let added = [
            ("cave_biomes", append(&mut recipe.cave_biomes, parts.cave_biomes)),
            ("grains", append(&mut recipe.grains, parts.grains)),
            ("fields", append(&mut recipe.fields, parts.fields)),
            ("height", append(&mut recipe.height, parts.height)),
            ("density", append(&mut recipe.density, parts.density)),
            ("biomes", append(&mut recipe.biomes, parts.biomes)),
            ("surface", append(&mut recipe.surface, parts.surface)),
            ("rivers", append(&mut recipe.rivers, parts.rivers)),
            ("caves", append(&mut recipe.caves, parts.caves)),
            ("lodes", append(&mut recipe.lodes, parts.lodes)),
            ("features", append(&mut recipe.features, parts.features)),
        ];
        for (list, indices) in added {
            indices.for_each(|index| recipe.make_distinct(list, index));
        }
    }
}

/// Gives the indices of the new items.
fn append<T>(list: &mut Vec<T>, more: Vec<T>) -> std::ops::Range<usize> {
    let first = list.len();
    list.extend(more);
    first..list.len()
}
