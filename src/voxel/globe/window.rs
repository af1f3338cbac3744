//! Which part of its land a globe shows, and where that lies in the block.

use glam::{DVec3, I64Vec2, I64Vec3};

use crate::voxel::{Level, VoxelBox, VoxelPos, WorldPos};

/// The part of a land that lies between the plate and the glass of its globes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ShownPart {
    /// Along x and z, in steps of [`Self::STEP`].
    middle: I64Vec2,
}

impl ShownPart {
    /// In blocks. Its sides then lie between the voxels of the coarsest miniature.
    const STEP: i64 = 128;
    /// Blocks from its middle to its sides.
    pub const REACH: i64 = 1792;

    pub fn around(place: glam::DVec2) -> Self {
        let limit = glam::DVec2::splat(crate::voxel::WORLD_REACH - 2.0 * Self::REACH as f64);
        Self { middle: (place.clamp(-limit, limit) / Self::STEP as f64).round().as_i64vec2() }
    }

    /// It has a height of 0.
    pub fn middle(self) -> DVec3 {
        (I64Vec3::new(self.middle.x, 0, self.middle.y) * Self::STEP).as_dvec3()
    }

    pub fn blocks(self) -> VoxelBox {
        let [min, max] = [(-Self::REACH, -256), (Self::REACH - 1, 3327)]
            .map(|(reach, y)| VoxelPos(self.middle().as_i64vec3() + I64Vec3::new(reach, y, reach)));
        VoxelBox { level: Level::BLOCK, min, max }
    }
}

/// The inside of the globe in one block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GlobeWindow {
    pub at: VoxelPos,
    pub part: ShownPart,
}

impl GlobeWindow {
    /// A voxel of level L outside is one of L plus this inside.
    pub const LEVELS: i32 = 12;
    /// Inner blocks to an outer one.
    pub const SCALE: f64 = (1 << Self::LEVELS) as f64;
    /// Where the middle of the part on show is in the block.
    pub const MIDDLE: DVec3 = DVec3::new(0.5, 0.125, 0.5);

    pub fn inward(self, outer: WorldPos) -> WorldPos {
        WorldPos((outer.0 - self.at.0.as_dvec3() - Self::MIDDLE) * Self::SCALE + self.part.middle())
    }

    pub fn outward(self, inner: WorldPos) -> WorldPos {
        WorldPos((inner.0 - self.part.middle()) / Self::SCALE + Self::MIDDLE + self.at.0.as_dvec3())
    }
}
