//! From voxels to packed quads: light, hidden faces and greedy merging.
//!
//! Rows of voxels become bit masks, shifts remove hidden faces, and faces that match in block, occlusion and light
//! merge into 16-byte quads (`quad.rs`), which the vertex shader expands.
//!
//! - **Shading** (biome tint, smooth normal, ground height, water's depth, current, foam) is a 17×17 tile per chunk
//!   in an atlas, and is not in the quads: a tint or slope that changes smoothly would stop faces from merging.
//! - **Caps.** Each mesh also carries its hidden border faces. They are drawn only towards a neighbour of another
//!   level or recipe, so closing a seam never rebuilds a chunk.
//! - **Light** is a pure function of the blocks, computed in the mesh job: direct sky from each column's highest
//!   cover, then a 15-block flood by bitwise dilation of 62-bit rows. Under the terrain's floor the search for
//!   cover gives up after 4 see-through chunks or 32 mixed ones, so a stray ore deep in a world of glass casts no
//!   shade; edits always do. Finer levels sample level 0's light. Coarser levels have no flood, which would reach
//!   only a few of their voxels; the shader darkens what lies under the smooth ground instead.
//! - **Colour** is apart from the level of the light (`colours.rs`), and goes beside the quads (`tints.rs`). A chunk
//!   with only warm lamps near it pays nothing for it.
//!
//! A voxel that is not a plain cube has a `Detail` of 16³ voxels. Equal details are interned, so each is surveyed
//! and meshed once.
//!
//! - **Light.** A model's open voxels form hollows, by the sides that they lead to. Each hollow is a node beside
//!   the bitwise flood, linked to what it meets (`detail_light.rs`). A stroke that changes no hollow's sides
//!   relights nothing.
//! - **Quads.** A model hides the faces of the cubes around it, and draws what shows of them itself, so the floor
//!   on each side of a thin wall has its own light. Its quads carry the light of the whole voxel's corners, and the
//!   vertex shader interpolates, so a chipped block is as bright as its neighbours. `detail_budget.rs` bounds their
//!   number.

mod caps;
mod colours;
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
mod tints;
mod true_heights;

#[cfg(test)]
pub use detail_budget::DETAIL_QUADS;
pub use light::Light;
pub use mesher::Mesher;
pub use openings::Openings;
pub use quad::{CORE_EDGE, ChunkMesh, Cores, Group, Quad, SHADING_EDGE, Shading, Tint, Tints};
pub use style::Style;
pub use true_heights::{GroundTop, Slabs, level_water};
