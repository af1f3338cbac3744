//! The changes that the building tools make: brush dabs, replacing and hollowing.

use super::{Brush, Dab};
use crate::{
    model::{Model, PlacedModel},
    voxel::{Block, Level, Progress, Side, VoxelBox, VoxelPos},
    world::{
        edits::Change,
        land::{EditError, Land},
    },
};

pub fn prepare_dab(
    land: &Land,
    brush: Brush,
    path: &[VoxelBox],
    dab: Dab,
    progress: Progress,
) -> Result<Change, EditError> {
    let Some(bounds) = path.iter().copied().reduce(VoxelBox::union) else { return Ok(Change::default()) };
    let is_reached = |at| path.iter().any(|&place| brush.covers(place, at));
    land.prepare_rule(
        bounds,
        |at, present| is_reached(at).then(|| dabbed(land, dab, bounds.level, at, present))?,
        progress,
    )
}

/// What a dab puts at a voxel that holds `present`, if it changes it.
pub(super) fn dabbed(land: &Land, dab: Dab, level: Level, at: VoxelPos, present: Block) -> Option<Block> {
    match dab {
        Dab::Add(block) => (!present.is_solid() && present != block).then_some(block),
        Dab::Paint(block) => (present.is_solid() && present != block).then_some(block),
        // A carving too small to show at this level goes too.
        Dab::Remove if present == Block::AIR => land.is_carved(level, at).then_some(Block::AIR),
        Dab::Remove => (!present.is_liquid()).then_some(Block::AIR),
    }
}

/// Prepares to turn each `old` of a box into `new`. Still and flowing water count as one block.
pub fn prepare_replace(
    land: &Land,
    region: VoxelBox,
    [old, new]: [Block; 2],
    progress: Progress,
) -> Result<Change, EditError> {
    let is_old = |block: Block| block == old || block.mixes_with(old);
    land.prepare_rule(region, |_, present| (is_old(present) && present != new).then_some(new), progress)
}

/// Prepares to empty the solids of a box, leaving a skin one voxel thick at their surface and at the box's sides.
pub fn prepare_hollow(land: &Land, region: VoxelBox, progress: Progress) -> Result<Change, EditError> {
    let model = Model::copy(land, region, &|share| progress(share * 0.4))?;
    let placed = PlacedModel { level: region.level, corner: region.min, ..PlacedModel::at_origin(&model) };
    let hollow = |part: VoxelBox| {
        let around = part.grown(1);
        let solid: Vec<_> = placed.read(around).into_iter().map(Block::is_solid).collect();
        let is_solid = |at| solid[around.index_of(at)];
        let is_inner = |at: VoxelPos| is_solid(at) && Side::ALL.into_iter().all(|side| is_solid(at.step(side)));
        part.iter().map(|at| is_inner(at).then_some(Block::AIR)).collect()
    };
    land.prepare_parts(placed.parts(), hollow, &|share| progress(0.4 + share * 0.6))
}
