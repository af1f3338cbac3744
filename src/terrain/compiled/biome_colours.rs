//! The colours of biomes on maps: those of their land, kept far enough apart to be told from each other.

use glam::Vec3;

use crate::{
    pack::Content,
    recipe::{Biome, Recipe},
    voxel::Block,
};

/// Any two colours are at least this far apart, in steps of red, green and blue.
const LEAST_APART: f32 = 30.0;
/// A biome that is all colder than this is drawn as if under snow.
const SNOWY_HEAT: f64 = -0.95;

pub fn biome_colours(recipe: &Recipe, content: &Content) -> Vec<[u8; 3]> {
    let mut colours: Vec<Vec3> = Vec::new();
    for biome in &recipe.biomes {
        let own = land_colour(recipe, biome, content);
        let nudges = (0..4096).map(|step| {
            // Each step turns another way and goes a little further. Most of the change is in lightness.
            let way = Vec3::from([0.819, 0.671, 0.55].map(|turn: f32| (0.5 + turn * step as f32).fract() - 0.5));
            (own + (way + way.element_sum()) * step as f32 * 1.5).clamp(Vec3::splat(16.0), Vec3::splat(250.0))
        });
        let is_apart = |colour: &Vec3| colours.iter().all(|other| other.distance(*colour) >= LEAST_APART);
        colours.push(nudges.into_iter().find(is_apart).unwrap_or(own));
    }
    colours.into_iter().map(|colour| colour.as_u8vec3().into()).collect()
}

fn land_colour(recipe: &Recipe, biome: &Biome, content: &Content) -> Vec3 {
    let tint = Vec3::from(Block::parse_colour(&biome.tint).unwrap_or([128; 3]).map(f32::from)) / 128.0;
    let colour_of = |name: &str| {
        let block = content.blocks().named(name).unwrap_or(Block::AIR);
        Vec3::from(content.textures().colour(block).map(f32::from)) * if block.kind().tinted { tint } else { Vec3::ONE }
    };
    if biome.heat.is_some_and(|(_, warmest)| warmest < SNOWY_HEAT) {
        return colour_of("snow");
    }
    let mut colour = colour_of(biome.soil.first().or(recipe.soil.first()).map_or(&recipe.rock, |layer| &layer.block));
    let is_here = |biomes: &[String]| biomes.iter().any(|name| name.eq_ignore_ascii_case(&biome.name));
    for tree in recipe.features.iter().filter(|it| it.enabled && it.water.is_none() && is_here(&it.biomes)) {
        let radius = tree.shape.crown().unwrap_or(0.0) * tree.size.0;
        let shade = tree.per_hectare() / 10_000.0 * radius * radius * if tree.threshold > 0.0 { 0.5 } else { 3.0 };
        colour = colour.lerp(colour_of(&tree.block) * 0.8, shade.min(0.85) as f32);
    }
    colour
}
