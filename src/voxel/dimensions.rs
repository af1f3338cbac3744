//! The size of a chunk, and the order of its voxels.

/// Voxels along a chunk's edge.
pub const EDGE: usize = 32;
pub const AREA: usize = EDGE * EDGE;
pub const VOLUME: usize = AREA * EDGE;
/// The edge of a chunk with one voxel of its neighbours on every side.
pub const PADDED: usize = EDGE + 2;

/// Voxels are stored x fastest, then z, then y.
#[inline(always)]
pub const fn local_index(x: usize, y: usize, z: usize) -> usize {
    (y * EDGE + z) * EDGE + x
}
