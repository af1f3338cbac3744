//! Counting the blocks in a box, and hashing where they are.

use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Land;
use crate::{
    field::Seed,
    simd::simd,
    terrain::Depth,
    voxel::{Block, ChunkKey, EDGE, VOLUME, VoxelBox, VoxelPos, local_index},
    world::edits::ReadError,
};

/// Some minutes of work.
const MAX_CHUNKS: f64 = (1u64 << 22) as f64;
/// A task takes up to this many chunks of one column, so that they share its ground.
const STACK: i64 = 64;

pub struct Census {
    pub blocks: BTreeMap<&'static str, u64>,
    /// Depends only on the size of the box and on which block name is where in it.
    pub hash: String,
}

#[derive(Debug, thiserror::Error)]
pub enum CensusError {
    #[error("the box touches more than {MAX_CHUNKS} chunks of 32³ voxels; count it in parts")]
    TooManyChunks,
    #[error(transparent)]
    Unreadable(#[from] ReadError),
}

/// For each block, how many there are, and the sum of the weights of their places.
type Tally = FxHashMap<Block, (u64, u64)>;

impl Census {
    /// Works on the current rayon pool, and tells `progress` of the chunks that it finishes.
    pub fn take(land: &Land, voxels: VoxelBox, progress: &(dyn Fn(u64) + Sync)) -> Result<Self, CensusError> {
        if voxels.chunk_count() > MAX_CHUNKS {
            return Err(CensusError::TooManyChunks);
        }
        let mark = land.edits().begin_reading()?;
        let bottom = voxels.min.chunk(voxels.level).pos.0.y;
        let stacks: Vec<_> = voxels.chunks().filter(|key| (key.pos.0.y - bottom) % STACK == 0).collect();
        let count = |buffer: &mut Vec<Block>, first: &ChunkKey| {
            let mut tally = Tally::default();
            let stack = (0..STACK).map(|up| first.moved(glam::I64Vec3::Y * up));
            let parts = stack.map_while(|key| Some((key, key.voxels().overlap(voxels)?)));
            let counted = parts.map(|(key, part)| {
                let uniform = land.fill(key, Depth::Full, buffer);
                add_chunk(&mut tally, uniform, buffer, part, voxels.min);
            });
            progress(counted.count() as u64);
            tally
        };
        let stacks = stacks.par_iter().with_max_len(1).map_init(|| vec![Block::AIR; VOLUME], count);
        let tally = stacks.reduce(Tally::default, |mut all, some| {
            some.into_iter().for_each(|(block, (count, weight))| add(&mut all, block, count, weight));
            all
        });
        land.edits().check_whole_since(mark)?;
        let start = voxels.size().to_array().into_iter().fold(Seed::of("census"), Seed::with);
        let terms = tally.iter().map(|(block, (_, weight))| Seed::of(block.name()).with(*weight as i64).0);
        Ok(Self {
            hash: format!("{:016x}", terms.fold(start.0, u64::wrapping_add)),
            blocks: tally.iter().map(|(block, (count, _))| (block.name(), *count)).collect(),
        })
    }

    pub fn voxels(&self) -> u64 {
        self.blocks.values().sum()
    }
}

#[inline(always)]
fn add(tally: &mut Tally, block: Block, count: u64, weight: u64) {
    let entry = tally.entry(block).or_default();
    *entry = (entry.0 + count, entry.1.wrapping_add(weight));
}

simd! {
    /// A place's weight is the product of a random odd number for each of its coordinates within the box, so the sum
    /// over a run of voxels is one subtraction, and chunks can be added in any order.
    fn add_chunk(tally: &mut Tally, uniform: Option<Block>, voxels: &[Block], part: VoxelBox, corner: VoxelPos) {
        let (first, size) = ((part.min.0 & 31i64).as_usizevec3(), part.size().as_usizevec3());
        let [xs, ys, zs] = [0, 1, 2].map(|axis| {
            let weight = |step: usize| Seed(axis as u64).with(0).with(part.min.0[axis] - corner.0[axis] + step as i64).0 | 1;
            (0..size[axis]).map(weight).collect::<Vec<_>>()
        });
        let sum = |weights: &[u64]| weights.iter().fold(0, |sum: u64, &weight| sum.wrapping_add(weight));
        if let Some(block) = uniform {
            let weight = sum(&xs).wrapping_mul(sum(&ys)).wrapping_mul(sum(&zs));
            return add(tally, block, size.element_product() as u64, weight);
        }
        let before: [u64; EDGE + 1] = std::array::from_fn(|x| sum(&xs[..x.min(size.x)]));
        // Blocks are counted in an array, which is quicker than the map, unless another has taken their place in it.
        let mut common = [(Block::AIR, 0u64, 0u64); 256];
        for (y, &y_weight) in ys.iter().enumerate() {
            for (z, &z_weight) in zs.iter().enumerate() {
                let row = &voxels[local_index(0, first.y + y, first.z + z)..][..EDGE];
                let mut changes = 0u64;
                for x in 1..EDGE {
                    changes |= u64::from(row[x] != row[x - 1]) << x;
                }
                let (mut ends, mut start) = ((changes >> first.x & !1) | 1 << size.x, 0);
                while start < size.x {
                    let (end, block) = (ends.trailing_zeros() as usize, row[first.x + start]);
                    let weight = before[end].wrapping_sub(before[start]).wrapping_mul(y_weight.wrapping_mul(z_weight));
                    match &mut common[(block.id() + (block.id() >> 8) * 23) % 256] {
                        entry if entry.0 == block || entry.1 == 0 => {
                            *entry = (block, entry.1 + (end - start) as u64, entry.2.wrapping_add(weight));
                        }
                        _ => add(tally, block, (end - start) as u64, weight),
                    }
                    (start, ends) = (end, ends & (ends - 1));
                }
            }
        }
        for (block, count, weight) in common.into_iter().filter(|entry| entry.1 > 0) {
            add(tally, block, count, weight);
        }
    }
}
