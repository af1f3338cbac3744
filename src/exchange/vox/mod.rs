//! MagicaVoxel's `.vox` files. Their z is up: their (x, y, z) is our (x, z, −y).

mod chunks;
mod palette;
mod read;
mod scene;
#[cfg(test)]
mod tests;
mod write;

pub use read::read_vox;
pub use write::VoxFile;
