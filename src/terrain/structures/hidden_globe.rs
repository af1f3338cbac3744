//! Where a structure hides its globe.

use glam::I64Vec3;

use super::piece::PlacedPiece;
use crate::voxel::{Block, LandId, LandName, Level, Side, VoxelBox, VoxelPos};

impl PlacedPiece {
    /// The block of its globe, if it has one.
    pub fn globe_place(&self) -> Option<VoxelPos> {
        let within = *self.globe.as_ref()?.get_or_init(|| self.best_for_globe());
        Some(VoxelPos(self.pose.corner + within?))
    }

    /// Each globe takes one of the ids of blocks, so it is named only when its very chunk is made.
    pub(super) fn globe_block(&self) -> Option<Block> {
        LandId::of(&LandName::Wild(self.seed.salted("inner land").0 >> 16)).ok()?.globe().ok()
    }

    /// A place on a floor that bars no way: under a roof and by a wall, if there is such a one.
    fn best_for_globe(&self) -> Option<I64Vec3> {
        let size = self.pose.size;
        let block = |at: I64Vec3| (at.cmpge(I64Vec3::ZERO).all() && at.cmplt(size).all()).then(|| self.block(at))?;
        let is_cube = |at| block(at).is_some_and(|block| block.is_opaque() && block.shaped().is_none());
        let is_free = |at| block(at).is_none_or(Block::is_clear);
        let merit = |at: I64Vec3| {
            let around = (0..9).map(|index| at + I64Vec3::new(index % 3 - 1, 0, index / 3 - 1));
            let is_in_use = |at| block(at).is_some_and(|block| block.state("facing").is_some());
            let is_floor = block(at) == Some(Block::AIR) && is_cube(at - I64Vec3::Y) && is_free(at + I64Vec3::Y);
            let sides = Side::LEVEL.map(|side| at + side.normal());
            let is_passage = |axis: I64Vec3| !is_free(at + axis) && !is_free(at - axis);
            if !is_floor || around.clone().any(is_in_use) || is_passage(I64Vec3::X) || is_passage(I64Vec3::Z) {
                return None;
            }
            let has_roof = (at.y + 2..size.y).any(|y| !is_free(at.with_y(y)));
            let luck = self.seed.salted("globe's place").with(at.x).with(at.y).with(at.z).0;
            Some((has_roof, sides.into_iter().any(is_cube), luck))
        };
        let all = VoxelBox::new(Level::BLOCK, VoxelPos::default(), VoxelPos(size - 1)).iter();
        all.filter_map(|VoxelPos(at)| Some((merit(at)?, at))).max_by_key(|(merit, _)| *merit).map(|(_, at)| at)
    }
}
