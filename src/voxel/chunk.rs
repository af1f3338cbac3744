//! Voxel storage: palette-compressed chunks at rest, and the padded array that the mesher reads.

use std::sync::{Arc, OnceLock};

use super::{AREA, Block, Detail, EDGE, Glow, PADDED, VOLUME, local_index, ones};
use crate::simd::simd;

/// 32³ voxels.
#[derive(Debug)]
pub struct Chunk {
    palette: Vec<Block>,
    voxels: Storage,
    opaque: OnceLock<Box<[u32; AREA]>>,
    lamps: OnceLock<Box<[(u16, Glow)]>>,
    /// In order of index.
    details: Box<[DetailedVoxel]>,
}

/// A voxel that is a model and not a cube. The chunk has air in its place, or the water that stands around it.
#[derive(Clone, Debug, PartialEq)]
pub struct DetailedVoxel {
    /// Its `local_index`.
    pub index: u16,
    /// The shaped block that it is; nothing if it is carved.
    pub shaped: Option<Block>,
    pub model: Arc<Detail>,
}

impl DetailedVoxel {
    pub fn shape(&self) -> Option<&'static super::BlockShape> {
        Some(self.shaped?.shaped()?.shape)
    }
}

#[derive(Debug)]
enum Storage {
    Uniform,
    /// Two palette indices to a byte.
    Nibbles(Box<[u8]>),
    /// More than 16 kinds of block, which only building makes.
    Plain(Box<[Block]>),
}

impl Chunk {
    /// A chunk that is all one block.
    pub fn uniform(block: Block) -> Self {
        Self::new(vec![block], Storage::Uniform)
    }

    fn new(palette: Vec<Block>, voxels: Storage) -> Self {
        Self { palette, voxels, opaque: OnceLock::new(), lamps: OnceLock::new(), details: Box::default() }
    }

    /// The same chunk with models in it, which are in order of index.
    pub(crate) fn with_details(self, details: Vec<DetailedVoxel>) -> Self {
        Self { details: details.into(), ..self }
    }

    pub(crate) fn details(&self) -> &[DetailedVoxel] {
        &self.details
    }

    pub(crate) fn detail(&self, index: usize) -> Option<&DetailedVoxel> {
        self.details_in(index..index + 1).first()
    }

    /// The voxel at a `local_index`, where a model counts as its shaped block or its material.
    pub(crate) fn shown(&self, index: usize) -> Block {
        self.detail(index).map_or_else(|| self.get(index), |detail| detail.shaped.unwrap_or(detail.model.material))
    }

    pub(crate) fn details_in(&self, indices: std::ops::Range<usize>) -> &[DetailedVoxel] {
        let place = |index: usize| self.details.partition_point(|detail| usize::from(detail.index) < index);
        &self.details[place(indices.start)..place(indices.end)]
    }

    /// The models in and around the middle one of 27 chunks, out to `margin` voxels. Their places count from the lowest
    /// corner of that margin.
    pub(crate) fn details_around<'a>(chunks: &[&'a Self; 27], margin: usize) -> Vec<([usize; 3], &'a DetailedVoxel)> {
        let mut found = Vec::new();
        for (place, chunk) in chunks.iter().enumerate() {
            let layers = [EDGE - margin..EDGE, 0..EDGE, 0..margin][place / 9].clone();
            for detail in chunk.details_in(layers.start * AREA..layers.end * AREA) {
                let index = usize::from(detail.index);
                let along =
                    [(place % 3, index % EDGE), (place / 9, index / AREA), (place / 3 % 3, index / EDGE % EDGE)];
                let at = along.map(|(chunk, voxel)| (chunk * EDGE + voxel).wrapping_sub(EDGE - margin));
                found.extend(at.iter().all(|&at| at < EDGE + 2 * margin).then_some((at, detail)));
            }
        }
        found
    }

    /// Compresses 32³ voxels.
    pub fn pack(voxels: &[Block]) -> Self {
        assert_eq!(voxels.len(), VOLUME);
        let mut palette = Vec::new();
        let voxels = match to_nibbles(voxels, &mut palette) {
            Some(_) if palette.len() == 1 => Storage::Uniform,
            Some(nibbles) => Storage::Nibbles(nibbles),
            None => {
                palette = voxels.to_vec();
                palette.dedup();
                palette.sort_unstable_by_key(|block| block.id());
                palette.dedup();
                Storage::Plain(voxels.into())
            }
        };
        Self::new(palette, voxels)
    }

    /// Each kind of block that it holds, once.
    pub fn palette(&self) -> &[Block] {
        &self.palette
    }

    /// Its block, if it has only one.
    pub fn as_uniform(&self) -> Option<Block> {
        matches!(self.voxels, Storage::Uniform).then(|| self.palette[0])
    }

    /// The voxel at a `local_index`.
    #[inline(always)]
    pub fn get(&self, index: usize) -> Block {
        match &self.voxels {
            Storage::Uniform => self.palette[0],
            Storage::Nibbles(bytes) => self.palette[usize::from(bytes[index / 2] >> (index % 2 * 4) & 15)],
            Storage::Plain(blocks) => blocks[index],
        }
    }

    /// Copies the voxels from index `start` on. Both `start` and the length must be even.
    #[inline]
    pub fn read(&self, start: usize, out: &mut [Block]) {
        match &self.voxels {
            Storage::Uniform => out.fill(self.palette[0]),
            Storage::Plain(blocks) => out.copy_from_slice(&blocks[start..][..out.len()]),
            Storage::Nibbles(bytes) => {
                let bytes = &bytes[start / 2..][..out.len() / 2];
                if bytes.iter().fold(bytes[0] ^ bytes[0].rotate_left(4), |differ, byte| differ | (byte ^ bytes[0])) == 0
                {
                    return out.fill(self.palette[usize::from(bytes[0] & 15)]);
                }
                for (pair, byte) in out.as_chunks_mut::<2>().0.iter_mut().zip(bytes) {
                    *pair = [self.palette[usize::from(byte & 15)], self.palette[usize::from(byte >> 4)]];
                }
            }
        }
    }

    /// For each row along x, a bit for each opaque voxel.
    pub fn opaque_rows(&self) -> &[u32; AREA] {
        match self.as_uniform() {
            Some(block) if block.is_opaque() => &[u32::MAX; AREA],
            Some(_) => &[0; AREA],
            None => self.opaque.get_or_init(|| rows_of(self, &Block::is_opaque)),
        }
    }

    /// The index and the light of each voxel that gives light.
    pub fn lamps(&self) -> &[(u16, Glow)] {
        self.lamps.get_or_init(|| {
            let glowing = self.palette.iter().filter(|block| block.shaped().is_none());
            let glowing = glowing.filter_map(|&block| Some((block, block.glow()?)));
            glowing.flat_map(|(block, glow)| self.indices_of(block).map(move |index| (index as u16, glow))).collect()
        })
    }

    /// The index of each voxel that is this block.
    pub fn indices_of(&self, block: Block) -> impl Iterator<Item = usize> + use<> {
        let rows = rows_of(self, &|other| other == block);
        (0..AREA).flat_map(move |row| ones(rows[row]).map(move |x| row * EDGE + x))
    }
}

simd! {
    /// Fills `palette` and returns the indices into it, or nothing if 16 entries are too few.
    fn to_nibbles(voxels: &[Block], palette: &mut Vec<Block>) -> Option<Box<[u8]>> {
        const RUN: usize = 128;
        const UNKNOWN: u8 = 16;
        let mut nibbles = vec![0; VOLUME / 2].into_boxed_slice();
        for (run, out) in voxels.as_chunks::<RUN>().0.iter().zip(nibbles.as_chunks_mut::<{ RUN / 2 }>().0) {
            let mut indices = [UNKNOWN; RUN];
            for entry in 0.. {
                if entry == palette.len() {
                    if indices.iter().fold(0, |all, index| all | index) < UNKNOWN {
                        break;
                    }
                    if entry == usize::from(UNKNOWN) {
                        return None;
                    }
                    palette.push(run[indices.iter().position(|&index| index == UNKNOWN)?]);
                }
                let block = palette[entry];
                for (index, voxel) in indices.iter_mut().zip(run) {
                    *index = if *voxel == block { entry as u8 } else { *index };
                }
            }
            for (byte, pair) in out.iter_mut().zip(indices.as_chunks::<2>().0) {
                *byte = pair[0] | pair[1] << 4;
            }
        }
        Some(nibbles)
    }

    /// For each row along x, a bit for each voxel that `is_wanted`.
    fn rows_of(chunk: &Chunk, is_wanted: &dyn Fn(Block) -> bool) -> Box<[u32; AREA]> {
        const LOWEST: u64 = 0x1111_1111_1111_1111;
        let mut rows = Box::new([0; AREA]);
        let Storage::Nibbles(bytes) = &chunk.voxels else {
            (0..VOLUME).for_each(|index| rows[index / EDGE] |= u32::from(is_wanted(chunk.get(index))) << (index % EDGE));
            return rows;
        };
        // Each entry of the palette takes a pass, so the smaller side is sought.
        let is_most = 2 * chunk.palette.iter().filter(|&&block| is_wanted(block)).count() > chunk.palette.len();
        let mut found = [0u64; 2 * AREA];
        for (entry, _) in (0..).zip(&chunk.palette).filter(|(_, block)| is_wanted(**block) != is_most) {
            for (found, word) in found.iter_mut().zip(bytes.as_chunks().0) {
                let differs = u64::from_le_bytes(*word) ^ (entry * LOWEST);
                let differs = differs | differs >> 2;
                *found |= !(differs | differs >> 1) & LOWEST;
            }
        }
        for found in &mut found {
            *found = (*found | *found >> 3) & 0x0303_0303_0303_0303;
            *found = (*found | *found >> 6) & 0x000f_000f_000f_000f;
            *found = (*found | *found >> 12) & 0x0000_00ff_0000_00ff;
            *found = (*found | *found >> 24) & 0xffff;
        }
        for (row, [low, high]) in rows.iter_mut().zip(found.as_chunks().0) {
            *row = (low | high << 16) as u32 ^ if is_most { u32::MAX } else { 0 };
        }
        rows
    }
}

/// A chunk's voxels and the layer of its neighbours' voxels around them: 34³, x fastest, then z, then y.
#[derive(Clone)]
pub struct Padded(pub Box<[Block; PADDED * PADDED * PADDED]>);

impl Default for Padded {
    fn default() -> Self {
        Self(bytemuck::zeroed_box())
    }
}

impl Padded {
    /// The step in index along x, y and z.
    pub const STRIDES: [usize; 3] = [1, PADDED * PADDED, PADDED];

    /// Coordinates run from 0 to 33; the chunk's own voxels are 1 to 32.
    #[inline(always)]
    pub const fn index(x: usize, y: usize, z: usize) -> usize {
        (y * PADDED + z) * PADDED + x
    }

    /// Copies from a chunk and its neighbours, which are ordered like voxels.
    pub fn gather(&mut self, chunks: &[&Chunk; 27]) {
        // Nearly every row is the middle chunk's, which makes a table of its pairs of voxels worth building.
        let Chunk { palette, voxels, .. } = chunks[13];
        let mut pairs = [[Block::AIR; 2]; 256];
        for (high, &second) in palette.iter().take(16).enumerate() {
            for (low, &first) in palette.iter().take(16).enumerate() {
                pairs[high << 4 | low] = [first, second];
            }
        }
        let split = |padded: usize| (padded.div_ceil(EDGE), (padded + EDGE - 1) % EDGE);
        for (y, layer) in self.0.as_chunks_mut::<{ PADDED * PADDED }>().0.iter_mut().enumerate() {
            for (z, row) in layer.as_chunks_mut::<PADDED>().0.iter_mut().enumerate() {
                let (chunk_y, y) = split(y);
                let (chunk_z, z) = split(z);
                let chunks = &chunks[(chunk_y * 3 + chunk_z) * 3..][..3];
                let start = local_index(0, y, z);
                let [west, own @ .., east] = row;
                *west = chunks[0].get(start + EDGE - 1);
                *east = chunks[2].get(start);
                match (voxels, chunk_y, chunk_z) {
                    (Storage::Nibbles(bytes), 1, 1) => {
                        for (pair, &byte) in own.as_chunks_mut().0.iter_mut().zip(&bytes[start / 2..][..EDGE / 2]) {
                            *pair = pairs[usize::from(byte)];
                        }
                    }
                    _ => chunks[1].read(start, own),
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::voxel::BlockSet;

    #[test]
    fn a_packed_chunk_gives_back_its_voxels_for_any_number_of_kinds() {
        let mut random = fastrand::Rng::with_seed(1);
        let blocks: Vec<_> = BlockSet::built_in().all().collect();
        for kinds in [1, 2, 15, 16, 17, blocks.len()] {
            let voxels: Vec<_> =
                (0..VOLUME).map(|i| blocks[random.usize(..=(i * blocks.len() * 2 / VOLUME).min(kinds - 1))]).collect();
            let chunk = Chunk::pack(&voxels);
            let mut back = vec![Block::AIR; VOLUME];
            back.chunks_mut(EDGE).enumerate().for_each(|(row, out)| chunk.read(row * EDGE, out));
            assert!(back == voxels && (0..VOLUME).all(|i| chunk.get(i) == voxels[i]));
            assert!((0..VOLUME).all(|i| (chunk.opaque_rows()[i / 32] >> (i % 32) & 1 == 1) == voxels[i].is_opaque()));
            assert_eq!((chunk.palette().len(), chunk.as_uniform().is_some()), (kinds, kinds == 1));
        }
    }
}
