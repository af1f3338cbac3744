//! Coordinates, block types and shapes, 16³ models, chunk storage and ray casts.

mod bits;
mod block;
mod block_data;
mod bulk;
mod cache;
mod chunk;
mod coords;
mod dimensions;
mod globe;
mod hints;
mod item;
mod mix;
mod raycast;
mod srgb;
mod textures;
mod turn;

pub use bits::ones;
pub use block::detail::{
    DETAIL_EDGE, DETAIL_LEVELS, DETAIL_VOLUME, Detail, DetailBox, DetailFace, DetailFaces, DetailHit, Hollow, Shade,
    detail_index,
};
pub use block::shapes::{BlockShape, Faces, ShapeFault, Usage, facing_name};
pub use block::{
    Block, BlockError, BlockSet, BlockType, Definitions, Draw, FarLamp, Glow, Group, LightColour, Placeholders,
    Surface, TooManyBlocks,
};
pub use block_data::{BlockData, CHEST_SLOTS, SignText};
pub use bulk::{Cancelled, Progress, VoxelsByChunk, add_by_chunk};
pub use cache::Cache;
pub use chunk::{Chunk, DetailedVoxel, Padded};
pub use coords::{ChunkKey, Level, Side, VoxelBox, VoxelPos, WORLD_REACH, WorldPos, direction};
pub use dimensions::{AREA, EDGE, PADDED, VOLUME, local_index};
pub use globe::{GlobeWindow, LandId, LandName, ShownPart, globe_keys};
pub use hints::hint;
pub use item::{Item, NamedItem};
pub use mix::{Mix, MixError, MixPattern, listed_names};
pub use raycast::{Hit, raycast};
pub use srgb::{linear_to_srgb, srgb_to_linear};
pub use textures::{TEXTURE_SIZE, Texture, TextureError, Textures};
pub use turn::Turn;
