//! A model's voxels in as few bits as its number of blocks allows.

use super::{DETAIL_VOLUME, DetailVoxels};
use crate::voxel::Block;

/// The palette is in order of first use, so equal voxels give equal bytes.
#[derive(PartialEq, Eq, Hash)]
pub struct PackedVoxels {
    palette: Box<[Block]>,
    /// For each voxel: 1, 2, 4, 8 or 16.
    bits: usize,
    words: Box<[u64]>,
}

impl PackedVoxels {
    /// `kept` gives what is stored for a block, or nothing for air.
    pub fn new(voxels: &DetailVoxels, kept: impl Fn(Block) -> Option<Block>) -> Self {
        let mut palette = Vec::new();
        let mut entries = Vec::with_capacity(DETAIL_VOLUME);
        let mut known = rustc_hash::FxHashMap::default();
        for run in voxels.chunk_by(|a, b| a == b) {
            let entry = *known.entry(run[0]).or_insert_with(|| {
                let block = kept(run[0]).unwrap_or(Block::AIR);
                palette.iter().position(|&other| other == block).unwrap_or_else(|| {
                    palette.push(block);
                    palette.len() - 1
                })
            });
            entries.extend(std::iter::repeat_n(entry as u16, run.len()));
        }
        let bits = (palette.len().next_power_of_two().ilog2() as usize).next_power_of_two();
        let word = |entries: &[u16]| entries.iter().rev().fold(0, |word, &entry| word << bits | u64::from(entry));
        Self { palette: palette.into(), bits, words: entries.chunks(64 / bits).map(word).collect() }
    }

    pub fn palette(&self) -> &[Block] {
        &self.palette
    }

    /// A voxel's place in the palette.
    #[inline(always)]
    pub fn entry(&self, index: usize) -> usize {
        let first = index * self.bits;
        (self.words[first / 64] >> (first % 64)) as usize & ((1 << self.bits) - 1)
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Block {
        self.palette[self.entry(index)]
    }

    pub fn unpack(&self) -> DetailVoxels {
        std::array::from_fn(|index| self.get(index))
    }
}
