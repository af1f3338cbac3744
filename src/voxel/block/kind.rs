//! One type of block, as `blocks.ron` describes it.

use serde::Deserialize;

use super::LightColour;
use crate::voxel::Side;

/// How a block is drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
pub enum Draw {
    /// Not at all.
    Invisible,
    /// Two crossed, cut-out pictures.
    Plant,
    /// A see-through surface around a body of liquid.
    Liquid,
    /// Blended with what is behind it.
    Translucent,
    /// With holes where its texture is clear.
    CutOut,
    /// Hiding what is behind it, and stopping light.
    #[default]
    Opaque,
}

impl Draw {
    /// Ids are grouped by how they are drawn, so that the mesher sorts voxels by comparing, without a table. Each
    /// group starts at a multiple of 256, so the high byte is enough.
    pub const fn first_id(self) -> u16 {
        [0, 256, 4352, 4864, 8960, 13056][self as usize]
    }
}

/// What sort of thing a block is, in the order in which to list the sorts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
pub enum Group {
    /// Soil, sand, snow and ice.
    Ground,
    Rock,
    Ore,
    /// Logs, leaves and cactus.
    Tree,
    Plant,
    /// Sawn wood, and thatch.
    Wood,
    /// Worked stone, bricks, tiles and plaster.
    Masonry,
    Metal,
    Cloth,
    Glass,
    Light,
    Liquid,
    /// Air, colours and placeholders.
    #[default]
    Other,
}

/// How the surface of a liquid is drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
pub enum Surface {
    /// Its texture, hiding what is under it.
    #[default]
    Opaque,
    /// Its texture, blended with what is under it.
    Clear,
    /// As water, with waves and reflections.
    Waves,
}

/// Added to a texture's name, it names the same picture on its side.
pub const SIDEWAYS: &str = "_sideways";

/// One entry of `assets/blocks.ron`.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct BlockType {
    pub name: String,
    pub group: Group,
    pub solid: bool,
    pub draw: Draw,
    /// The light that it gives, 0 to 15.
    pub light: u8,
    /// The colour of that light, which is warm if it is left out. A translucent block that gives none tints what passes it.
    pub light_colour: Option<LightColour>,
    /// Whether it catches the sun, as ice does. Metals and glass do so by their group.
    pub shiny: bool,
    /// The texture of every face that has none of its own. Left out, it is the block's name.
    texture: String,
    top: String,
    bottom: String,
    side: String,
    east: String,
    west: String,
    south: String,
    north: String,
    /// Whether the biome tints it.
    pub tinted: bool,
    /// Whether its textures may be turned and flipped from block to block, to hide their repetition.
    pub turns: bool,
    /// Whether it is a thin cover, like turf: from afar and when shrunk, its sides look like its top.
    pub cover: bool,
    /// Whether it falls when what held it is removed.
    pub falls: bool,
    /// Whether it has the state `axis`, and can lie along x or z, like a log.
    pub lies: bool,
    /// For a liquid that is flowing: its depth in eighths of a block. 0 is anything else.
    #[serde(skip)]
    pub flow: u8,
    pub surface: Surface,
    /// How many blocks a liquid runs on level ground, from 1 to 7.
    pub runs: u8,
    /// What a liquid turns into where another touches it.
    pub hardens: String,
    /// The blocks that a plant's stalks and blooms are made of below level 0.
    pub stalk: String,
    pub bloom: String,
}

impl Default for BlockType {
    fn default() -> Self {
        let none = String::new;
        Self {
            name: none(),
            group: Group::Other,
            solid: true,
            draw: Draw::Opaque,
            light: 0,
            light_colour: None,
            shiny: false,
            texture: none(),
            top: none(),
            bottom: none(),
            side: none(),
            east: none(),
            west: none(),
            south: none(),
            north: none(),
            tinted: false,
            turns: false,
            cover: false,
            falls: false,
            lies: false,
            flow: 0,
            surface: Surface::Opaque,
            runs: 7,
            hardens: none(),
            stalk: "moss".into(),
            bloom: none(),
        }
    }
}

impl BlockType {
    /// An opaque cube with one texture, and no name.
    pub fn plain(texture: &str) -> Self {
        Self { texture: texture.into(), turns: true, ..Self::default() }
    }

    /// The name of the texture on one face.
    pub fn texture(&self, side: Side) -> &str {
        let own = [&self.east, &self.west, &self.top, &self.bottom, &self.south, &self.north][side as usize];
        let group = if side.axis() == 1 { own } else { &self.side };
        [own, group, &self.texture].into_iter().find(|name| !name.is_empty()).unwrap_or(&self.name)
    }

    /// Every key that names a texture. Afterwards none is left to the block's name.
    pub fn textures_mut(&mut self) -> impl Iterator<Item = &mut String> {
        if self.texture.is_empty() && Side::ALL.into_iter().any(|side| std::ptr::eq(self.texture(side), &*self.name)) {
            self.texture.clone_from(&self.name);
        }
        let Self { texture, top, bottom, side, east, west, south, north, .. } = self;
        [texture, top, bottom, side, east, west, south, north].into_iter().filter(|name| !name.is_empty())
    }

    /// This type, and then those that follow from it: a log's two ways of lying, or a liquid's eight depths.
    pub fn with_variants(&self) -> Vec<Self> {
        let mut own = self.clone();
        own.textures_mut().count();
        let lying = [0, 2].into_iter().filter(|_| own.lies).map(|axis| own.lying(axis));
        let flowing = (1..=8).filter(|_| own.draw == Draw::Liquid).map(|flow| own.flowing(flow));
        [own.clone()].into_iter().chain(lying).chain(flowing).collect()
    }

    fn flowing(&self, flow: u8) -> Self {
        let (pack, name) = self.name.split_at(self.name.find(':').map_or(0, |colon| colon + 1));
        let name = if flow == 8 { format!("{pack}falling_{name}") } else { format!("{pack}flowing_{name}_{flow}") };
        Self { name, flow, ..self.clone() }
    }

    /// The same block lying along x or z, with its grain along it.
    fn lying(&self, axis: usize) -> Self {
        let end = self.texture(Side::Up);
        let bark = self.texture(Side::East);
        let [east, west, top, bottom, south, north] = Side::ALL.map(|side| match side.plane() {
            _ if side.axis() == axis => end.to_owned(),
            [_, height] if height == axis => bark.to_owned(),
            _ => format!("{bark}{SIDEWAYS}"),
        });
        let name = format!("{}[axis={}]", self.name, if axis == 0 { 'x' } else { 'z' });
        Self { name, east, west, top, bottom, south, north, ..self.clone() }
    }
}
