//! Blocks that are in no world: a copied box, or the voxels of a file.

use std::sync::atomic::{AtomicUsize, Ordering};

use glam::I64Vec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{
    Land, Progress,
    prepare::{ByChunk, add_by_chunk, check},
};
use crate::{
    terrain::Depth,
    voxel::{Block, ChunkKey, Level, VOLUME, VoxelBox, VoxelPos},
};

/// A model may have blocks in this many chunks, and take this much memory.
const MAX_TILES: usize = 1 << 18;
const MAX_BYTES: usize = 1 << 30;

/// A box of blocks, of which only the chunks that hold more than air take memory.
#[derive(Debug)]
pub struct Model {
    /// Where it was taken from.
    pub(super) bounds: VoxelBox,
    tiles: FxHashMap<ChunkKey, Tile>,
}

/// The blocks of a box within one chunk.
#[derive(Debug)]
struct Tile {
    part: VoxelBox,
    /// The index after each run, in the order of [`VoxelBox::iter`], and its block.
    runs: Vec<(u16, Block)>,
}

impl Tile {
    fn extend_to(&mut self, end: usize, block: Block) {
        match self.runs.last_mut() {
            Some(last) if last.1 == block => last.0 = end as u16,
            last if last.as_ref().map_or(0, |last| usize::from(last.0)) < end => self.runs.push((end as u16, block)),
            _ => {}
        }
    }

    /// Copies the blocks from index `start` on.
    fn read(&self, start: usize, out: &mut [Block]) {
        let (first, mut done) = (self.runs.partition_point(|run| usize::from(run.0) <= start), 0);
        for &(end, block) in &self.runs[first..] {
            let end = (usize::from(end) - start).min(out.len());
            out[done..end].fill(block);
            done = end;
            if done == out.len() {
                break;
            }
        }
    }
}

impl Model {
    /// Copies a box as it shows at its level.
    pub fn copy(land: &Land, region: VoxelBox, progress: Progress) -> Result<Self, String> {
        check(region)?;
        let keys: Vec<_> = region.chunks().collect();
        let [done, kept, bytes] = [0; 3].map(AtomicUsize::new);
        let copy = |voxels: &mut Vec<Block>, &key: &ChunkKey| {
            progress(done.fetch_add(1, Ordering::Relaxed) as f64 / keys.len() as f64);
            let part = region.overlap(key.voxels())?;
            let mut tile = Tile { part, runs: Vec::new() };
            match land.fill(key, Depth::Full, voxels) {
                Some(block) => tile.extend_to(part.volume() as usize, block),
                None => {
                    let (width, mut end) = (part.size().x as usize, 0);
                    for run in row_starts(part).flat_map(|at| voxels[at.index()..][..width].chunk_by(|a, b| a == b)) {
                        end += run.len();
                        tile.extend_to(end, run[0]);
                    }
                }
            }
            if matches!(tile.runs[..], [(_, Block::AIR)]) {
                return None;
            }
            tile.runs.shrink_to_fit();
            let fits = kept.fetch_add(1, Ordering::Relaxed) < MAX_TILES
                && bytes.fetch_add(size_of_val(&*tile.runs), Ordering::Relaxed) < MAX_BYTES;
            Some(fits.then_some((key, tile)).ok_or("the box holds too much to take at once; take it in parts"))
        };
        let tiles = keys.par_iter().with_min_len(8).map_init(|| vec![Block::AIR; VOLUME], copy).flatten_iter();
        let tiles = tiles.collect::<Result<_, _>>()?;
        land.edits().fault().map_or(Ok(Self { bounds: region, tiles }), |fault| Err(fault.to_owned()))
    }

    pub fn size(&self) -> I64Vec3 {
        self.bounds.size()
    }

    pub fn is_empty(&self) -> bool {
        self.tiles.is_empty()
    }

    /// How many there are of each block but air.
    pub fn counts(&self) -> FxHashMap<Block, u64> {
        let mut counts = FxHashMap::default();
        for tile in self.tiles.values() {
            let mut start = 0;
            for &(end, block) in &tile.runs {
                *counts.entry(block).or_default() += u64::from(end - std::mem::replace(&mut start, end));
            }
        }
        counts.remove(&Block::AIR);
        counts
    }

    /// Boxes that hold all of its blocks.
    pub(super) fn parts(&self) -> impl Iterator<Item = VoxelBox> {
        self.tiles.values().map(|tile| tile.part)
    }

    /// The blocks of a small box, in the order of [`VoxelBox::iter`]. Outside the model there is air.
    pub(super) fn read(&self, region: VoxelBox) -> Vec<Block> {
        let mut out = vec![Block::AIR; region.volume() as usize];
        for tile in region.chunks().filter_map(|key| self.tiles.get(&key)) {
            let Some(shared) = tile.part.overlap(region) else { continue };
            for at in row_starts(shared) {
                tile.read(tile.part.index_of(at), &mut out[region.index_of(at)..][..shared.size().x as usize]);
            }
        }
        out
    }
}

/// The first voxel of each row along x.
fn row_starts(region: VoxelBox) -> impl Iterator<Item = VoxelPos> {
    VoxelBox { max: VoxelPos(region.max.0.with_x(region.min.0.x)), ..region }.iter()
}

/// Gathers a model from voxels that come in any order.
#[derive(Default)]
pub struct LooseVoxels(ByChunk);

impl LooseVoxels {
    /// Of two blocks at one place, the later stays.
    pub fn add(&mut self, at: VoxelPos, block: Block) -> Result<(), String> {
        add_by_chunk(&mut self.0, Level::BLOCK, at, block);
        if self.0.len() > MAX_TILES {
            return Err(format!("its voxels are spread over more than {MAX_TILES} chunks of 32×32×32"));
        }
        Ok(())
    }

    /// The model whose box just holds the voxels, if there are any.
    pub fn into_model(self) -> Option<Model> {
        let bounds = self.0.values().map(|(part, _)| *part).reduce(VoxelBox::union)?;
        let pack = |(key, (part, mut blocks)): (ChunkKey, (VoxelBox, Vec<(u16, Block)>))| {
            blocks.sort_by_key(|(index, _)| *index);
            let mut tile = Tile { part, runs: Vec::new() };
            for &(index, block) in blocks.chunk_by(|a, b| a.0 == b.0).filter_map(<[_]>::last) {
                let place = part.index_of(key.voxel(index.into()));
                tile.extend_to(place, Block::AIR);
                tile.extend_to(place + 1, block);
            }
            tile.extend_to(part.volume() as usize, Block::AIR);
            (key, tile)
        };
        Some(Model { bounds, tiles: self.0.into_iter().map(pack).collect() })
    }
}
