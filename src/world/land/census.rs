//! Counting the blocks in a box, and hashing where they are.

use std::{collections::BTreeMap, num::Wrapping};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Land;
use crate::{
    field::Seed,
    simd::simd,
    terrain::Depth,
    voxel::{AREA, Block, ChunkKey, EDGE, VOLUME, VoxelBox, VoxelPos},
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
            for (block, (count, weight)) in some {
                add(&mut all, block, count, weight);
            }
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

/// For the voxels of a chunk before any index, how many lie in a part of it, and the sum of their weights.
///
/// A place's weight is the product of a random odd number for each of its coordinates within the box, so the sum over a
/// run of voxels is one subtraction, and chunks can be added in any order.
struct RunningSums {
    /// Along each axis: the count and weight at each step, and their sums before it.
    own: [[[u64; 2]; EDGE]; 3],
    before: [[[u64; 2]; EDGE + 1]; 3],
}

impl RunningSums {
    #[inline(always)]
    fn new(part: VoxelBox, corner: VoxelPos) -> Self {
        let mut sums = Self { own: [[[0; 2]; EDGE]; 3], before: [[[0; 2]; EDGE + 1]; 3] };
        for axis in 0..3 {
            for at in part.min.0[axis]..=part.max.0[axis] {
                sums.own[axis][at as usize % EDGE] = [1, Seed(axis as u64).with(0).with(at - corner.0[axis]).0 | 1];
            }
            for step in 0..EDGE {
                let own = sums.own[axis][step];
                let before = sums.before[axis][step];
                sums.before[axis][step + 1] = [0, 1].map(|sum| before[sum].wrapping_add(own[sum]));
            }
        }
        sums
    }

    #[inline(always)]
    fn before(&self, index: usize) -> [u64; 2] {
        let x = index % EDGE;
        let y = index / AREA;
        let z = index / EDGE % EDGE;
        let Self { own: [_, own_y, own_z], before: [xs, ys, zs] } = self;
        let mut sums = [0; 2];
        for (which, sum) in sums.iter_mut().enumerate() {
            let row = Wrapping(xs[EDGE][which]);
            let in_layer = Wrapping(zs[z][which]) * row + Wrapping(own_z[z][which]) * Wrapping(xs[x][which]);
            let layers = Wrapping(ys[y][which]) * Wrapping(zs[EDGE][which]) * row;
            *sum = (layers + Wrapping(own_y[y % EDGE][which]) * in_layer).0;
        }
        sums
    }
}

simd! {
    fn add_chunk(tally: &mut Tally, uniform: Option<Block>, voxels: &[Block], part: VoxelBox, corner: VoxelPos) {
        const WORD: usize = 64;
        let sums = RunningSums::new(part, corner);
        if let Some(block) = uniform {
            let [count, weight] = sums.before(VOLUME);
            return add(tally, block, count, weight);
        }
        // Blocks are counted in an array, which is quicker than the map, unless another has taken their place in it.
        let mut common = [(Block::AIR, 0u64, 0u64); 256];
        let mut last = [0; 2];
        let mut ends = [0u16; AREA + WORD];
        for layer in (part.min.0.y..=part.max.0.y).map(|y| y as usize % EDGE * AREA) {
            let voxels = &voxels[layer..][..AREA];
            let mut found = 0;
            for start in (0..AREA).step_by(WORD) {
                // The last word starts a voxel early, to stay within the layer.
                let first = start.min(AREA - WORD - 1);
                let these = &voxels[first..][..WORD];
                let next = &voxels[first + 1..][..WORD];
                let mut changes = (0..WORD).fold(0u64, |bits, x| bits | u64::from(these[x] != next[x]) << x) >> (start - first);
                let total = found + changes.count_ones() as usize;
                // Four are written whether or not there are so many, which spares most words a mispredicted branch.
                loop {
                    for end in &mut ends[found..][..4] {
                        *end = start as u16 + changes.trailing_zeros() as u16 + 1;
                        changes &= changes.wrapping_sub(1);
                    }
                    found += 4;
                    if changes == 0 {
                        break;
                    }
                }
                found = total;
            }
            ends[found] = AREA as u16;
            for &end in &ends[..=found] {
                let block = voxels[usize::from(end) - 1];
                let now = sums.before(layer + usize::from(end));
                let count = now[0] - last[0];
                let weight = now[1].wrapping_sub(last[1]);
                last = now;
                match &mut common[(block.id() + (block.id() >> 8) * 23) % 256] {
                    entry if entry.0 == block || entry.1 == 0 => *entry = (block, entry.1 + count, entry.2.wrapping_add(weight)),
                    _ if count > 0 => add(tally, block, count, weight),
                    _ => {}
                }
            }
        }
        for (block, count, weight) in common.into_iter().filter(|entry| entry.1 > 0) {
            add(tally, block, count, weight);
        }
    }
}
