//! One recipe's terrain with the edits on top.

use std::{cell::RefCell, sync::Arc};

use super::{Applied, Change, Edits, cover::Cover, overlay::Overlay, touched::LightWatch};
use crate::{
    terrain::{Depth, Generator},
    voxel::{Block, Cache, Chunk, ChunkKey, Level, VOLUME, VoxelBox, VoxelPos},
};

/// Enough for level 0 at the default detail, with the neighbours that its jobs read.
const CACHED_CHUNKS: usize = 2048;
const CACHED_COLUMNS: usize = 512;

/// The world as the player sees it. A new recipe means a new land, with the same edits.
pub struct Land {
    generator: Arc<Generator>,
    edits: Arc<Edits>,
    pub(super) caches: Arc<Caches>,
}

pub(super) struct Caches {
    chunks: Cache<ChunkKey, Chunk>,
    /// By the x and z of a column of level-0 chunks.
    pub covers: Cache<[i64; 2], Cover>,
}

impl Caches {
    /// Covers are made from chunks, so they go second.
    pub fn forget(&self, regions: &[VoxelBox]) {
        self.chunks
            .forget(|key| regions.iter().any(|region| region.at_level(key.level).overlap(key.voxels()).is_some()));
        self.covers.forget(|&[x, z]| {
            regions.iter().map(|region| region.at_level(Level::BLOCK)).any(|VoxelBox { min, max, .. }| {
                (min.0.x >> 5..=max.0.x >> 5).contains(&x) && (min.0.z >> 5..=max.0.z >> 5).contains(&z)
            })
        });
    }
}

impl Land {
    pub fn new(generator: Arc<Generator>, edits: Arc<Edits>) -> Self {
        let caches = Arc::new(Caches { chunks: Cache::new(CACHED_CHUNKS), covers: Cache::new(CACHED_COLUMNS) });
        edits.add_reader(&caches);
        Self { generator, edits, caches }
    }

    pub fn generator(&self) -> &Arc<Generator> {
        &self.generator
    }

    pub fn edits(&self) -> &Arc<Edits> {
        &self.edits
    }

    /// A chunk in full depth, from the cache or made now.
    pub fn chunk(&self, key: ChunkKey) -> Arc<Chunk> {
        self.caches.chunks.get(key, || self.compose(key))
    }

    pub fn block(&self, level: Level, at: VoxelPos) -> Block {
        self.chunk(at.chunk(level)).get(at.index())
    }

    /// Writes a chunk's 32³ voxels, or its 34³ padded ones, past the cache. If it is plain that they are all one
    /// block, it returns that and leaves `out` alone.
    pub fn fill(&self, key: ChunkKey, depth: Depth, out: &mut [Block]) -> Option<Block> {
        let overlay = Overlay::of(&self.edits, key.voxels().grown((out.len() > VOLUME).into()));
        let uniform = overlay.base.or_else(|| self.generator.fill(key, depth, out));
        if overlay.is_plain() {
            return uniform;
        }
        if let Some(block) = uniform {
            out.fill(block);
        }
        overlay.paint(out);
        None
    }

    /// Whether there are finer edits inside a voxel.
    pub fn is_carved(&self, level: Level, at: VoxelPos) -> bool {
        self.edits.get(at.chunk(level)).is_some_and(|chunk| chunk.get(at.index()).is_carved())
    }

    /// For each z of the padded chunk, a bit for each x where an edit shows within it.
    pub fn edited_columns(&self, key: ChunkKey) -> Vec<u64> {
        Overlay::of(&self.edits, key.voxels().grown(1)).columns()
    }

    /// Makes a change, in every land that shares these edits. Other changes may have been made since it was prepared.
    pub fn apply(&self, change: Change) -> Applied {
        let watch = LightWatch::before(self, &change.regions);
        let undo = self.edits.apply(change);
        Applied { touched: watch.after(self), undo }
    }

    pub(super) fn compose(&self, key: ChunkKey) -> Chunk {
        thread_local!(static VOXELS: RefCell<Vec<Block>> = RefCell::new(vec![Block::AIR; VOLUME]));
        VOXELS.with_borrow_mut(|voxels| {
            self.fill(key, Depth::Full, voxels).map_or_else(|| Chunk::pack(voxels), Chunk::uniform)
        })
    }
}
