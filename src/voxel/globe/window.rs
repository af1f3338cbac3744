//! Which part of its land a globe shows, and where that lies in the block.

use glam::DVec3;

use crate::voxel::{Level, VoxelBox, VoxelPos, WorldPos};

/// The inside of the globe in this block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GlobeWindow(pub VoxelPos);

impl GlobeWindow {
    /// A voxel of level L outside is one of L plus this inside.
    pub const LEVELS: i32 = 12;
    /// Inner blocks to an outer one.
    pub const SCALE: f64 = (1 << Self::LEVELS) as f64;
    /// The inner blocks that lie between the plate and the glass.
    pub const SHOWN: VoxelBox = VoxelBox {
        level: Level::BLOCK,
        min: VoxelPos(glam::I64Vec3::new(-1792, -256, -1792)),
        max: VoxelPos(glam::I64Vec3::new(1791, 3327, 1791)),
    };
    /// Where the inner land's origin is in the block.
    const ORIGIN: DVec3 = DVec3::new(0.5, 0.125, 0.5);

    pub fn inward(self, outer: WorldPos) -> WorldPos {
        WorldPos((outer.0 - self.0.0.as_dvec3() - Self::ORIGIN) * Self::SCALE)
    }

    pub fn outward(self, inner: WorldPos) -> WorldPos {
        WorldPos(inner.0 / Self::SCALE + Self::ORIGIN + self.0.0.as_dvec3())
    }
}
