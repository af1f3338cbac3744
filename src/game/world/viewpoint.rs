//! Where the world is seen from.

use bevy::{math::DVec3, prelude::*};

use crate::voxel::{Level, WorldPos};

/// The land is streamed for this place and drawn from it. It is the player's eye, except while their size changes.
#[derive(Resource, Default)]
pub struct Viewpoint {
    pub eye: WorldPos,
    /// The direction of sight, of length 1.
    pub forward: DVec3,
    /// The level of the voxels that the player walks on.
    pub level: Level,
    /// Blocks to one of the player's metres.
    pub scale: f64,
}

impl Viewpoint {
    /// The finest level on show. A giant still sees single blocks, so a village is a toy and not a heap of cubes.
    pub fn finest(&self) -> Level {
        self.level.min(Level::BLOCK)
    }
}
