//! Moving a box through voxels.

use glam::I64Vec3;

use crate::voxel::{Level, VoxelBox, VoxelPos};

/// Positions count 2^-18 of a voxel. The world's 2^42 finest voxels then leave three bits of an `i64` to spare.
pub const FRACTION_BITS: i32 = 18;
pub const VOXEL: i64 = 1 << FRACTION_BITS;

/// What a body meets, from the least hindrance to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Matter {
    Air,
    Liquid,
    Solid,
}

/// The voxels that a body moves through. A closure from a voxel to its matter will do.
pub trait Solidity {
    /// The greatest matter in a box, or nothing if that is not known yet.
    fn matter(&self, voxels: VoxelBox) -> Option<Matter>;

    /// How fast the liquid at a place runs along x and z, in metres a second of a body of any size.
    fn current(&self, _: crate::voxel::WorldPos) -> glam::DVec2 {
        glam::DVec2::ZERO
    }
}

impl<F: Fn(VoxelPos) -> Option<Matter>> Solidity for F {
    fn matter(&self, voxels: VoxelBox) -> Option<Matter> {
        voxels.iter().try_fold(Matter::Air, |most, voxel| Some(most.max(self(voxel)?)))
    }
}

/// A box in fractions of a voxel. `max` lies just outside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Aabb {
    pub level: Level,
    pub min: I64Vec3,
    pub max: I64Vec3,
}

impl Aabb {
    pub fn voxels(self) -> VoxelBox {
        let [min, max] = [self.min, self.max - 1].map(|corner| VoxelPos(corner >> FRACTION_BITS));
        VoxelBox { level: self.level, min, max }
    }

    pub fn moved(self, by: I64Vec3) -> Self {
        Self { min: self.min + by, max: self.max + by, ..self }
    }

    pub fn is_free(self, voxels: &impl Solidity) -> Option<bool> {
        Some(voxels.matter(self.voxels())? != Matter::Solid)
    }

    /// How much of `distance` the box can go along an axis before it is flush against a solid voxel.
    ///
    /// Every voxel that it sweeps is tested, so no speed passes through a wall. Voxels that it is already in do not
    /// stop it. There is no answer if a voxel on the way is not known.
    pub fn sweep(self, axis: usize, distance: i64, voxels: &impl Solidity) -> Option<i64> {
        let (from, to) = (self.voxels(), self.moved(I64Vec3::AXES[axis] * distance).voxels());
        let leading = |voxels: VoxelBox| if distance > 0 { voxels.max.0[axis] } else { voxels.min.0[axis] };
        let (mut layer, mut slab) = (leading(from), from);
        while layer != leading(to) {
            layer += distance.signum();
            (slab.min.0[axis], slab.max.0[axis]) = (layer, layer);
            if voxels.matter(slab)? == Matter::Solid {
                return Some(if distance > 0 {
                    layer * VOXEL - self.max[axis]
                } else {
                    (layer + 1) * VOXEL - self.min[axis]
                });
            }
        }
        Some(distance)
    }
}
