//! What an author may not do.

use super::{
    command::{Command, Refusal},
    snapshot::Snapshot,
};
use crate::{
    physics::Body,
    voxel::{Block, Detail, Level, VoxelBox, VoxelPos},
    world::{Author, Land, WorldEdit, placed_blocks},
};

pub fn check(world: &Snapshot, author: Author, command: &Command) -> Result<(), Refusal> {
    match command {
        Command::Edit(WorldEdit::Undo | WorldEdit::Redo) | Command::RecordAnimal(_) if author == Author::Script => {
            Err(Refusal::NotAPlayer)
        }
        Command::Edit(edit) if is_inside_a_body(world, author, edit) => Err(Refusal::InsideABody),
        Command::Edit(edit) if author != Author::Script && is_within_a_globe(world.around(author), edit) => {
            Err(Refusal::PartOfAGlobe)
        }
        _ => Ok(()),
    }
}

/// Whether it would carve a globe, which would then be a door no longer.
fn is_within_a_globe(land: &Land, edit: &WorldEdit) -> bool {
    let is_fine = |region: &VoxelBox| region.level < Level::BLOCK || matches!(edit.inner(), WorldEdit::Chisel { .. });
    let blocks = edit.region().filter(is_fine).map(|region| region.at_level(Level::BLOCK));
    let mut blocks = blocks.filter(|blocks| blocks.volume() <= 27.0).into_iter().flat_map(VoxelBox::iter);
    !matches!(edit, WorldEdit::Copy(_)) && blocks.any(|at| land.block(Level::BLOCK, at).globe().is_some())
}

/// Whether a block that is placed by hand would be inside a player. Tools may bury players, who are then lifted out.
fn is_inside_a_body(world: &Snapshot, author: Author, edit: &WorldEdit) -> bool {
    let own = world.held_by(author);
    let mut bodies = world.players.iter().filter(|(_, held)| held.id == own.id).map(|(player, _)| &player.pose.body);
    match edit.inner() {
        WorldEdit::Place { placing, block, .. } => {
            let placed = placed_blocks(&own.land, *placing, *block);
            bodies.any(|body| placed.iter().any(|&(at, block)| meets_block(body, placing.level, at, block)))
        }
        WorldEdit::PlaceCarving { placing, model, .. } => {
            bodies.any(|body| meets_model(body, placing.level, placing.at, model, false))
        }
        _ => false,
    }
}

fn meets_block(body: &Body, level: Level, at: VoxelPos, block: Block) -> bool {
    match block.shaped() {
        Some(shaped) => !shaped.shape.passable && meets_model(body, level, at, shaped.alone(), shaped.shape.tall),
        None => block.is_solid() && body.overlaps(VoxelBox::single(level, at)),
    }
}

/// To a body of another size, a model counts as its whole voxel.
fn meets_model(body: &Body, level: Level, at: VoxelPos, model: &Detail, is_tall: bool) -> bool {
    if body.level() == level {
        body.overlaps_model(at, model, is_tall)
    } else {
        body.overlaps(VoxelBox::single(level, at))
    }
}
