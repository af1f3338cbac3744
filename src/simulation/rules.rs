//! What an author may not do.

use super::{
    command::{Command, Refusal},
    snapshot::Snapshot,
};
use crate::{
    physics::Body,
    voxel::{Block, Detail, Level, VoxelBox, VoxelPos},
    world::{Author, WorldEdit, placed_blocks},
};

pub fn check(world: &Snapshot, author: Author, command: &Command) -> Result<(), Refusal> {
    match command {
        Command::Edit(WorldEdit::Undo | WorldEdit::Redo) | Command::RecordAnimal(_) if author == Author::Script => {
            Err(Refusal::NotAPlayer)
        }
        Command::Edit(edit) if is_inside_a_body(world, author, edit) => Err(Refusal::InsideABody),
        _ => Ok(()),
    }
}

/// Whether a block that is placed by hand would be inside a player. Tools may bury players, who are then lifted out.
fn is_inside_a_body(world: &Snapshot, author: Author, edit: &WorldEdit) -> bool {
    let land = world.land_id_of(author);
    let mut bodies = world.players.iter().filter(|player| player.land == land).map(|player| &player.pose.body);
    match edit.inner() {
        WorldEdit::Place { placing, block, .. } => {
            let placed = placed_blocks(world.land(land), *placing, *block);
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
