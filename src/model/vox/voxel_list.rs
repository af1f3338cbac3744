//! The voxels of one of a file's models: listed in an `XYZI` chunk, or packed in a `TDCZ` chunk as Teardown saves them.

use std::borrow::Cow;

use glam::UVec3;
use miniz_oxide::inflate::{
    TINFLStatus,
    core::{DecompressorOxide, decompress, inflate_flags},
};

use super::{
    chunks::{RiffChunk, number},
    error::VoxError,
};

/// A voxel's coordinates are bytes.
const MAX_MODEL_EDGE: u32 = 256;

/// A model that has been found in the file, but not read yet.
#[derive(Clone, Copy)]
pub enum StoredModel<'a> {
    /// A `SIZE` chunk's numbers, and an `XYZI` chunk: a count, and then four bytes a voxel.
    Listed(UVec3, RiffChunk<'a>),
    /// A `TDCZ` chunk: three sizes, and then a zlib stream with a colour for each place, x fastest and z slowest.
    Packed(RiffChunk<'a>),
}

pub struct VoxelList<'a> {
    pub size: UVec3,
    /// Each one's x, y, z and colour. Colour 0 is no voxel.
    pub voxels: Cow<'a, [[u8; 4]]>,
    /// Where they came from.
    pub chunk: RiffChunk<'a>,
}

/// The three sizes that a chunk starts with.
pub fn size_in(chunk: RiffChunk<'_>) -> Result<UVec3, VoxError> {
    let size = |at| number(chunk.content, at).ok_or_else(|| chunk.damaged());
    Ok(UVec3::new(size(0)?, size(4)?, size(8)?))
}

impl<'a> StoredModel<'a> {
    pub fn read(self) -> Result<VoxelList<'a>, VoxError> {
        match self {
            Self::Listed(size, chunk) => {
                let listed = |count: u32| chunk.content[4..].as_chunks().0.get(..count as usize);
                let voxels = number(chunk.content, 0).and_then(listed).ok_or_else(|| chunk.damaged())?;
                Ok(VoxelList { size, voxels: voxels.into(), chunk })
            }
            Self::Packed(chunk) => {
                let size = size_in(chunk)?;
                if size.max_element() > MAX_MODEL_EDGE {
                    return Err(VoxError::ModelTooLong { offset: chunk.offset, limit: MAX_MODEL_EDGE });
                }
                let colours = inflate(&chunk.content[12..], size.element_product() as usize);
                let places = (0u32..).zip(colours.ok_or_else(|| chunk.damaged())?);
                let voxels = places.filter(|(_, colour)| *colour != 0).map(|(index, colour)| {
                    let row = index / size.x;
                    [(index % size.x) as u8, (row % size.y) as u8, (row / size.y) as u8, colour]
                });
                Ok(VoxelList { size, voxels: voxels.collect(), chunk })
            }
        }
    }
}

/// The bytes of a zlib stream, if there are just `length` of them. Teardown flushes its streams and never finishes
/// them, so the last block and the checksum may be missing.
fn inflate(stream: &[u8], length: usize) -> Option<Vec<u8>> {
    let flags = inflate_flags::TINFL_FLAG_PARSE_ZLIB_HEADER
        | inflate_flags::TINFL_FLAG_USING_NON_WRAPPING_OUTPUT_BUF
        | inflate_flags::TINFL_FLAG_HAS_MORE_INPUT;
    // The spare byte shows up a stream that is too long.
    let mut bytes = vec![0; length + 1];
    let (status, _, written) = decompress(&mut DecompressorOxide::new(), stream, &mut bytes, 0, flags);
    bytes.truncate(length);
    (written == length && matches!(status, TINFLStatus::Done | TINFLStatus::NeedsMoreInput)).then_some(bytes)
}
