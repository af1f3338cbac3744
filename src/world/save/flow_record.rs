//! The bytes of the record that lets water and sand run on when a world is opened again.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{
    chunk_record::{decode_chunk, encode_chunk, pack_key, unpack_key},
    error::{Damage, StoreError},
};
use crate::{
    voxel::{Block, ChunkKey, VOLUME, VoxelBox},
    world::edits::{AwakeVoxels, Cell, ChunkBox, ChunkSwap, EditChunk, identity},
};

/// No bytes at all if nothing is awake.
pub fn encode_flow(awake: &AwakeVoxels) -> Vec<u8> {
    // Most chunks of a filled box are the very same one.
    let mut masks = FxHashMap::default();
    let mut bytes = Vec::new();
    let mut edit_count = 0u32;
    for (key, swap) in &awake.edits {
        let signature = (identity(&swap.before), identity(&swap.after), swap.part);
        let Some(mask) = masks.entry(signature).or_insert_with(|| encode_written(swap)) else { continue };
        edit_count += 1;
        bytes.extend(pack_key(*key).to_le_bytes());
        bytes.extend((mask.len() as u32).to_le_bytes());
        bytes.extend_from_slice(mask);
    }
    // A voxel on the world's edge wakes its neighbour outside, where nothing moves.
    for &(level, at) in awake.queue.iter().filter(|(level, at)| VoxelBox::single(*level, *at).in_world()) {
        bytes.extend(pack_key(at.chunk(level)).to_le_bytes());
        bytes.extend((at.index() as u16).to_le_bytes());
        bytes.extend(awake.moves[&(level, at)].to_le_bytes());
    }
    if bytes.is_empty() { bytes } else { [&edit_count.to_le_bytes()[..], &bytes].concat() }
}

/// The voxels that a swap wrote, as a chunk that has air there and no edit elsewhere.
fn encode_written(swap: &ChunkSwap) -> Option<Vec<u8>> {
    let mask = EditChunk::patched(&None, swap.part, |y, z, row| {
        let [before, after] = [&swap.before, &swap.after].map(|slot| EditChunk::row(slot.as_deref(), y, z));
        for x in swap.part.along(0).filter(|&x| before[x] != after[x]) {
            row[x] = Cell::new(Some(Block::AIR));
        }
    });
    mask.as_deref().map(encode_chunk)
}

pub fn decode_flow(bytes: &[u8]) -> Result<AwakeVoxels, StoreError> {
    if bytes.is_empty() {
        return Ok(AwakeVoxels::default());
    }
    read_flow(bytes).ok_or(StoreError::Damaged(Damage::MalformedFlow))
}

fn read_flow(mut bytes: &[u8]) -> Option<AwakeVoxels> {
    let bytes = &mut bytes;
    let mut awake = AwakeVoxels::default();
    for _ in 0..u32::from_le_bytes(take(bytes)?) {
        let key = take_key(bytes)?;
        let length = u32::from_le_bytes(take(bytes)?) as usize;
        let mask = decode_chunk(bytes.split_off(..length)?, |_| Ok(Block::AIR)).ok()?;
        awake.edits.push_back((key, ChunkSwap { before: None, after: Some(Arc::new(mask)), part: ChunkBox::WHOLE }));
    }
    while !bytes.is_empty() {
        let key = take_key(bytes)?;
        let index = Some(usize::from(u16::from_le_bytes(take(bytes)?))).filter(|&index| index < VOLUME)?;
        awake.wake((key.level, key.voxel(index)), u16::from_le_bytes(take(bytes)?));
    }
    Some(awake)
}

fn take_key(bytes: &mut &[u8]) -> Option<ChunkKey> {
    unpack_key(u128::from_le_bytes(take(bytes)?))
}

fn take<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
    bytes.split_off(..N)?.try_into().ok()
}
