//! Moving a box through voxels.

use glam::I64Vec3;

use crate::voxel::{DETAIL_LEVELS, Detail, DetailBox, Level, VoxelBox, VoxelPos};

/// Positions count 2^-18 of a voxel. The world's 2^42 finest voxels then leave three bits of an `i64` to spare.
pub const FRACTION_BITS: i32 = 18;
pub const VOXEL: i64 = 1 << FRACTION_BITS;
const SIXTEENTH_BITS: i32 = FRACTION_BITS - DETAIL_LEVELS;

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

    /// Whether a model has a block in a box. To [`Self::matter`], a voxel with a model is air or liquid.
    fn meets_model(&self, _: Sixteenths) -> bool {
        false
    }

    /// Whether anything in a box can be climbed.
    fn is_climbable(&self, _: VoxelBox) -> bool {
        false
    }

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

/// A box in sixteenths of the voxels of a level. `max` lies just outside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sixteenths {
    pub level: Level,
    pub min: I64Vec3,
    pub max: I64Vec3,
}

impl Sixteenths {
    pub fn voxels(self) -> VoxelBox {
        let [min, max] = [self.min, self.max - 1].map(|corner| VoxelPos(corner >> DETAIL_LEVELS));
        VoxelBox { level: self.level, min, max }
    }

    /// Whether a model at a voxel has a block in it. A tall one, like a fence, is half a voxel higher than it looks.
    pub fn meets(self, at: VoxelPos, model: &Detail, is_tall: bool) -> bool {
        let mut min = self.min - (at.0 << DETAIL_LEVELS);
        let max = self.max - (at.0 << DETAIL_LEVELS);
        if is_tall && min.y < 24 {
            // Its upper half stands in for the half voxel above it.
            min.y = min.y.min(8);
        }
        model.touches(DetailBox::clamped(min, max))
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

    pub fn sixteenths(self) -> Sixteenths {
        Sixteenths { level: self.level, min: self.min >> SIXTEENTH_BITS, max: ((self.max - 1) >> SIXTEENTH_BITS) + 1 }
    }

    pub fn moved(self, by: I64Vec3) -> Self {
        Self { min: self.min + by, max: self.max + by, ..self }
    }

    pub fn is_free(self, voxels: &impl Solidity) -> Option<bool> {
        Some(voxels.matter(self.voxels())? != Matter::Solid && !voxels.meets_model(self.sixteenths()))
    }

    /// How much of `distance` the box can go along an axis before it is flush against a solid voxel.
    ///
    /// Every voxel that it sweeps is tested, so no speed passes through a wall. Voxels that it is already in do not
    /// stop it. There is no answer if a voxel on the way is not known.
    pub fn sweep(self, axis: usize, distance: i64, voxels: &impl Solidity) -> Option<i64> {
        Some(self.sweep_models(axis, self.sweep_cubes(axis, distance, voxels)?, voxels))
    }

    fn sweep_models(self, axis: usize, distance: i64, voxels: &impl Solidity) -> i64 {
        let from = self.sixteenths();
        let to = self.moved(I64Vec3::AXES[axis] * distance).sixteenths();
        let meets_within = |layers: i64| {
            let mut ahead = from;
            (ahead.min[axis], ahead.max[axis]) = match distance > 0 {
                true => (from.max[axis], from.max[axis] + layers),
                false => (from.min[axis] - layers, from.min[axis]),
            };
            voxels.meets_model(ahead)
        };
        let mut free = 0;
        let mut met = (to.max[axis] - from.max[axis]).max(from.min[axis] - to.min[axis]);
        if met == 0 || !meets_within(met) {
            return distance;
        }
        while met - free > 1 {
            let middle = free.midpoint(met);
            *(if meets_within(middle) { &mut met } else { &mut free }) = middle;
        }
        match distance > 0 {
            true => ((from.max[axis] + free) << SIXTEENTH_BITS) - self.max[axis],
            false => ((from.min[axis] - free) << SIXTEENTH_BITS) - self.min[axis],
        }
    }

    fn sweep_cubes(self, axis: usize, distance: i64, voxels: &impl Solidity) -> Option<i64> {
        let from = self.voxels();
        let to = self.moved(I64Vec3::AXES[axis] * distance).voxels();
        let leading = |voxels: VoxelBox| if distance > 0 { voxels.max.0[axis] } else { voxels.min.0[axis] };
        let mut layer = leading(from);
        let mut slab = from;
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
