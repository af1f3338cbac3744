//! The highest block of each column that takes the direct sky, from the terrain and from edits of any level.

use std::{ops::RangeInclusive, sync::Arc};

use super::Land;
use crate::voxel::{AREA, Block, Chunk, ChunkKey, EDGE, Level, VoxelPos, WORLD_REACH, local_index};

/// Light spreads this many blocks.
pub const LIGHT_REACH: i64 = 15;
/// The width of the land whose light can reach a chunk.
pub const SKY_EDGE: usize = EDGE + 2 * LIGHT_REACH as usize;

/// Under the terrain's floor, this many chunks of nothing but air are taken for the void and not for a cave.
const VOID_CHUNKS: usize = 4;
/// Terrain is searched for cover through this many chunks of height at most.
const MAX_TERRAIN_CHUNKS: i64 = 1024;

const REACH: i64 = WORLD_REACH as i64;

/// For each column of blocks in a column of chunks, x fastest: the lowest y that has direct sky.
pub struct Cover(pub [i32; AREA]);

impl Land {
    /// For x and z from −15 to 46 around a level-0 chunk, x fastest: the lowest y with direct sky, counted from the
    /// chunk's floor and clamped to ±1000.
    pub fn sky_from(&self, key: ChunkKey) -> [i32; SKY_EDGE * SKY_EDGE] {
        let (pos, floor) = (key.pos.0, key.origin().0.y);
        let covers: [_; 9] = std::array::from_fn(|i| self.cover([pos.x + i as i64 % 3 - 1, pos.z + i as i64 / 3 - 1]));
        let mut sky = [0; SKY_EDGE * SKY_EDGE];
        let skipped = EDGE - LIGHT_REACH as usize;
        for (z, row) in (skipped..).zip(sky.as_chunks_mut::<SKY_EDGE>().0) {
            let wide: [_; 3] = std::array::from_fn(|x| covers[z / EDGE * 3 + x].0.as_chunks::<EDGE>().0[z % EDGE]);
            for (out, &y) in row.iter_mut().zip(&wide.as_flattened()[skipped..]) {
                *out = (i64::from(y) - floor).clamp(-1000, 1000) as i32;
            }
        }
        sky
    }

    pub(super) fn cover(&self, column: [i64; 2]) -> Arc<Cover> {
        self.caches.covers.get(column, || self.find_cover(column))
    }

    /// Goes down through the chunks that may hold something, until every column has met its cover.
    fn find_cover(&self, [x, z]: [i64; 2]) -> Cover {
        let key = |y| ChunkKey::new(Level::BLOCK, x, y, z);
        let heights = self.generator().heights(key(0));
        if heights.top == f64::INFINITY {
            return Cover([i32::MAX; AREA]);
        }
        let [floor, top] = [heights.floor, heights.top].map(|y| (y as i64).clamp(-REACH, REACH) >> 5);
        let mut spans = vec![floor.max(top - MAX_TERRAIN_CHUNKS).min(top)..=top];
        self.edits().roots().into_iter().for_each(|root| self.edited_spans(root, [x, z], &mut spans));

        let (mut cover, mut open) = (Cover([i32::MIN; AREA]), [u32::MAX; EDGE]);
        let (mut y, mut empty) = (i64::MAX, VOID_CHUNKS);
        while open != [0; EDGE] && y > -REACH >> 5 {
            let next = spans.iter().filter(|span| *span.start() < y).map(|span| (y - 1).min(*span.end())).max();
            if next == Some(y - 1) {
                empty = 0;
            }
            y = match next {
                _ if y <= top && empty < VOID_CHUNKS => y - 1,
                Some(next) => next,
                None => break,
            };
            let chunk = self.chunk(key(y));
            empty = if next != Some(y) && chunk.as_uniform() == Some(Block::AIR) { empty + 1 } else { 0 };
            shade(&chunk, y << 5, &mut open, &mut cover);
        }
        cover
    }

    /// Adds the heights, in level-0 chunks, at which the edits in and under `key` meet a column of chunks.
    fn edited_spans(&self, key: ChunkKey, [x, z]: [i64; 2], spans: &mut Vec<RangeInclusive<i64>>) {
        let (level, pos) = (key.level.get(), key.pos.0);
        if [x >> level, z >> level] != [pos.x, pos.z] {
            return;
        }
        let Some(chunk) = self.edits().get(key) else { return };
        if key.level == Level::BLOCK {
            return spans.push(pos.y..=pos.y);
        }
        if chunk.has_own() {
            let under = ChunkKey::new(Level::BLOCK, x, 0, z).voxels().at_level(key.level);
            for y in key.origin().0.y..key.origin().0.y + EDGE as i64 {
                let mut starts = (under.min.0.z..=under.max.0.z).map(|z| VoxelPos::new(under.min.0.x, y, z).index());
                let width = under.size().x as usize;
                if starts.any(|start| chunk.runs_in(start..start + width).any(|(_, cell)| cell.own().is_some())) {
                    let (low, high) = ((y << level) >> 5, (((y + 1) << level) - 1) >> 5);
                    match spans.last_mut() {
                        Some(last) if (low - 1..=low).contains(last.end()) && *last.start() <= low => {
                            *last = *last.start()..=high
                        }
                        _ => spans.push(low..=high),
                    }
                }
            }
        }
        for octant in (0..8).filter(|&octant| chunk.has_child(octant)) {
            self.edited_spans(key.child(octant), [x, z], spans);
        }
    }
}

/// Closes the `open` columns that `chunk` covers.
fn shade(chunk: &Chunk, floor: i64, open: &mut [u32; EDGE], cover: &mut Cover) {
    if !chunk.palette().iter().any(|block| block.shades()) {
        return;
    }
    let mut row = [Block::AIR; EDGE];
    for (z, open) in open.iter_mut().enumerate() {
        for y in (0..EDGE).rev() {
            if *open == 0 {
                break;
            }
            chunk.read(local_index(0, y, z), &mut row);
            let mut met =
                *open & row.iter().enumerate().fold(0, |bits, (x, block)| bits | u32::from(block.shades()) << x);
            *open &= !met;
            while met != 0 {
                cover.0[z * EDGE + met.trailing_zeros() as usize] = (floor + y as i64 + 1) as i32;
                met &= met - 1;
            }
        }
    }
}
