//! A soft stroke of light or water.

use crate::voxel::WorldPos;

/// It faces the eye and has round ends, so with no length it is a dot: a raindrop, a flake, a firefly's halo, a bolt.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Streak {
    pub from: WorldPos,
    pub to: WorldPos,
    /// In blocks.
    pub width: f32,
    /// Linear, with straight alpha.
    pub colour: [f32; 4],
    /// Whether it adds its own light. If not, the sky lights it.
    pub glows: bool,
}
