//! What a map can show, and the names for that.

use crate::{
    terrain::Generator,
    voxel::{Block, hint},
};

/// These go before a field of their name, which is then written `field:NAME`.
const FIRST: [(&str, MapLayer); 5] = [
    ("colour", MapLayer::Colour),
    ("color", MapLayer::Colour),
    ("height", MapLayer::Height),
    ("water", MapLayer::Water),
    ("biome", MapLayer::Biome),
];
/// These go after one, and are then written `layer:NAME`.
const LAST: [(&str, MapLayer); 4] = [
    ("slope", MapLayer::Slope),
    ("normals", MapLayer::Normals),
    ("flow", MapLayer::Flow),
    ("ground", MapLayer::Ground),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MapLayer {
    Colour,
    Height,
    /// The surface of the rivers, lakes and sea that the recipe makes.
    Water,
    Biome,
    /// The recipe's field of that index; a 3D one is cut at height 0.
    Field(usize),
    /// In degrees.
    Slope,
    Normals,
    Flow,
    /// The colour of the bare ground, unlit.
    Ground,
    /// White where the biome of that index is.
    BiomeMask(usize),
    /// White where the ground is made of this.
    Material(Block),
}

#[derive(Debug, thiserror::Error)]
#[error(
    "`{name}` is not colour, height, water, biome, slope, normals, flow, ground, biome:NAME, material:BLOCK or a field of \
     this recipe{hint}"
)]
pub struct UnknownLayer {
    name: String,
    hint: String,
}

impl MapLayer {
    /// Whether its pixels are values, and not colours.
    pub fn is_grey(self) -> bool {
        !matches!(self, Self::Colour | Self::Biome | Self::Normals | Self::Flow | Self::Ground)
    }

    pub fn named(name: &str, generator: &Generator) -> Result<Self, UnknownLayer> {
        let recipe = generator.recipe();
        let among = |layers: &[(&str, Self)], name: &str| {
            layers.iter().find(|it| it.0.eq_ignore_ascii_case(name)).map(|it| it.1)
        };
        let field = |name| recipe.field_index(name).map(Self::Field);
        let (kind, own) = name.split_once(':').unwrap_or_default();
        let of_a_kind = match kind.to_lowercase().as_str() {
            "field" => field(own),
            "layer" => among(&FIRST, own).or(among(&LAST, own)),
            "biome" => recipe.biome_index(own).or(recipe.biome_index(&own.replace('_', " "))).map(Self::BiomeMask),
            "material" => generator.content().blocks().named(own).ok().map(Self::Material),
            _ => None,
        };
        of_a_kind.or(among(&FIRST, name)).or(field(name)).or(among(&LAST, name)).ok_or_else(|| {
            let fields = recipe.fields.iter().map(|field| field.name.clone());
            let biomes = recipe.biomes.iter().map(|biome| format!("biome:{}", biome.name));
            let known: Vec<_> = fields.chain(biomes).chain(FIRST.iter().chain(&LAST).map(|it| it.0.into())).collect();
            UnknownLayer { name: name.into(), hint: hint(name, known.iter().map(String::as_str)) }
        })
    }
}
