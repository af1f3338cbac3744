//! From voxels to packed quads: light, hidden faces and greedy merging.

mod caps;
mod corners;
mod faces;
mod flood;
mod light;
mod liquid;
mod masks;
mod merge;
mod mesher;
mod occlusion;
mod openings;
mod quad;
#[cfg(test)]
mod tests;
mod true_heights;

pub use light::Light;
pub use mesher::{Mesher, Style};
pub use openings::Openings;
pub use quad::{ChunkMesh, Group, Quad, SHADING_EDGE, Shading};
pub use true_heights::{GroundTop, Slabs, level_water};
