//! What is seen of one column of chunks from straight above.

use std::{hint::select_unpredictable, ops::RangeInclusive};

use crate::{
    simd::simd,
    terrain::Depth,
    voxel::{AREA, Block, ChunkKey, EDGE, Level, VOLUME},
    world::Land,
};

/// A world with no open sky is cut at this many voxels above and below height 0.
const SLAB: i64 = 64;
/// Below level 0, a column is searched only near what a level this much coarser shows.
const REFINE: i32 = 3;

/// One column of voxels.
#[derive(Clone, Copy, Default)]
pub struct Top {
    /// The highest block that is not air, a plant or a liquid; air if there is none.
    pub block: Block,
    /// The voxel that it is in.
    pub y: i64,
    /// Whether a liquid lies over it.
    pub is_wet: bool,
}

/// The top of each column of voxels under `key`, x fastest, with the player's edits.
pub fn top_view(land: &Land, key: ChunkKey) -> Vec<Top> {
    let mut found =
        TopsSoFar { blocks: [[Block::AIR; EDGE]; EDGE], layers: [[0; EDGE]; EDGE], wet: [[false; EDGE]; EDGE] };
    let mut tops = vec![Top::default(); AREA];
    let mut voxels = vec![Block::AIR; VOLUME];
    for y in chunks_to_search(land, key).into_iter().flat_map(Iterator::rev) {
        let key = ChunkKey::new(key.level, key.pos.0.x, y, key.pos.0.z);
        match land.fill(key, Depth::Skin, &mut voxels) {
            Some(Block::AIR) => continue,
            Some(block) => voxels.fill(block),
            None => {}
        }
        let is_whole = look_down(&voxels, &mut found);
        for (index, top) in tops.iter_mut().enumerate().filter(|(_, top)| top.block == Block::AIR) {
            let x = index % EDGE;
            let z = index / EDGE;
            let block = found.blocks[z][x];
            let y = if block == Block::AIR { 0 } else { key.origin().0.y + i64::from(found.layers[z][x]) };
            *top = Top { block, y, is_wet: found.wet[z][x] };
        }
        if is_whole {
            break;
        }
    }
    tops
}

/// The tops so far, by z and then x, with their layers in their own chunks.
struct TopsSoFar {
    blocks: [[Block; EDGE]; EDGE],
    layers: [[u8; EDGE]; EDGE],
    wet: [[bool; EDGE]; EDGE],
}

simd! {
    /// Looks through one more chunk, and returns whether every column has its top now.
    fn look_down(voxels: &[Block], found: &mut TopsSoFar) -> bool {
        let rows = voxels.as_chunks::<EDGE>().0;
        let mut is_whole = true;
        let has_gaps = |blocks: &[Block; EDGE]| blocks.iter().fold(false, |any, &block| any | (block == Block::AIR));
        for z in 0..EDGE {
            let blocks = &mut found.blocks[z];
            let layers = &mut found.layers[z];
            let wet = &mut found.wet[z];
            for layer in (0..EDGE).rev() {
                let row = &rows[layer * EDGE + z];
                if row.iter().fold(true, |all, block| all & block.is_clear()) {
                    continue;
                }
                if !has_gaps(blocks) {
                    break;
                }
                for (x, &block) in row.iter().enumerate() {
                    let is_open = blocks[x] == Block::AIR;
                    let is_top = is_open & !block.is_clear() & !block.is_water();
                    wet[x] |= is_open & block.is_water();
                    blocks[x] = select_unpredictable(is_top, block, blocks[x]);
                    layers[x] = select_unpredictable(is_top, layer as u8, layers[x]);
                }
            }
            is_whole &= !has_gaps(blocks);
        }
        is_whole
    }
}

/// The heights of the chunks in the column of `key` that may hold a top, as runs, the highest run first.
pub fn chunks_to_search(land: &Land, key: ChunkKey) -> Vec<RangeInclusive<i64>> {
    let heights = land.generator().heights(key);
    let size = key.level.voxel_size();
    let chunk = |blocks: f64| (blocks / key.width()).floor() as i64;
    let whole = if heights.top.is_finite() {
        chunk(heights.floor.max(heights.top - 65_536.0))..=chunk(heights.top)
    } else {
        chunk(-SLAB as f64 * size.max(1.0))..=chunk(SLAB as f64 * size.max(1.0)) - 1
    };
    let mut chunks: Vec<i64> = if key.level < Level::BLOCK && whole.end() - whole.start() > 8 {
        let coarse = key.ancestor(key.level.offset(REFINE).min(Level::BLOCK));
        let tops = top_view(land, coarse);
        let steps = coarse.level.get() - key.level.get();
        let under = key.voxels().at_level(coarse.level).grown(1).iter().filter(|at| {
            at.0.y == key.origin().0.y >> steps && at.chunk(coarse.level).pos.0.with_y(0) == coarse.pos.0.with_y(0)
        });
        let found = under.map(|at| tops[at.index() % AREA]).filter(|top| top.block != Block::AIR);
        let near = found.flat_map(|top| (top.y - 8) << steps >> 5..=(top.y + 4) << steps >> 5);
        let relief = land.generator().relief(key);
        let surfaces = relief.iter().flat_map(|relief| [relief.height, relief.water - size]).filter(|y| y.is_finite());
        near.chain(surfaces.flat_map(|y| chunk(y) - 1..=chunk(y))).collect()
    } else {
        whole.collect()
    };
    for root in land.edits().roots() {
        add_edited(land, root, key, &mut chunks);
    }
    chunks.sort_unstable();
    chunks.dedup();
    chunks.chunk_by(|a, b| a + 1 == *b).rev().map(|run| run[0]..=run[run.len() - 1]).collect()
}

/// Whether any edit may show in the column of `key`.
pub fn has_edits(land: &Land, key: ChunkKey) -> bool {
    let mut chunks = Vec::new();
    for root in land.edits().roots() {
        add_edited(land, root, key, &mut chunks);
    }
    !chunks.is_empty()
}

/// Adds the chunks in the column of `column` that the edits in and under `key` may give a top.
fn add_edited(land: &Land, key: ChunkKey, column: ChunkKey, chunks: &mut Vec<i64>) {
    let is_over = column.ancestor(key.level).pos.0.with_y(0) == key.pos.0.with_y(0);
    let Some(edits) = is_over.then(|| land.edits().get(key)).flatten() else { return };
    let steps = key.level.get() - column.level.get();
    if steps == 0 {
        // The chunk under a pit has its floor.
        return chunks.extend([key.pos.0.y, key.pos.0.y - 1]);
    }
    if edits.has_own() {
        let tops = (0..=EDGE as i64).map(|layer| (((key.origin().0.y + layer) << steps) - 1) >> 5);
        chunks.extend(tops);
    }
    (0..8)
        .filter(|&octant| edits.has_child(octant))
        .for_each(|octant| add_edited(land, key.child(octant), column, chunks));
}
