//! Block types: those of `assets/blocks.ron` and of packs, colours, shapes, and placeholders for names that this version lacks.

mod catalog;
pub mod detail;
mod kind;
mod placeholders;
pub mod shapes;
mod states;

use std::fmt;

use self::shapes::{BlockName, BlockShape, ShapeError, Shaped};
pub use self::{
    catalog::{Definitions, TooManyBlocks, define_packs, is_tolerated, tolerate},
    kind::{BlockType, Draw, Group, SIDEWAYS, Surface},
    placeholders::Placeholders,
};
use super::hints::nearest;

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
    #[error("unknown block `{name}`; check its spelling, and that its pack is switched on or given with --pack")]
    UnknownInPack { name: String },
    #[error(transparent)]
    Shape(Box<ShapeError>),
    #[error(
        "a world can have 64,511 colours and shaped blocks at most; use fewer. In the game, those of earlier worlds count until it is restarted"
    )]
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
    // A slip in the name of a pack's block is not a built-in one.
    if let Some((pack, own)) = name.to_lowercase().split_once(':') {
        let of_pack = Block::offered().filter_map(|block| block.name().strip_prefix(pack)?.strip_prefix(':'));
        if let Some(meant) = nearest(own, of_pack) {
            return Some(format!("{pack}:{meant}"));
        }
    }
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
        &catalog::entry(self).name
    }

    /// Whether a body collides with it.
    pub fn is_solid(self) -> bool {
        self != Self::AIR && self.kind().solid
    }

    /// Says whether [`Self::named`] knows a name, without spending an id on it.
    pub(crate) fn check_name(name: &str) -> Result<(), BlockError> {
        Self::parse(name).map(drop)
    }

    /// Whether a saved name stands for a block that is built in or in a pack in use, and not for a placeholder.
    pub(crate) fn is_defined(name: &str) -> bool {
        matches!(BlockName::parse(name), Ok(Some(_)))
    }

    fn is_placeholder(self) -> bool {
        catalog::entry(self).is_placeholder()
    }

    fn parse(name: &str) -> Result<BlockName, BlockError> {
        let (name, lower) = (name.trim().to_owned(), name.trim().to_lowercase());
        let shape_error = match BlockName::parse(&lower) {
            Ok(Some(parsed)) => return Ok(parsed),
            _ if is_tolerated(&lower) => return Ok(BlockName::Cube(lower)),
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
            (None, _) if name.contains(':') => BlockErrorKind::UnknownInPack { name },
            (None, _) => BlockErrorKind::Unknown { name },
        }))
    }

    fn of_name(name: &BlockName) -> Result<Self, BlockError> {
        Self::kept(&name.to_string())
    }

    /// A block that the code itself names.
    pub(crate) fn built_in(name: &str) -> Self {
        Self::listed(name).expect("blocks.ron has the blocks that the code names")
    }

    /// The built-in block or the block of a pack that has just that name.
    pub(crate) fn listed(name: &str) -> Option<Self> {
        catalog::find(name).filter(|&block| catalog::entry(block).is_listed)
    }

    /// The block of a saved name. An unknown one is a placeholder that keeps the name.
    pub(crate) fn kept(name: &str) -> Result<Self, BlockError> {
        if let Some(block) = catalog::find(name) {
            return Ok(block);
        }
        let shaped = match BlockName::parse(name) {
            Ok(Some(parsed)) if parsed.to_string() != name => return Self::of_name(&parsed),
            Ok(Some(BlockName::Shaped { shape, material, values })) => {
                Some(Shaped::new(shape, Self::kept(&material)?, values))
            }
            _ => None,
        };
        let (kind, colour) = match &shaped {
            Some(shaped) => (Some(shaped.material.kind()), shaped.material.colour()),
            None => (None, Self::parse_colour(name)),
        };
        catalog::add(name, kind, colour, shaped).ok_or(BlockError(BlockErrorKind::OutOfIds))
    }

    /// The block that has its name now. When packs change, a block that they define anew gets another id, and the old one
    /// keeps its name and its looks.
    pub(crate) fn current(self) -> Self {
        Self::kept(self.name()).unwrap_or(self)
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
        catalog::entry(self).colour
    }

    /// The built-in blocks and those of the packs in use, in the order of their files.
    pub(crate) fn all() -> impl Iterator<Item = Self> + Clone {
        catalog::listed().iter().copied()
    }

    /// Those that a player may choose: all but flowing liquids and lying logs.
    pub(crate) fn offered() -> impl Iterator<Item = Self> {
        Self::all().filter(|block| block.kind().flow == 0 && !block.kind().name.ends_with(']'))
    }

    /// One more than the highest id in use.
    pub(crate) fn id_limit() -> usize {
        catalog::id_limit()
    }

    /// Every block that has an id, without the first `known` to get one.
    pub(crate) fn made_after(known: usize) -> Vec<Self> {
        catalog::made_after(known)
    }

    #[inline]
    pub(crate) fn shaped(self) -> Option<&'static Shaped> {
        catalog::entry(self).shaped.as_deref()
    }

    /// For a shaped block, that of its material.
    #[inline]
    pub(crate) fn kind(self) -> &'static BlockType {
        catalog::entry(self).kind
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

    /// Whether it is water, still or flowing. That is the first liquid.
    #[inline(always)]
    pub(crate) fn is_water(self) -> bool {
        self.0 & !(catalog::LIQUID_IDS - 1) == Draw::Liquid.first_id()
    }

    /// The same liquid with another `BlockType::flow`.
    #[inline(always)]
    pub(crate) fn with_flow(self, flow: u8) -> Self {
        Self(self.0 & !(catalog::LIQUID_IDS - 1) | u16::from(flow))
    }

    /// Whether both are one liquid, at any depth.
    #[inline(always)]
    pub(crate) fn mixes_with(self, other: Self) -> bool {
        self.is_liquid() && self.with_flow(0) == other.with_flow(0)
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

fn shape_list() -> &'static [&'static BlockShape] {
    catalog::shapes()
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
        for typed in ["diamond_ore", "redstone", "obsidian", "xyzzy", "12", ""] {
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
        assert_eq!((block.name(), block.kind().texture(crate::voxel::Side::Up)), ("marble_from_the_future", "unknown"));
        assert!(block.is_solid());
        assert!(Block::named("marble_from_the_future").is_err());
    }
}
