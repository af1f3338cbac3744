//! Coordinates, block types, chunk storage and ray casts.

mod block;
mod cache;
mod chunk;
mod coords;
mod dimensions;
mod hints;
mod raycast;
mod textures;

pub use block::{Block, BlockError, Draw, Group};
pub use cache::Cache;
pub use chunk::{Chunk, Padded};
pub use coords::{ChunkKey, Level, Side, VoxelBox, VoxelPos, WORLD_REACH, WorldPos, direction};
pub use dimensions::{AREA, EDGE, PADDED, VOLUME, local_index};
pub use hints::hint;
pub use raycast::{Hit, raycast};
pub use textures::{TEXTURE_SIZE, Texture, Textures, linear_to_srgb, srgb_to_linear};
