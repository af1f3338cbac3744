//! The choices that a mesh is made with.

use super::Light;
use crate::voxel::Level;

/// What a mesh is to include.
#[derive(Clone, Copy)]
pub struct Style<'a> {
    /// At any level but 0, cut-out blocks count as opaque.
    pub level: Level,
    /// Whether corners are darkened by the blocks beside them.
    pub occlusion: bool,
    /// Whether [`Group::Cap`] is filled.
    pub caps: bool,
    /// Without one, everything is in daylight.
    pub light: Option<&'a Light>,
}
