//! The brush: its shape, the path that it takes, and what it does there.

use serde::{Deserialize, Serialize};
use strum::VariantArray;

use super::serial;
use crate::voxel::{Block, Level, Mix, VoxelBox, VoxelPos};

/// Even the smallest brush joins dabs that are this many voxels apart.
const LONGEST_BRIDGE: i64 = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::VariantArray)]
pub enum BrushShape {
    Ball,
    Cube,
    /// Upright, and as tall as it is wide.
    Cylinder,
}

impl BrushShape {
    pub fn next(self) -> Self {
        Self::VARIANTS[(self as usize + 1) % Self::VARIANTS.len()]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Brush {
    pub shape: BrushShape,
    /// Its width in voxels.
    pub size: u16,
}

/// What a brush does to the voxels in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Dab {
    /// Fills what is not solid, or else what a mask allows.
    Add(#[serde(with = "serial")] Mix),
    /// Empties all but water.
    Remove,
    /// Changes what is solid.
    Paint(#[serde(with = "serial")] Mix),
}

impl Dab {
    pub fn adds(self) -> bool {
        matches!(self, Self::Add(_))
    }

    /// What it leaves behind.
    pub fn mix(self) -> Mix {
        match self {
            Self::Add(mix) | Self::Paint(mix) => mix,
            Self::Remove => Block::AIR.into(),
        }
    }

    pub fn map(self, change: impl FnOnce(Mix) -> Mix) -> Self {
        match self {
            Self::Add(mix) => Self::Add(change(mix)),
            Self::Paint(mix) => Self::Paint(change(mix)),
            Self::Remove => self,
        }
    }
}

impl Brush {
    /// The box that it fills around a voxel.
    pub fn bounds(self, level: Level, centre: VoxelPos) -> VoxelBox {
        let size = i64::from(self.size.max(1));
        VoxelBox::new(level, VoxelPos(centre.0 - (size - 1) / 2), VoxelPos(centre.0 + size / 2))
    }

    /// Its boxes on the way from one to another, without the first. It leaves no gap unless it has jumped far, as it
    /// does from a near hill to the land behind.
    pub fn path(self, from: VoxelBox, to: VoxelBox) -> Vec<VoxelBox> {
        let way = to.min.0 - from.min.0;
        let size = i64::from(self.size);
        let length = way.abs().max_element();
        if from.level != to.level || length > (size * 3 / 2).max(LONGEST_BRIDGE) {
            return vec![to];
        }
        let steps = (length / (size / 4).max(1)).max(1);
        let back = |step: i64| (way.as_dvec3() * (steps - step) as f64 / steps as f64).round().as_i64vec3();
        (1..=steps)
            .map(|step| VoxelBox::new(to.level, VoxelPos(to.min.0 - back(step)), VoxelPos(to.max.0 - back(step))))
            .collect()
    }

    /// Whether it reaches a voxel when it fills `bounds`.
    pub fn covers(self, bounds: VoxelBox, at: VoxelPos) -> bool {
        // In half voxels. A little under the full width leaves no lone voxel at the poles, and rounds the smallest balls.
        let offset = at.0 * 2 - bounds.min.0 - bounds.max.0;
        let size = i64::from(self.size);
        bounds.contains(at)
            && match self.shape {
                BrushShape::Ball => offset.length_squared() <= size * size - size + 1,
                BrushShape::Cube => true,
                BrushShape::Cylinder => offset.with_y(0).length_squared() <= size * size - size + 1,
            }
    }
}
