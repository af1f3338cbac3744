//! The chisel: taking a piece from a block, or adding one.

use glam::I64Vec3;
use serde::{Deserialize, Serialize};

use super::serial;
use crate::{
    voxel::{Block, DETAIL_EDGE, DETAIL_LEVELS, Detail, DetailBox, Level, VoxelBox, VoxelPos, WorldPos, detail_index},
    world::{
        edits::Change,
        land::{Aimed, EditError, Land, check_box, finer_level},
    },
};

/// A cube within one voxel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Piece {
    #[serde(with = "serial")]
    pub level: Level,
    #[serde(with = "serial")]
    pub at: VoxelPos,
    pub part: DetailBox,
}

impl Piece {
    /// The widths that a piece can have, in sixteenths.
    pub const WIDTHS: [u8; 4] = [1, 2, 4, 8];

    /// The piece that holds the sixteenth that is aimed at. Pieces of one width tile the voxel.
    pub fn at(aimed: &Aimed, width: u8) -> Self {
        Self::holding(aimed, I64Vec3::ZERO, width)
    }

    /// The piece that holds the empty sixteenth in front of it, which may be in the next voxel.
    pub fn before(aimed: &Aimed, width: u8) -> Self {
        Self::holding(aimed, aimed.side.normal(), width)
    }

    fn holding(aimed: &Aimed, step: I64Vec3, width: u8) -> Self {
        let fine = (aimed.voxel.0 << DETAIL_LEVELS) + I64Vec3::from(aimed.within.map(|at| at as i64)) + step;
        let min = (fine & (DETAIL_EDGE as i64 - 1)).to_array().map(|at| at as u8 / width * width);
        let part = DetailBox { min, max: min.map(|at| at + width) };
        Self { level: aimed.level, at: VoxelPos(fine >> DETAIL_LEVELS), part }
    }

    /// Its lowest and highest corners.
    pub fn corners(self) -> [WorldPos; 2] {
        self.part.corners_in(self.level, self.at)
    }
}

/// Prepares to empty a piece, or to fill what is empty of it with a block's material.
///
/// A voxel that is not carved yet is first made the cube or shape that it looks like: natural ground is smooth at
/// the finer level, and its outline would change under the tool.
pub fn prepare_chisel(land: &Land, Piece { level, at, part }: Piece, block: Block) -> Result<Change, EditError> {
    let finer = finer_level(level).ok_or(EditError::TooFineToCarve)?;
    check_box(VoxelBox::single(level, at))?;
    let block = block.unplaced().material();
    let mut voxels = land.model(level, at).voxels();
    let changes = |place: &[usize; 3]| (voxels[detail_index(*place)] == Block::AIR) != (block == Block::AIR);
    let places: Vec<_> = part.places().filter(changes).collect();
    if places.is_empty() || !(block.is_solid() || block == Block::AIR) {
        return Ok(Change::default());
    }
    for &place in &places {
        voxels[detail_index(place)] = block;
    }
    let model = Detail::new(&voxels);
    if model.as_uniform().is_some() || !land.is_carved(level, at) {
        return land.with_carvings(Change::default(), level, vec![(at, model)]);
    }
    // Only the piece is written, so what was carved still finer elsewhere in the voxel stays.
    let fine = |place: [usize; 3]| VoxelPos((at.0 << DETAIL_LEVELS) + I64Vec3::from(place.map(|at| at as i64)));
    land.prepare_voxels(finer, places.into_iter().map(|place| (fine(place), block)))
}
