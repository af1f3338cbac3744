//! MagicaVoxel's `.vox` files. Their z is up: their (x, y, z) is our (x, z, −y).

mod chunks;
mod error;
mod palette;
mod read;
mod scene;
#[cfg(test)]
mod tests;
mod voxel_list;
mod write;

pub use error::VoxError;
pub use read::read;
pub use write::{TooManyVoxels, VoxFile};
