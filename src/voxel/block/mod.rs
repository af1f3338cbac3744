//! Block types: those of `assets/blocks.ron`, colours, shapes, and placeholders for names that this version lacks.

pub mod detail;
pub mod shapes;
mod states;

use std::{
    fmt,
    sync::{LazyLock, OnceLock},
};

use parking_lot::RwLock;
use rustc_hash::FxHashMap;
use serde::Deserialize;

use self::shapes::{BlockName, BlockShape, ShapeError, Shaped};
use super::{Side, hints::nearest};

/// A type of block. Its identity is its name: the number inside never leaves the process.
///
/// ```
/// use orogen::Block;
///
/// let water = Block::named("water")?;
/// assert_eq!(water.name(), "water");
/// assert!(!water.is_solid() && water != Block::AIR);
/// assert!(Block::named("stone")?.is_solid());
/// # Ok::<(), orogen::BlockError>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub struct Block(u16);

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
    /// Ids are grouped by how they are drawn, so that the mesher sorts voxels by comparing, without a table.
    pub const fn first_id(self) -> u16 {
        [0, 1, 32, 64, 128, 256][self as usize]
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

/// Added to a texture's name, it names the same picture on its side.
pub const SIDEWAYS: &str = "_sideways";

/// One entry of `assets/blocks.ron`.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct BlockType {
    pub name: String,
    pub group: Group,
    pub solid: bool,
    pub draw: Draw,
    /// The light that it gives, 0 to 15.
    pub light: u8,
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
    /// For flowing water: its depth in eighths of a block. 0 is anything else.
    pub flow: u8,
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
            stalk: "moss".into(),
            bloom: none(),
        }
    }
}

impl BlockType {
    /// The name of the texture on one face.
    pub fn texture(&self, side: Side) -> &str {
        let own = [&self.east, &self.west, &self.top, &self.bottom, &self.south, &self.north][side as usize];
        let group = if side.axis() == 1 { own } else { &self.side };
        [own, group, &self.texture].into_iter().find(|name| !name.is_empty()).unwrap_or(&self.name)
    }

    /// The same block lying along x or z, with its grain along it.
    fn lying(&self, axis: usize) -> Self {
        let (end, bark) = (self.texture(Side::Up), self.texture(Side::East));
        let [east, west, top, bottom, south, north] = Side::ALL.map(|side| match side.plane() {
            _ if side.axis() == axis => end.to_owned(),
            [_, height] if height == axis => bark.to_owned(),
            _ => format!("{bark}{SIDEWAYS}"),
        });
        let name = format!("{}[axis={}]", self.name, if axis == 0 { 'x' } else { 'z' });
        Self { name, east, west, top, bottom, south, north, ..self.clone() }
    }
}

/// Why a name gives no block. Its message suggests the name that was probably meant, if there is one.
///
/// ```
/// let error: orogen::BlockError = orogen::Block::named("stoen").unwrap_err();
/// assert_eq!(error.to_string(), "unknown block `stoen`; did you mean `stone`?");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(transparent)]
pub struct BlockError(BlockErrorKind);

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
enum BlockErrorKind {
    #[error("`{name}` is not a colour; write # and six hex digits, like #c08040")]
    BadColour { name: String },
    #[error("unknown block `{name}`; did you mean `{meant}`?")]
    Mistaken { name: String, meant: String },
    #[error("unknown block `{name}`; use a name from the game's list of blocks, or # and a colour's six hex digits")]
    Unknown { name: String },
    #[error(transparent)]
    Shape(Box<ShapeError>),
    #[error("more than 64,511 colours and shaped blocks are in use; restart Orogen")]
    OutOfIds,
}

/// Built-in blocks, and other words that people use for them. These are suggested, never accepted.
const SYNONYMS: [(&str, &[&str]); 14] = [
    ("air", &["empty", "none", "nothing", "void"]),
    ("dirt", &["earth", "soil"]),
    ("flame", &["fire"]),
    ("iron", &["metal", "steel"]),
    ("lamp", &["glowstone", "light"]),
    ("leaves", &["foliage", "leaf"]),
    ("log", &["tree", "trunk"]),
    ("planks", &["boards", "timber", "wood", "wooden"]),
    ("plaster", &["stucco"]),
    ("poppy", &["flower"]),
    ("stone", &["rock"]),
    ("thatch", &["hay", "straw"]),
    ("water", &["ocean", "sea"]),
    ("white_cloth", &["cloth", "fabric", "wool"]),
];

/// The name of the block that an unknown name probably stands for.
fn meant_by(name: &str) -> Option<String> {
    // Other games put a namespace first, as in `minecraft:stone`.
    let name = name.rsplit(':').next().unwrap_or(name).to_lowercase();
    if let Some(rgb) = Block::parse_colour(&format!("#{}", name.trim_start_matches("0x"))) {
        return Some(Block::colour_name(rgb));
    }
    let synonym = SYNONYMS.iter().find(|(_, words)| words.contains(&name.as_str())).map(|(block, _)| *block);
    let whole_shapes = BlockShape::all().iter().filter(|shape| !shape.takes_material()).map(|shape| &*shape.name);
    synonym.or_else(|| nearest(&name, Block::offered().map(Block::name).chain(whole_shapes))).map(String::from)
}

/// Like [`meant_by`], for a name that may have a shape and states, which it keeps.
fn shaped_meant_by(name: &str) -> Option<String> {
    let (stem, states) = name.split_at(name.find('[').unwrap_or(name.len()));
    let stem = stem.trim_end().to_lowercase();
    let is_shape = |last: &str| BlockShape::named(last).is_some_and(BlockShape::takes_material);
    match stem.rsplit_once(['_', ' ']).filter(|(_, last)| is_shape(last)) {
        Some((material, shape)) => Some(format!("{}_{shape}{states}", meant_by(material)?)),
        None => Some(meant_by(&stem)? + states),
    }
}

/// Colours, shaped blocks and placeholders take the ids from here up, as they are first named.
const FIRST_EXTRA: u16 = 1024;

struct Registry {
    types: Vec<Option<BlockType>>,
    listed: Vec<Block>,
    colour: BlockType,
    placeholder: BlockType,
}

static REGISTRY: LazyLock<Registry> = LazyLock::new(|| {
    let entries: Vec<BlockType> =
        ron::from_str(include_str!("../../../assets/blocks.ron")).expect("blocks.ron is valid");
    let mut types: Vec<_> = (0..FIRST_EXTRA).map(|_| None).collect();
    let mut listed = Vec::new();
    let lying: Vec<_> = entries.iter().filter(|it| it.lies).flat_map(|it| [it.lying(0), it.lying(2)]).collect();
    for entry in entries.into_iter().chain(lying) {
        let id = (entry.draw.first_id()..FIRST_EXTRA).find(|&id| types[usize::from(id)].is_none());
        let block = Block(id.expect("blocks.ron has at most 768 opaque blocks"));
        assert_eq!(block.draw(), entry.draw, "blocks.ron has too many blocks drawn like `{}`", entry.name);
        listed.push(block);
        types[block.id()] = Some(entry);
    }
    let plain = |texture: &str| BlockType { texture: texture.into(), turns: true, ..BlockType::default() };
    Registry { types, listed, colour: plain("plain"), placeholder: plain("unknown") }
});

#[derive(Default)]
struct Extras {
    names: Vec<&'static str>,
    ids: FxHashMap<&'static str, Block>,
}

static EXTRAS: LazyLock<RwLock<Extras>> = LazyLock::new(RwLock::default);

type ShapedPage = [OnceLock<Shaped>; 256];

/// The shaped blocks, by the two bytes of their ids. Reading it takes no lock.
static SHAPED: [OnceLock<Box<ShapedPage>>; 256] = [const { OnceLock::new() }; _];

impl Block {
    /// Empty space.
    pub const AIR: Self = Self(0);

    /// The block of that name, in any letter case: a built-in one or a colour written `#rrggbb`, and either of them
    /// in a shape, with its states in any order.
    ///
    /// ```
    /// use orogen::Block;
    ///
    /// assert_eq!(Block::named("Iron_Ore")?.name(), "iron_ore");
    /// assert_eq!(Block::named("#C08040")?.name(), "#c08040");
    /// assert_eq!(Block::named("planks_stairs[half=top, facing=east]")?.name(), "planks_stairs[facing=east,half=top]");
    /// assert_eq!(Block::named("stone_slab[type=bottom]")?.name(), "stone_slab");
    /// assert!(Block::named("cheese").is_err());
    /// # Ok::<(), orogen::BlockError>(())
    /// ```
    pub fn named(name: &str) -> Result<Self, BlockError> {
        Self::of_name(&Self::parse(name)?)
    }

    /// Its name, in lower case.
    pub fn name(self) -> &'static str {
        match self.0.checked_sub(FIRST_EXTRA) {
            Some(extra) => EXTRAS.read().names[usize::from(extra)],
            None => &self.kind().name,
        }
    }

    /// Whether a body collides with it.
    pub fn is_solid(self) -> bool {
        self.0 >= FIRST_EXTRA || (self != Self::AIR && self.kind().solid)
    }

    /// Says whether [`Self::named`] knows a name, without spending an id on it.
    pub(crate) fn check_name(name: &str) -> Result<(), BlockError> {
        Self::parse(name).map(drop)
    }

    fn parse(name: &str) -> Result<BlockName, BlockError> {
        let (name, lower) = (name.trim().to_owned(), name.trim().to_lowercase());
        let shape_error = match BlockName::parse(&lower) {
            Ok(Some(parsed)) => return Ok(parsed),
            Ok(None) => None,
            Err(error @ ShapeError::UnknownShape { .. }) => Some(error),
            Err(error) => return Err(BlockError(BlockErrorKind::Shape(error.into()))),
        };
        // `stone_brick` is a slip for `stone_bricks`, and not stone in an unknown shape.
        let is_slip =
            |meant: &String| lower.rsplit_once('_').is_some_and(|(it, _)| meant.starts_with(&format!("{it}_")));
        Err(BlockError(match (shaped_meant_by(&name), shape_error) {
            (meant, Some(error)) if !meant.as_ref().is_some_and(is_slip) => BlockErrorKind::Shape(error.into()),
            _ if name.starts_with('#') => BlockErrorKind::BadColour { name },
            (Some(meant), _) => BlockErrorKind::Mistaken { name, meant },
            (None, _) => BlockErrorKind::Unknown { name },
        }))
    }

    fn of_name(name: &BlockName) -> Result<Self, BlockError> {
        Self::kept(&name.to_string())
    }

    /// A block that the code itself names.
    pub(crate) fn built_in(name: &str) -> Self {
        Self::all().find(|block| block.name() == name).expect("blocks.ron has the blocks that the code names")
    }

    /// The block of a saved name. An unknown one is a placeholder that keeps the name.
    pub(crate) fn kept(name: &str) -> Result<Self, BlockError> {
        if let Some(block) = EXTRAS.read().ids.get(name) {
            return Ok(*block);
        }
        if let Some(block) = Self::all().find(|block| block.name() == name) {
            return Ok(block);
        }
        let shaped = match BlockName::parse(name) {
            Ok(Some(parsed)) if parsed.to_string() != name => return Self::of_name(&parsed),
            Ok(Some(BlockName::Shaped { shape, material, values })) => {
                Some(Shaped::new(shape, Self::kept(&material)?, values))
            }
            _ => None,
        };
        let mut extras = EXTRAS.write();
        if let Some(block) = extras.ids.get(name) {
            return Ok(*block);
        }
        // The last id marks "no edit here" in the edits.
        let id = u16::try_from(extras.names.len() + usize::from(FIRST_EXTRA)).ok().filter(|&id| id < u16::MAX);
        let block = Self(id.ok_or(BlockError(BlockErrorKind::OutOfIds))?);
        let name = &*name.to_owned().leak();
        if let Some(shaped) = shaped {
            let [low, high] = block.0.to_le_bytes().map(usize::from);
            SHAPED[high].get_or_init(|| Box::new([const { OnceLock::new() }; _]))[low].get_or_init(|| shaped);
        }
        extras.names.push(name);
        extras.ids.insert(name, block);
        Ok(block)
    }

    pub(crate) fn coloured(rgb: [u8; 3]) -> Result<Self, BlockError> {
        Self::kept(&Self::colour_name(rgb))
    }

    pub(crate) fn colour_name([r, g, b]: [u8; 3]) -> String {
        format!("#{r:02x}{g:02x}{b:02x}")
    }

    pub(crate) fn parse_colour(name: &str) -> Option<[u8; 3]> {
        let digits = name.strip_prefix('#').filter(|d| d.len() == 6 && d.bytes().all(|b| b.is_ascii_hexdigit()))?;
        let [_, r, g, b] = u32::from_str_radix(digits, 16).ok()?.to_be_bytes();
        Some([r, g, b])
    }

    /// The colour of a `#rrggbb` block, in any shape.
    pub(crate) fn colour(self) -> Option<[u8; 3]> {
        Self::parse_colour(self.material().name())
    }

    /// The built-in blocks, in the order of their file.
    pub(crate) fn all() -> impl Iterator<Item = Self> + Clone {
        REGISTRY.listed.iter().copied()
    }

    /// The built-in blocks that a player may choose: all but flowing water and lying logs.
    pub(crate) fn offered() -> impl Iterator<Item = Self> {
        Self::all().filter(|block| block.kind().flow == 0 && !block.kind().name.ends_with(']'))
    }

    /// One more than the highest id in use.
    pub(crate) fn id_limit() -> usize {
        usize::from(FIRST_EXTRA) + EXTRAS.read().names.len()
    }

    #[inline]
    pub(crate) fn shaped(self) -> Option<&'static Shaped> {
        let [low, high] = self.0.to_le_bytes().map(usize::from);
        SHAPED[high].get()?[low].get()
    }

    /// For a shaped block, that of its material.
    pub(crate) fn kind(self) -> &'static BlockType {
        match REGISTRY.types.get(self.id()) {
            Some(Some(kind)) => kind,
            None if let Some(shaped) = self.shaped() => shaped.material.kind(),
            None if self.colour().is_some() => &REGISTRY.colour,
            _ => &REGISTRY.placeholder,
        }
    }

    #[inline(always)]
    pub(crate) const fn id(self) -> usize {
        self.0 as usize
    }

    /// The block whose [`Self::id`] this is.
    #[inline(always)]
    pub(crate) const fn from_id(id: u16) -> Self {
        Self(id)
    }

    #[inline(always)]
    pub(crate) fn draw(self) -> Draw {
        match self.0 {
            0 => Draw::Invisible,
            id if id < Draw::Liquid.first_id() => Draw::Plant,
            id if id < Draw::Translucent.first_id() => Draw::Liquid,
            id if id < Draw::CutOut.first_id() => Draw::Translucent,
            id if id < Draw::Opaque.first_id() => Draw::CutOut,
            _ => Draw::Opaque,
        }
    }

    /// A shaped block counts as opaque here, and in the other tests of ids. It never reaches the mesher or the light,
    /// which are given its model in its place.
    #[inline(always)]
    pub(crate) fn is_opaque(self) -> bool {
        self.0 >= Draw::Opaque.first_id()
    }

    #[inline(always)]
    pub(crate) fn is_liquid(self) -> bool {
        (Draw::Liquid.first_id()..Draw::Translucent.first_id()).contains(&self.0)
    }

    /// Whether it is air or a plant: anything may take its place.
    #[inline(always)]
    pub(crate) fn is_clear(self) -> bool {
        self.0 < Draw::Liquid.first_id()
    }

    /// Whether it takes the direct sky from what is under it.
    #[inline(always)]
    pub(crate) fn shades(self) -> bool {
        self.0 >= Draw::CutOut.first_id() || self.is_liquid()
    }
}

impl fmt::Debug for Block {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_ignore_case_and_a_typo_is_told_the_nearest() {
        assert_eq!(Block::named("Iron_ORE").unwrap().name(), "iron_ore");
        assert_eq!(Block::named("#C08040").unwrap().colour(), Some([0xc0, 0x80, 0x40]));
        assert!(Block::named("stoen").unwrap_err().to_string().contains("`stone`"));
        assert!(Block::named("#+12345").unwrap_err().to_string().contains("six hex digits"));
        assert_eq!(Block::named("air"), Ok(Block::AIR));
    }

    #[test]
    fn an_unknown_name_is_told_the_block_that_it_means_or_none() {
        for (typed, meant) in [
            ("wood", "planks"),
            ("minecraft:stone", "stone"),
            ("minecraft:oak_planks", "planks"),
            ("default:cobblestone", "cobble"),
            ("c08040", "#c08040"),
            ("0xC08040", "#c08040"),
            ("stone bricks", "stone_bricks"),
            ("coal", "coal_ore"),
            ("wool", "white_cloth"),
        ] {
            let message = Block::named(typed).unwrap_err().to_string();
            assert_eq!(message, format!("unknown block `{typed}`; did you mean `{meant}`?"));
        }
        for typed in ["lava", "diamond_ore", "redstone", "obsidian", "xyzzy", "12", ""] {
            let message = Block::named(typed).unwrap_err().to_string();
            assert!(!message.contains("did you mean"), "{message}");
        }
        assert!(SYNONYMS.iter().all(|(block, _)| Block::named(block).is_ok()));
    }

    #[test]
    fn every_block_but_air_has_a_group() {
        let ungrouped: Vec<_> = Block::all().filter(|block| block.kind().group == Group::Other).collect();
        assert_eq!(ungrouped, [Block::AIR]);
    }

    #[test]
    fn an_unknown_saved_name_is_a_solid_placeholder_that_keeps_its_name() {
        let block = Block::kept("marble_from_the_future").unwrap();
        assert_eq!((block.name(), block.kind().texture(Side::Up)), ("marble_from_the_future", "unknown"));
        assert!(block.is_solid());
        assert!(Block::named("marble_from_the_future").is_err());
    }
}
