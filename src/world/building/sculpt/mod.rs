//! The terrain brushes, which raise, lower, smooth and flatten the ground and keep its soil on top.
//!
//! A dab finds the ground's height in each column, decides how far each column moves, and then moves the columns with
//! what grows on them.

mod columns;
mod growth;
mod heights;
mod matter;
#[cfg(test)]
mod tests;

pub use heights::{Sculpt, SculptBrush};
pub use matter::GroundReader;

use self::columns::Rewrite;
use super::Mask;
use crate::{
    voxel::{Progress, VoxelBox},
    world::{
        edits::Change,
        land::{EditError, Land, check_box},
    },
};

/// Prepares one dab of a terrain brush. The mask is asked about the top of each column.
pub fn prepare_sculpt(land: &Land, brush: SculptBrush, mask: &Mask, progress: Progress) -> Result<Change, EditError> {
    check_box(VoxelBox::single(brush.level, brush.centre))?;
    let mark = land.begin_change()?;
    let mut ground = GroundReader::new(land, brush.level);
    let mut moves = brush.moves(&mut ground);
    moves.retain(|column| mask.allows_at(land, brush.level, column.top));
    progress(0.3)?;
    let mut rewrite = Rewrite::new(ground);
    moves.retain_mut(|column| rewrite.move_column(column));
    progress(0.6)?;
    growth::clear_stalks(&mut rewrite, &moves);
    growth::carry_trees(&mut rewrite, &moves);
    progress(0.8)?;
    land.edits().check_whole_since(mark).map_err(EditError::Unchangeable)?;
    let Rewrite { mut before, mut written } = rewrite;
    written.retain(|&at, _| !before.holds_finer_work(at));
    land.prepare_voxels(brush.level, written)
}
