//! From voxels to packed quads: light, hidden faces and greedy merging.

mod caps;
mod corners;
mod detail_budget;
mod detail_light;
mod details;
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
mod style;
#[cfg(test)]
mod tests;
mod true_heights;

#[cfg(test)]
pub use detail_budget::DETAIL_QUADS;
pub use light::Light;
pub use mesher::Mesher;
pub use openings::Openings;
pub use quad::{CORE_EDGE, ChunkMesh, Cores, Group, Quad, SHADING_EDGE, Shading};
pub use style::Style;
pub use true_heights::{GroundTop, Slabs, level_water};
