//! Where the player's edits have raised or lowered the ground.

use super::top_view::{chunks_to_search, has_edits};
use crate::{
    terrain::Depth,
    voxel::{AREA, Block, ChunkKey, EDGE, VOLUME},
    world::Land,
};

/// A pit may open into a cave, so its floor is looked for this many chunks below the usual search.
const CAVE_CHUNKS: i64 = 4;

/// The columns of voxels under `key` whose top the edits have moved: each one's index, x fastest, and its new height in
/// blocks, which is NaN if nothing is left.
///
/// `ground` has each column's generated height, or NaN where there is no land. A generated block above it, as in a
/// tree, is no top. A block that the player put is one wherever it is.
pub fn edited_heights(land: &Land, key: ChunkKey, ground: &[f64]) -> Vec<(usize, f64)> {
    if !has_edits(land, key) {
        return Vec::new();
    }
    let size = key.level.voxel_size();
    let runs = chunks_to_search(land, key);
    let below = runs.last().map(|lowest| lowest.start() - CAVE_CHUNKS..=lowest.start() - 1);
    let is_filled = |block: Block| !block.is_clear() && !block.is_water();
    let mut generated = vec![Block::AIR; VOLUME];
    let mut edited = vec![Block::AIR; VOLUME];
    let mut old_tops = vec![None; AREA];
    let mut new_tops = vec![None; AREA];
    for chunk_y in runs.into_iter().chain(below).flat_map(Iterator::rev) {
        let key = ChunkKey::new(key.level, key.pos.0.x, chunk_y, key.pos.0.z);
        if let Some(block) = land.generator().fill(key, Depth::Skin, &mut generated) {
            generated.fill(block);
        }
        if let Some(block) = land.fill(key, Depth::Skin, &mut edited) {
            edited.fill(block);
        }
        for layer in (0..EDGE).rev() {
            let y = key.origin().0.y + layer as i64;
            for column in 0..AREA {
                let old = generated[layer * AREA + column];
                let new = edited[layer * AREA + column];
                let is_ground = (y as f64 + 0.5) * size <= ground[column];
                if is_ground && is_filled(old) {
                    old_tops[column].get_or_insert(y);
                }
                if (is_ground || new != old) && is_filled(new) {
                    new_tops[column].get_or_insert(y);
                }
            }
        }
        if old_tops.iter().chain(&new_tops).all(Option::is_some) {
            break;
        }
    }
    let moved = (0..AREA).filter(|&column| new_tops[column] != old_tops[column]);
    moved.map(|column| (column, new_tops[column].map_or(f64::NAN, |y| (y + 1) as f64 * size))).collect()
}
