//! The mask that GDAL keeps in a GeoTIFF: a second image with a bit for each cell, which is 0 where there is no data.
//!
//! `tiff` reads its tags, but refuses its pixels.

use std::io::Cursor;

use miniz_oxide::inflate::decompress_to_vec_zlib_with_limit;
use tiff::{
    decoder::{ChunkType, Decoder},
    tags::Tag,
};

/// The bit of `NewSubfileType` that marks a mask. That of an overview has another too.
const IS_MASK: u32 = 4;
/// The mask follows the image, or its overviews.
const MOST_IMAGES: usize = 32;
const MAX_BYTES: usize = 1 << 26;

pub struct Mask {
    tile_size: [usize; 2],
    tiles_across: usize,
    tiles: Vec<Vec<u8>>,
}

impl Mask {
    /// The mask of a file's first image, if it has one that is whole.
    pub fn of(bytes: &[u8], size: (u32, u32)) -> Option<Self> {
        let mut tiff = Decoder::new(Cursor::new(bytes)).ok()?;
        let mut is_next_a_mask = || {
            tiff.more_images().then(|| tiff.next_image().ok())??;
            Some(tiff.find_tag_unsigned(Tag::NewSubfileType).ok()? == Some(IS_MASK))
        };
        (0..MOST_IMAGES).map_while(|_| is_next_a_mask()).find(|&is_mask| is_mask)?;
        let is_packed = match tiff.get_tag_u32(Tag::Compression).ok()? {
            1 => false,
            8 | 32_946 => true,
            _ => return None,
        };
        let tile_size = <[u32; 2]>::from(tiff.chunk_dimensions()).map(|count| count as usize);
        let tile_bytes = tile_size[0].div_ceil(8).checked_mul(tile_size[1]).filter(|&bytes| bytes > 0)?;
        let tags = match tiff.get_chunk_type() {
            ChunkType::Tile => [Tag::TileOffsets, Tag::TileByteCounts],
            ChunkType::Strip => [Tag::StripOffsets, Tag::StripByteCounts],
        };
        let (offsets, lengths) = (tiff.get_tag_u64_vec(tags[0]).ok()?, tiff.get_tag_u64_vec(tags[1]).ok()?);
        let has_one_bit = tiff.find_tag_unsigned::<u16>(Tag::BitsPerSample).ok()?.unwrap_or(1) == 1;
        if !has_one_bit || tiff.dimensions().ok()? != size || tile_bytes.saturating_mul(offsets.len()) > MAX_BYTES {
            return None;
        }
        let tile = |(offset, length): (u64, u64)| match bytes.get(offset as usize..)?.get(..length as usize)? {
            stored if is_packed && length > 0 => decompress_to_vec_zlib_with_limit(stored, tile_bytes).ok(),
            stored => Some(stored[..stored.len().min(tile_bytes)].to_vec()),
        };
        let tiles = offsets.into_iter().zip(lengths).map(tile).collect::<Option<_>>()?;
        Some(Self { tile_size, tiles_across: (size.0 as usize).div_ceil(tile_size[0]), tiles })
    }

    pub fn has_data(&self, column: usize, row: usize) -> bool {
        let [width, height] = self.tile_size;
        let tile = self.tiles.get(row / height * self.tiles_across + column / width);
        let byte = tile.and_then(|tile| tile.get(row % height * width.div_ceil(8) + column % width / 8));
        byte.is_some_and(|byte| byte << (column % width % 8) & 0x80 != 0)
    }
}
