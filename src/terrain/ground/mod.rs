//! The bare land, before anything stands on it: solid ground, and the caves in it.
//!
//! The passes fill whole chunks with these functions. Structures and features call them on single columns, to find the
//! surface or the cave floor that they will stand on.

mod cave_zones;
mod caves;
mod solid;
mod surface;

pub use self::{
    cave_zones::{Zone, add_lakes, cave_for, first_cave, hollows, is_at_home, zones},
    caves::carve_all,
    solid::{PUSHED_MARGIN, fill, only_soil},
    surface::surface,
};
use crate::{simd::simd, voxel::Block};

simd! {
    /// Whether any of `voxels` is one of `blocks`.
    pub fn holds_any(voxels: &[Block], blocks: &[Block]) -> bool {
        blocks.iter().any(|&block| voxels.iter().fold(false, |any, &voxel| any | (voxel == block)))
    }
}
