//! Block types: those of `assets/blocks.ron` and of packs, colours, shapes, and placeholders for names that this version lacks.
//!
//! Ids are grouped by how they are drawn, so the mesher sorts voxels by one byte. When a world's packs change, a
//! name that they define anew gets another id in the new [`BlockSet`], the edits in memory are mapped over, and the
//! land is made again.

mod definitions;
pub mod detail;
mod glow;
mod kind;
mod light_colour;
mod placeholders;
mod set;
pub mod shapes;
mod states;
mod table;

use std::fmt;

use self::shapes::{BlockName, BlockShape, ShapeError, Shaped};
pub use self::{
    definitions::Definitions,
    glow::{FarLamp, Glow},
    kind::{BlockType, Draw, Group, SIDEWAYS, Surface},
    light_colour::LightColour,
    placeholders::Placeholders,
    set::BlockSet,
    table::TooManyBlocks,
};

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
    #[error("`{name:.100}` is not a colour; write # and six hex digits, like #c08040")]
    BadColour { name: String },
    #[error("unknown block `{name:.100}`; did you mean `{meant}`?")]
    Mistaken { name: String, meant: String },
    #[error(
        "unknown block `{name:.100}`; use a name from the game's list of blocks, or # and a colour's six hex digits"
    )]
    Unknown { name: String },
    #[error("unknown block `{name:.100}`; check its spelling, and that its pack is switched on or given with --pack")]
    UnknownInPack { name: String },
    #[error(transparent)]
    Shape(Box<ShapeError>),
    #[error(
        "a world can have 64,511 colours and shaped blocks at most; use fewer. In the game, those of earlier worlds count until it is restarted"
    )]
    OutOfIds,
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
        BlockSet::built_in().named(name)
    }

    /// Its name, in lower case but for the seed of a globe.
    pub fn name(self) -> &'static str {
        &table::entry(self).name
    }

    /// Whether a body collides with it.
    pub fn is_solid(self) -> bool {
        self != Self::AIR && self.kind().solid
    }

    fn is_placeholder(self) -> bool {
        table::entry(self).is_placeholder()
    }

    /// A block that the code itself names.
    pub(crate) fn built_in(name: &str) -> Self {
        BlockSet::built_in().listed(name).expect("blocks.ron has the blocks that the code names")
    }

    /// A block that is in no `blocks.ron`: a shaped block, a colour or a placeholder.
    fn unlisted(name: &str, shaped: Option<Shaped>) -> Result<Self, BlockError> {
        table::add_unlisted(name, shaped).ok_or(BlockError(BlockErrorKind::OutOfIds))
    }

    /// This material in a shape. `values` has the index of a value for each of the shape's states.
    fn shaped_as(self, shape: &'static BlockShape, values: Vec<u8>) -> Result<Self, BlockError> {
        let name = BlockName::Shaped { shape, material: self.name().into(), values: values.clone() }.to_string();
        let shaped = Shaped::new(shape, self, values);
        if shaped.is_double_slab() { Ok(self) } else { Self::unlisted(&name, Some(shaped)) }
    }

    pub(crate) fn coloured(rgb: [u8; 3]) -> Result<Self, BlockError> {
        BlockSet::built_in().kept(&Self::colour_name(rgb))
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
        table::entry(self).colour
    }

    /// One more than the highest id in use.
    pub(crate) fn id_limit() -> usize {
        table::id_limit()
    }

    /// Every block that has an id, without the first `known` to get one.
    pub(crate) fn made_after(known: usize) -> Vec<Self> {
        table::made_after(known)
    }

    #[inline]
    pub(crate) fn shaped(self) -> Option<&'static Shaped> {
        table::entry(self).shaped.as_deref()
    }

    /// For a shaped block, that of its material.
    #[inline]
    pub(crate) fn kind(self) -> &'static BlockType {
        table::entry(self).kind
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
        self.0 & !(table::LIQUID_IDS - 1) == Draw::Liquid.first_id()
    }

    /// The same liquid with another `BlockType::flow`.
    #[inline(always)]
    pub(crate) fn with_flow(self, flow: u8) -> Self {
        Self(self.0 & !(table::LIQUID_IDS - 1) | u16::from(flow))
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
    }

    #[test]
    fn every_block_but_air_has_a_group() {
        let ungrouped: Vec<_> = BlockSet::built_in().all().filter(|block| block.kind().group == Group::Other).collect();
        assert_eq!(ungrouped, [Block::AIR]);
    }

    #[test]
    fn an_unknown_saved_name_is_a_solid_placeholder_that_keeps_its_name() {
        let block = BlockSet::built_in().kept("marble_from_the_future").unwrap();
        assert_eq!((block.name(), block.kind().texture(crate::voxel::Side::Up)), ("marble_from_the_future", "unknown"));
        assert!(block.is_solid());
        assert!(Block::named("marble_from_the_future").is_err());
    }
}
