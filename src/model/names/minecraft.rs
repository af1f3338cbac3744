//! The Minecraft block that is nearest to one of ours, and the biome that is nearest to one of a recipe's.

use std::sync::Arc;

use super::{
    likeness::{Surroundings, shape_name, unlikeness, without_furniture},
    rule::NameParts,
    table::NameTable,
};
use crate::{
    pack::Content,
    voxel::{Block, BlockSet},
};

/// Minecraft 1.20.4, whose names the exports of `names.ron` use.
pub const DATA_VERSION: i32 = 3700;
/// The first of these words that a biome's name has gives Minecraft's.
const BIOMES: [(&[&str], &str); 19] = [
    (&["peak", "summit"], "minecraft:frozen_peaks"),
    (&["snow", "tundra", "ice", "glacier"], "minecraft:snowy_plains"),
    (&["alpine", "meadow"], "minecraft:meadow"),
    (&["taiga", "pine", "spruce"], "minecraft:taiga"),
    (&["moor", "heath", "mountain", "fell", "highland"], "minecraft:windswept_hills"),
    (&["birch"], "minecraft:birch_forest"),
    (&["bamboo"], "minecraft:bamboo_jungle"),
    (&["jungle", "cloud", "rain", "tower"], "minecraft:jungle"),
    (&["swamp", "marsh", "bog"], "minecraft:swamp"),
    (&["cherry"], "minecraft:cherry_grove"),
    (&["forest", "wood", "grove"], "minecraft:forest"),
    (&["savanna", "steppe", "sage", "dry", "oasis"], "minecraft:savanna"),
    (&["juniper"], "minecraft:wooded_badlands"),
    (&["canyon", "mesa", "badland", "slickrock"], "minecraft:badlands"),
    (&["desert", "dune", "erg", "sand", "salt", "gravel"], "minecraft:desert"),
    (&["cinder", "rock", "volcan"], "minecraft:stony_peaks"),
    (&["beach", "shore", "coast"], "minecraft:beach"),
    (&["ocean", "sea"], "minecraft:ocean"),
    (&["river"], "minecraft:river"),
];

struct Candidate {
    name: String,
    /// What importing it gives.
    block: Block,
}

pub struct MinecraftNames {
    candidates: Vec<Candidate>,
    content: Arc<Content>,
}

/// A name like `minecraft:oak_log[axis=x]`, as its stem and its states.
pub fn split_states(name: &str) -> (&str, impl Iterator<Item = (&str, &str)>) {
    let name = NameParts::of(name);
    (name.stem, name.states())
}

impl MinecraftNames {
    pub fn new(table: &NameTable) -> Self {
        let candidate = |name: String| {
            let name = if name.contains(':') { name } else { format!("minecraft:{name}") };
            Some(Candidate { block: table.translate(&name).ok()?.block, name })
        };
        Self { candidates: table.exports().filter_map(candidate).collect(), content: table.content().clone() }
    }

    pub fn blocks(&self) -> &BlockSet {
        self.content.blocks()
    }

    /// A name with states.
    pub fn nearest(&self, block: Block, around: Surroundings) -> String {
        let block = without_furniture(block);
        let material = block.unplaced().material();
        let cost = |candidate: &&Candidate| {
            let is_other_shape = shape_name(candidate.block) != shape_name(block);
            let unlikeness = unlikeness(material, candidate.block.material(), self.content.textures());
            (is_other_shape, is_other_shape && candidate.block.shaped().is_some(), unlikeness)
        };
        let Some(best) = self.candidates.iter().min_by_key(cost) else { return "minecraft:air".into() };
        let (mut stem, states) = split_states(&best.name);
        let mut states: Vec<_> = states.collect();
        let shared = best.block.states().into_iter().filter_map(|(state, _)| Some((state, block.state(state)?)));
        states.extend(shared.filter(|(state, _)| *state != "waterlogged"));
        let joins = |values: [&'static str; 2]| {
            ["north", "east", "south", "west"].into_iter().zip(around.joins.map(|joins| values[usize::from(joins)]))
        };
        let on_wall = stem.replace("_sign", "_wall_sign");
        match shape_name(best.block) {
            "sign" if block.state("wall") == Some("true") => {
                stem = &on_wall;
                states.retain(|(state, _)| *state == "facing");
            }
            "sign" => {
                let turns = [("west", "4"), ("north", "8"), ("east", "12")];
                let turn = turns.into_iter().find(|turn| block.state("facing") == Some(turn.0));
                states = vec![("rotation", turn.map_or("0", |turn| turn.1))];
            }
            "torch" if block.state("facing") == Some("up") => states.clear(),
            "torch" => stem = "minecraft:wall_torch",
            "fence" | "pane" => states.extend(joins(["false", "true"])),
            "wall" => states.extend(joins(["none", "tall"]).chain([("up", "true")])),
            "stairs" => states.push(("shape", if around.corner.is_empty() { "straight" } else { around.corner })),
            _ => {}
        }
        if (around.is_wet || block.is_waterlogged()) && best.block.state("waterlogged").is_some() {
            states.push(("waterlogged", "true"));
        }
        states.sort_unstable();
        let states: Vec<_> = states.iter().map(|(state, value)| format!("{state}={value}")).collect();
        if states.is_empty() { stem.into() } else { format!("{stem}[{}]", states.join(",")) }
    }

    pub fn biome(&self, name: &str) -> &'static str {
        let name = name.to_lowercase();
        let has = |word: &&str| name.split([' ', '_', '-']).any(|own| own.starts_with(word));
        BIOMES.iter().find(|(words, _)| words.iter().any(has)).map_or("minecraft:plains", |(_, biome)| biome)
    }
}
