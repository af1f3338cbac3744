//! The bytes of a chunk of edits, and of a chunk's key within a record.

use std::{hash::Hash, sync::Arc};

use rustc_hash::{FxHashMap, FxHashSet};

use super::error::{Damage, StoreError};
use crate::{
    voxel::{Block, BlockData, BlockError, ChunkKey, Level, VOLUME},
    world::edits::{Cell, EditChunk},
};

pub type BlockNames = FxHashSet<String>;

pub const COORDINATE_BITS: u32 = 40;
const LONGEST_NAME: usize = 255;
/// LZ4 cannot expand its input more than this.
const LZ4_RATIO: usize = 255;
/// More than a chunk in which every cell differs and names blocks of its own, with all the texts and things that it may hold.
const LARGEST_CHUNK: usize = 32 << 20;

/// A chunk's key as one number: level, x, z and y, each moved up to be positive.
pub fn pack_key(key: ChunkKey) -> u128 {
    let at = key.pos.0 + (1 << (COORDINATE_BITS - 1));
    [at.x, at.z, at.y].into_iter().fold((key.level.get() + 128) as u128, |all, at| all << COORDINATE_BITS | at as u128)
}

/// The chunk of a key, if the world has such a chunk.
pub fn unpack_key(key: u128) -> Option<ChunkKey> {
    let field = |index: u32| (key >> (index * COORDINATE_BITS)) as i64 & ((1 << COORDINATE_BITS) - 1);
    let [y, z, x] = [0, 1, 2].map(|index| field(index) - (1 << (COORDINATE_BITS - 1)));
    Some(ChunkKey::new(Level::new(field(3) as i32 - 128)?, x, y, z)).filter(|key| key.voxels().in_world())
}

pub fn encode_roots(roots: &[ChunkKey]) -> Vec<u8> {
    let mut keys: Vec<_> = roots.iter().map(|&root| pack_key(root)).collect();
    keys.sort_unstable();
    keys.into_iter().flat_map(u128::to_le_bytes).collect()
}

pub fn decode_roots(bytes: &[u8]) -> Result<Vec<ChunkKey>, StoreError> {
    let root = |key: &[u8]| unpack_key(u128::from_le_bytes(key.try_into().ok()?)).filter(|it| it.level == Level::MAX);
    let roots: Option<_> = bytes.chunks(size_of::<u128>()).map(root).collect();
    roots.ok_or(StoreError::Damaged(Damage::MalformedRoots))
}

/// A list of things in the order in which they were first seen.
struct FirstSeen<K, T> {
    items: Vec<T>,
    places: FxHashMap<K, usize>,
}

impl<K: Hash + Eq, T> FirstSeen<K, T> {
    fn new() -> Self {
        Self { items: Vec::new(), places: FxHashMap::default() }
    }

    fn place(&mut self, key: K, item: T) -> usize {
        *self.places.entry(key).or_insert_with(|| {
            self.items.push(item);
            self.items.len() - 1
        })
    }
}

pub fn encode_chunk(chunk: &EditChunk) -> Vec<u8> {
    let mut names = FirstSeen::new();
    let mut cells = FirstSeen::new();
    let (lengths, places): (Vec<_>, Vec<_>) = (chunk.runs())
        .map(|(length, cell)| (length, cells.place((cell.own(), cell.block, cell.solid, cell.air), cell)))
        .unzip();
    let mut numbers = vec![cells.items.len()];
    for cell in cells.items {
        let own = cell.own().map_or(0, |own| names.place(own, own) + 1);
        numbers.extend([own, names.place(cell.block, cell.block), cell.solid.into(), cell.air.into()]);
    }
    numbers.push(lengths.len());

    let mut bytes = Vec::new();
    write_number(&mut bytes, names.items.len());
    for name in names.items.into_iter().map(Block::name) {
        write_number(&mut bytes, name.len());
        bytes.extend(name.bytes());
    }
    for number in numbers.into_iter().chain(places).chain(lengths) {
        write_number(&mut bytes, number);
    }
    if !chunk.data().is_empty() {
        let data: Vec<_> = chunk.data().iter().map(|(index, data)| (index, &**data)).collect();
        bytes.extend(ron::to_string(&data).expect("numbers and text can be written as RON").bytes());
    }
    lz4_flex::compress_prepend_size(&bytes)
}

/// `block` gives the block of a saved name.
pub fn decode_chunk(bytes: &[u8], block: impl Fn(&str) -> Result<Block, BlockError>) -> Result<EditChunk, StoreError> {
    let malformed = || StoreError::Damaged(Damage::MalformedChunk);
    let bytes = decompress(bytes).ok_or_else(malformed)?;
    let mut reader = ChunkReader(&bytes);
    let names = reader.list(2 * VOLUME, ChunkReader::name).ok_or_else(malformed)?;
    let blocks: Result<Vec<_>, _> = names.into_iter().map(block).collect();
    reader.runs(&blocks.map_err(StoreError::Blocks)?).ok_or_else(malformed)
}

/// The chunk of a record that was found under `key`.
pub fn decode_chunk_at(
    key: ChunkKey,
    bytes: &[u8],
    block: impl Fn(&str) -> Result<Block, BlockError>,
) -> Result<Arc<EditChunk>, StoreError> {
    let chunk = decode_chunk(bytes, block)?;
    let is_too_fine = key.level == Level::MIN && chunk.has_children();
    if is_too_fine { Err(StoreError::Damaged(Damage::TooFine)) } else { Ok(Arc::new(chunk)) }
}

/// Adds the names of the blocks that a chunk's record has.
pub fn add_block_names(bytes: &[u8], names: &mut BlockNames) -> Result<(), StoreError> {
    let malformed = || StoreError::Damaged(Damage::MalformedChunk);
    let bytes = decompress(bytes).ok_or_else(malformed)?;
    for name in ChunkReader(&bytes).list(2 * VOLUME, ChunkReader::name).ok_or_else(malformed)? {
        if !names.contains(name) {
            names.insert(name.into());
        }
    }
    Ok(())
}

fn decompress(bytes: &[u8]) -> Option<Vec<u8>> {
    let (size, packed) = bytes.split_first_chunk()?;
    let size = Some(u32::from_le_bytes(*size) as usize);
    let size = size.filter(|&size| size <= LARGEST_CHUNK.min(packed.len().saturating_mul(LZ4_RATIO)))?;
    lz4_flex::decompress(packed, size).ok().filter(|bytes| bytes.len() == size)
}

/// LEB128: seven bits to a byte, lowest first, with the top bit set on all but the last.
fn write_number(bytes: &mut Vec<u8>, mut number: usize) {
    while number > 0x7f {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

struct ChunkReader<'a>(&'a [u8]);

impl<'a> ChunkReader<'a> {
    /// No number in a chunk needs more than three bytes.
    fn number(&mut self) -> Option<usize> {
        let length = self.0.iter().take(3).position(|byte| byte & 0x80 == 0)? + 1;
        Some(self.0.split_off(..length)?.iter().rfold(0, |number, byte| number << 7 | usize::from(byte & 0x7f)))
    }

    fn list<T>(&mut self, most: usize, mut item: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.number().filter(|&count| count <= most)?).map(|_| item(self)).collect()
    }

    fn name(&mut self) -> Option<&'a str> {
        let length = self.number().filter(|length| (1..=LONGEST_NAME).contains(length))?;
        str::from_utf8(self.0.split_off(..length)?).ok()
    }

    fn cell(&mut self, blocks: &[Block]) -> Option<Cell> {
        let mut cell = match self.number()?.checked_sub(1) {
            Some(own) => Cell::new(Some(*blocks.get(own)?)),
            None => Cell::EMPTY,
        };
        cell.block = *blocks.get(self.number()?)?;
        (cell.solid, cell.air) = (self.number()?.try_into().ok()?, self.number()?.try_into().ok()?);
        Some(cell)
    }

    fn runs(&mut self, blocks: &[Block]) -> Option<EditChunk> {
        let cells = self.list(VOLUME, |reader| reader.cell(blocks))?;
        let runs = self.list(VOLUME, |reader| cells.get(reader.number()?).copied())?;
        let runs: Vec<_> = runs.into_iter().map(|cell| Some((self.number()?, cell))).collect::<Option<_>>()?;
        let data: Vec<(u16, BlockData)> =
            if self.0.is_empty() { Vec::new() } else { ron::de::from_bytes(self.0).ok()? };
        Some(
            EditChunk::from_runs(runs)?.with_data(data.into_iter().map(|(index, data)| (index, data.into())).collect()),
        )
    }
}
