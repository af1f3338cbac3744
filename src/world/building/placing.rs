//! Placing, breaking and opening blocks by hand.

use std::sync::Arc;

use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::serial;
use crate::{
    voxel::{Block, BlockData, DETAIL_EDGE, Detail, Draw, Faces, Level, Side, Usage, VoxelBox, VoxelPos},
    world::{
        edits::Change,
        land::{Aimed, EditError, Land, check_box, finer_level},
    },
};

/// Where a block is to go, and what the player did to put it there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Placing {
    #[serde(with = "serial")]
    pub level: Level,
    #[serde(with = "serial")]
    pub at: VoxelPos,
    /// The face that was clicked.
    pub side: Side,
    /// The level direction nearest to the way that the player looks.
    pub look: Side,
    /// Whether the click was on a ceiling, or on the upper half of a wall.
    pub is_high: bool,
    /// Whether it was on the player's right half of the voxel.
    pub is_right: bool,
}

fn right_of(side: Side) -> Side {
    crate::voxel::Turn::new(1, false).side(side)
}

fn level_side(forward: DVec3) -> Side {
    let axis = if forward.x.abs() > forward.z.abs() { 0 } else { 2 };
    Side::along(axis, forward[axis] > 0.0)
}

impl Placing {
    /// A block as it would be set on the floor by one who looks along `forward`.
    pub fn on_floor(block: Block, forward: DVec3) -> Block {
        let (level, at) = Default::default();
        Self { level, at, side: Side::Up, look: level_side(forward), is_high: false, is_right: false }.oriented(block)
    }

    /// Placing `block` against what is aimed at, while looking along `forward`.
    pub fn new(aimed: &Aimed, forward: DVec3, block: Block) -> Self {
        let look = level_side(forward);
        let is_towards = |side: Side| (aimed.within[side.axis()] >= DETAIL_EDGE / 2) == side.is_positive();
        let open_side = match aimed.block.state("type") {
            Some("top") => Side::Down,
            _ => Side::Up,
        };
        let replaces = aimed.block.draw() == Draw::Plant || (completes(aimed.block, block) && aimed.side == open_side);
        Self {
            level: aimed.level,
            at: if replaces { aimed.voxel } else { aimed.voxel.step(aimed.side) },
            side: if aimed.block.draw() == Draw::Plant { Side::Up } else { aimed.side },
            look,
            is_high: aimed.block.is_solid()
                && if aimed.side.axis() == 1 { aimed.side == Side::Down } else { is_towards(Side::Up) },
            is_right: is_towards(right_of(look)),
        }
    }

    /// The block in the states that suit the click.
    fn oriented(self, block: Block) -> Block {
        let half = if self.is_high { "top" } else { "bottom" };
        let block = block.with("axis", ["x", "y", "z"][self.side.axis()]).with("half", half).with("type", half);
        let block = block.with("hanging", if self.side == Side::Down { "true" } else { "false" });
        let Some(shaped) = block.shaped() else { return block };
        let is_on_wall = self.side.axis() != 1 && shaped.shape.usage == Some(Usage::Write);
        let block = if is_on_wall { block.with("wall", "true") } else { block };
        match shaped.shape.faces {
            Faces::Look => block.facing(self.look),
            // What has no state for the floor or the ceiling faces the player there.
            Faces::Outwards if self.side.axis() == 1 && shaped.facing != Some(Side::Up) => {
                block.facing(self.look.opposite())
            }
            Faces::Outwards => block.facing(self.side),
        }
    }
}

/// Whether two blocks are slabs of one material.
fn completes(present: Block, block: Block) -> bool {
    present.state("type").is_some() && present.unplaced() == block.unplaced()
}

/// The blocks that placing one puts in the land; none if there is no room for it, or nothing to fix it to.
pub fn placed_blocks(land: &Land, placing: Placing, block: Block) -> Vec<(VoxelPos, Block)> {
    let Placing { level, at, .. } = placing;
    if completes(land.block(level, at), block) && !land.is_carved(level, at) {
        return vec![(at, block.material())];
    }
    let mut block = placing.oriented(block.unplaced());
    if block.state("hinge").is_some() {
        // Beside another door it makes a pair.
        let hinge_beside = |side: Side| {
            let other = land.block(level, at.step(side));
            other.state("hinge").filter(|_| other.state("facing") == block.state("facing"))
        };
        let right = right_of(placing.look);
        let is_right = hinge_beside(right.opposite()) == Some("left")
            || (placing.is_right && hinge_beside(right) != Some("right"));
        block = block.with("hinge", if is_right { "right" } else { "left" });
    }
    let mut blocks = vec![(at, block)];
    let shaped = block.shaped();
    let other_half = shaped.and_then(|it| it.other_half());
    blocks.extend(other_half.map(|(side, [state, value])| (at.step(side), block.with(state, value))));
    let holds = |at| land.block(level, at).can_hold() || land.is_carved(level, at);
    let is_held = shaped.and_then(|shaped| shaped.support()).is_none_or(|side| holds(at.step(side)));
    if !is_held || !blocks.iter().all(|&(at, _)| has_room(land, level, at)) {
        blocks.clear();
    }
    blocks
}

/// Whether a voxel holds nothing solid.
pub fn has_room(land: &Land, level: Level, at: VoxelPos) -> bool {
    let chunk = land.detailed(at.chunk(level));
    !chunk.get(at.index()).is_solid() && chunk.detail(at.index()).is_none()
}

pub fn prepare_place(land: &Land, placing: Placing, block: Block) -> Result<Change, EditError> {
    let mut blocks = placed_blocks(land, placing, block);
    blocks.extend(footing(land, placing).filter(|_| block.is_solid() && !blocks.is_empty()));
    land.prepare_voxels(placing.level, blocks)
}

pub fn prepare_place_carving(land: &Land, placing: Placing, model: &Arc<Detail>) -> Result<Change, EditError> {
    finer_level(placing.level).ok_or(EditError::TooFineToCarve)?;
    if !has_room(land, placing.level, placing.at) {
        return Ok(Change::default());
    }
    let footing = land.prepare_voxels(placing.level, footing(land, placing))?;
    land.with_carvings(footing, placing.level, vec![(placing.at, model.clone())])
}

/// The natural cube under a new block, if the smooth ground of the finer level falls short of its top. Once that cube
/// is an edit it is whole at every level, so the block does not hover when the player shrinks.
fn footing(land: &Land, Placing { level, at, .. }: Placing) -> Option<(VoxelPos, Block)> {
    let finer = finer_level(level)?;
    let under = at.step(Side::Down);
    let block = Some(land.block(level, under)).filter(|block| block.is_solid() && block.shaped().is_none())?;
    let mut top = VoxelBox::single(level, under).at_level(finer);
    top.min.0.y = top.max.0.y;
    let chunk = land.chunk(top.min.chunk(finer));
    let has_gap = top.iter().any(|at| !chunk.get(at.index()).is_solid());
    (has_gap && !land.is_carved(level, under)).then_some((under, block))
}

/// A voxel, and the other half if it is a door or a bed.
fn whole_of(land: &Land, level: Level, at: VoxelPos) -> Vec<(VoxelPos, Block)> {
    let block = land.block(level, at);
    let towards_half = |block: Block| Some(block.shaped()?.other_half()?.0);
    let side = towards_half(block);
    let other = side.map(|side| (at.step(side), land.block(level, at.step(side))));
    let is_half = |&(at, other): &(VoxelPos, Block)| {
        towards_half(other) == side.map(Side::opposite) && !land.is_carved(level, at)
    };
    [(at, block)].into_iter().chain(other.filter(is_half)).collect()
}

pub fn prepare_break(land: &Land, level: Level, at: VoxelPos) -> Result<Change, EditError> {
    land.prepare_voxels(level, whole_of(land, level, at).into_iter().map(|(at, block)| (at, block.surrounding())))
}

/// Does nothing to a block that cannot be opened, or that has been carved.
pub fn prepare_toggle(land: &Land, level: Level, at: VoxelPos) -> Result<Change, EditError> {
    let open = match land.block(level, at).state("open") {
        Some(open) if !land.is_carved(level, at) => {
            if open == "true" {
                "false"
            } else {
                "true"
            }
        }
        _ => return Ok(Change::default()),
    };
    land.prepare_voxels(level, whole_of(land, level, at).into_iter().map(|(at, block)| (at, block.with("open", open))))
}

/// Gives every sign or chest in a box a text or things. One that the recipe made becomes an edit, to hold them.
pub fn prepare_data(land: &Land, region: VoxelBox, data: &BlockData) -> Result<Change, EditError> {
    const MOST_VOXELS: f64 = 32768.0;
    check_box(region)?;
    if region.volume() > MOST_VOXELS {
        return Err(EditError::TooManyVoxels { voxels: region.volume(), limit: MOST_VOXELS });
    }
    let level = region.level;
    let holders: Vec<_> = region.iter().map(|at| (at, land.block(level, at))).filter(|it| data.suits(it.1)).collect();
    let change = land.prepare_voxels(level, holders.iter().copied().filter(|it| !land.is_carved(level, it.0)))?;
    let data = Arc::new(data.clone());
    land.with_data(change, level, holders.into_iter().map(|(at, _)| (at, Some(data.clone()))))
}
