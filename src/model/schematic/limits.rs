//! How large a file may be. `docs/models.md` states the same numbers.

use glam::I64Vec3;

pub const MAX_UNPACKED_MIB: usize = 384;
pub const MAX_UNPACKED: usize = MAX_UNPACKED_MIB << 20;
/// The voxels of a file's boxes together, air included: 1,024 × 256 × 1,024.
pub const MAX_VOLUME: i64 = 1 << 28;
/// Most of the formats count a side in 16 bits.
pub const MAX_SIDE: i64 = u16::MAX as i64;
/// Boxes inside shulker boxes inside chests reach about 20.
pub const MAX_DEPTH: usize = 128;
/// A structure file spends six on each block.
pub const MAX_TAGS: usize = 1 << 24;
/// Minecraft has about 30,000 blocks, counting every state of each.
pub const MAX_KINDS: usize = 1 << 16;
pub const MAX_REGIONS: usize = 1 << 12;
/// Carvings that differ. Each takes as long to read as 100,000 plain blocks.
pub const MAX_CARVINGS: usize = 1 << 17;

pub fn fits(size: I64Vec3) -> bool {
    size.max_element() <= MAX_SIDE && size.element_product() <= MAX_VOLUME
}
