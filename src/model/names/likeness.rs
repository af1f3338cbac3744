//! What the choice of another game's block goes by: how alike two materials are, and what is beside a shape.

use crate::voxel::{Block, BlockSet, Detail, DetailBox, Group, Side, Textures, Turn};

/// How much worse a block of another group is, as a squared distance between colours.
const OTHER_GROUP: u32 = 60 * 60;

pub fn shape_name(block: Block) -> &'static str {
    block.shaped().map_or("", |shaped| &shaped.shape.name)
}

/// Furniture that other games lack, as their builders make it. Any other block is itself.
pub fn without_furniture(block: Block) -> Block {
    let like = |shape| block.in_shape(BlockSet::built_in().shape(shape)?);
    let facing = block.shaped().and_then(|shaped| shaped.facing).unwrap_or(Side::North);
    match shape_name(block) {
        "chair" => like("stairs").map(|stairs| stairs.facing(facing.opposite())),
        _ if block.globe().is_some() => Some(Block::built_in("glass")),
        "table" => like("slab").map(|slab| slab.with("type", "top")),
        "shelf" if block.usage().is_some() => like("chest").map(|chest| chest.facing(facing)),
        _ => None,
    }
    .unwrap_or(block)
}

/// The less it is, the better `other` stands in for `material`.
pub fn unlikeness(material: Block, other: Block, textures: &Textures) -> (bool, bool, bool, u32) {
    let [ours, theirs] = [material, other].map(Block::kind);
    let [colour, others] = [material, other].map(|block| textures.colour(block));
    let distance: u32 = (0..3).map(|it| u32::from(colour[it].abs_diff(others[it])).pow(2)).sum();
    (
        other != material,
        other.draw() != material.draw(),
        theirs.falls || theirs.group == Group::Ore || (theirs.light > 0) != (ours.light > 0),
        distance + if theirs.group == ours.group { 0 } else { OTHER_GROUP },
    )
}

/// What a shape's neighbours make of it. Other games store that with the block.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Surroundings {
    /// Whether it reaches to the north, the east, the south and the west.
    pub joins: [bool; 4],
    /// For stairs, like `inner_left`. It is empty for straight ones.
    pub corner: &'static str,
    /// Whether water stands around it.
    pub is_wet: bool,
}

impl Surroundings {
    /// `beside` is asked for the blocks on its four level sides, and the one above.
    pub fn of(block: Block, beside: impl Fn(Side) -> Block) -> Self {
        let Some(shaped) = block.shaped() else { return Self::default() };
        let model = shaped.model(&beside);
        let sides = [Side::North, Side::East, Side::South, Side::West];
        let north = DetailBox { min: [0; 3], max: [16, 16, 1] };
        // Another game's water would run out of a shape on the bank, so it must be under the water or amid it.
        let is_still = |side| beside(side).is_water() && beside(side).kind().flow == 0;
        let is_amid = sides.into_iter().any(is_still) && sides.into_iter().all(|side| !beside(side).is_clear());
        Self {
            joins: sides.map(|side| model.touches(north.turned(Turn::towards(side)))),
            corner: if shape_name(block) == "stairs" { corner(block, model) } else { "" },
            is_wet: is_still(Side::Up) || is_amid,
        }
    }
}

/// The corner that stairs make, from the quarters that their upper step has.
fn corner(stairs: Block, model: &Detail) -> &'static str {
    let turn = Turn::towards(stairs.shaped().and_then(|shaped| shaped.facing).unwrap_or(Side::North));
    let y = if stairs.state("half") == Some("top") { 0 } else { 8 };
    let has = |[x, z]: [u8; 2]| model.touches(DetailBox { min: [x, y, z], max: [x + 8, y + 8, z + 8] }.turned(turn));
    match [[0, 0], [8, 0], [0, 8], [8, 8]].map(has) {
        [true, false, ..] => "outer_left",
        [false, true, ..] => "outer_right",
        [_, _, true, false] => "inner_left",
        [_, _, false, true] => "inner_right",
        _ => "",
    }
}
