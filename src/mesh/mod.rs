//! From voxels to packed quads: light, hidden faces and greedy merging.

mod quad;

pub use quad::{ChunkMesh, Group, Quad, SHADING_EDGE, Shading};
