//! Finding the lamps of a land, built and generated, for the light that they give from afar.
//!
//! Summaries drop what is as small as a lamp, so the edits are searched down to level 0. What each part of them holds is
//! cached until an edit touches it.

use glam::{DVec2, Vec3Swizzles};
use rustc_hash::FxHashMap;

use super::Land;
use crate::{
    voxel::{AREA, Block, ChunkKey, EDGE, FarLamp, Glow, Level, VOLUME, VoxelPos, WorldPos},
    world::edits::EditChunk,
};

/// Lamps are cached by the chunks of this level.
const CACHED_LEVEL: i32 = 2;
/// Of the lamps in a column this many voxels wide, a chunk lists only the highest.
const COLUMN: usize = 4;
/// Structures are searched for no further than this, since choosing a site takes its erosion.
const STRUCTURES_REACH: f64 = 6400.0;
/// A lamp this many blocks under the natural ground does not show from afar.
const BURIED: f64 = 12.0;

impl Land {
    /// The lamps within about `reach` blocks of a place that may be seen from outside. The first call is slow.
    pub fn lamps_around(&self, middle: WorldPos, reach: f64) -> Vec<FarLamp> {
        let mut lamps = self.generator.lamps_around(middle.0.xz(), reach.min(STRUCTURES_REACH));
        let is_edited = |at: VoxelPos| self.edits.get(at.chunk(Level::BLOCK)).and_then(|it| it.get(at.index()).own());
        lamps.retain(|lamp| is_edited(lamp.at).is_none());
        let mut waiting = self.edits.roots();
        waiting.sort_unstable_by_key(|key| key.pos.0.to_array());
        while let Some(key) = waiting.pop() {
            if key.distance(middle) > reach {
                continue;
            } else if key.level.get() == CACHED_LEVEL {
                lamps.extend_from_slice(&self.caches.lamps.get(key, || self.built_lamps(key)));
            } else if let Some(chunk) = self.edits.get(key) {
                add_own_lamps(key, &chunk, &mut lamps);
                waiting.extend(children(key, &chunk));
            }
        }
        lamps
    }

    fn built_lamps(&self, key: ChunkKey) -> Vec<FarLamp> {
        let mut lamps = Vec::new();
        let mut waiting = vec![key];
        while let Some(key) = waiting.pop() {
            let Some(chunk) = self.edits.get(key) else { continue };
            add_own_lamps(key, &chunk, &mut lamps);
            waiting.extend(children(key, &chunk).filter(|child| child.level >= Level::BLOCK));
        }
        if !lamps.is_empty() {
            let places = lamps.iter().map(|lamp| lamp.at.0.xz().as_dvec2());
            let (x, z): (Vec<_>, Vec<_>) = places.map(|DVec2 { x, y }| (x, y)).unzip();
            let mut ground = self.generator.survey(Level::BLOCK.offset(3), &x, &z).height.into_iter();
            lamps.retain(|lamp| ground.next().is_some_and(|ground| lamp.at.0.y as f64 > ground - BURIED));
        }
        lamps
    }
}

fn children(key: ChunkKey, chunk: &EditChunk) -> impl Iterator<Item = ChunkKey> {
    (0..8).filter(|&octant| chunk.has_child(octant)).map(move |octant| key.child(octant))
}

/// Adds the lamps that were placed at the chunk's own level.
fn add_own_lamps(key: ChunkKey, chunk: &EditChunk, lamps: &mut Vec<FarLamp>) {
    if !chunk.has_own() {
        return;
    }
    let mut glows = FxHashMap::<Block, Option<Glow>>::default();
    let mut highest = [None; AREA / (COLUMN * COLUMN)];
    for (run, block) in chunk.runs_in(0..VOLUME).filter_map(|(run, cell)| Some((run, cell.own()?))) {
        let Some(glow) = *glows.entry(block).or_insert_with(|| block.glow()) else { continue };
        for index in run.rev().take(AREA).rev() {
            highest[index % AREA / EDGE / COLUMN * (EDGE / COLUMN) + index % EDGE / COLUMN] = Some((index, glow));
        }
    }
    lamps.extend(highest.into_iter().flatten().map(|(index, glow)| {
        let mut above = (index + 2 * AREA..VOLUME).step_by(AREA).filter_map(|index| chunk.get(index).own());
        let at = VoxelPos(key.voxel(index).0 << key.level.get());
        FarLamp { at, glow, is_covered: above.any(Block::is_opaque) }
    }));
}
