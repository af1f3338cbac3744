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

pub use error::ImportError;
pub use read::read_vox;
pub use write::{TooManyVoxels, VoxFile};
